package org.randnla.support.krylov;

import java.util.Arrays;
import java.util.Locale;
import org.randnla.ElementType;
import org.randnla.NotConvergedException;
import org.randnla.support.RunContext;

/** The course of one iteration: its history, its limit and its progress, which goes by the digits gained. */
public final class Convergence {
    private final double tolerance;
    private final int limit;
    private final RunContext context;
    private double[] history = new double[16];
    private int count;
    private double progress;

    public Convergence(double tolerance, int limit, RunContext context) {
        this.tolerance = tolerance;
        this.limit = limit;
        this.context = context;
    }

    /** The tolerance of an iteration on the residual that was given none. */
    public static double defaultTolerance(ElementType type) {
        return type.isSingle() ? 1e-4 : 1e-8;
    }

    /** The limit of a Krylov method that was given none. */
    public static int defaultLimit(int order) {
        return (int) Math.min(100_000, 10L * order + 100);
    }

    /** Takes the error at the start, or after an iteration. */
    public void record(double error) {
        if (count == history.length) {
            history = Arrays.copyOf(history, 2 * count);
        }
        history[count++] = error;
        progress = context.advanceByDigits(error, tolerance, Math.max(progress, (double) iterations() / limit));
    }

    /** Replaces the last error with a truer one. */
    public void correct(double error) {
        history[count - 1] = error;
    }

    public boolean hasStarted() {
        return count > 0;
    }

    public int iterations() {
        return Math.max(0, count - 1);
    }

    public boolean isAtLimit() {
        return iterations() >= limit;
    }

    public double[] history() {
        return Arrays.copyOf(history, Math.max(1, count));
    }

    /** Says that a method fell short, and why. */
    public NotConvergedException failure(String method, String quantity, double error, Object reached) {
        return new NotConvergedException(
                String.format(
                        Locale.ROOT,
                        "%s %s %d iterations at a %s of %.2e, above the tolerance of %.2e",
                        method,
                        isAtLimit() ? "met its limit of" : "stalled after",
                        iterations(),
                        quantity,
                        error,
                        tolerance),
                reached);
    }
}
