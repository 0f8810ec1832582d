package org.randnla.support.krylov;

import java.util.Arrays;
import java.util.Locale;
import org.randnla.ElementType;
import org.randnla.NotConvergedException;
import org.randnla.support.RunContext;

/** The history of an iteration's error, and its limit on the iterations. It reports progress by the digits gained. */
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

    /** The default tolerance of the relative residual. */
    public static double defaultTolerance(ElementType type) {
        return type.isSingle() ? 1e-4 : 1e-8;
    }

    /** The default limit on the iterations of a Krylov method. */
    public static int defaultLimit(int order) {
        return (int) Math.min(100_000, 10L * order + 100);
    }

    /** Records the error at the start, or after an iteration, and stops here if the thread is interrupted. */
    public void record(double error) {
        if (count == history.length) {
            history = Arrays.copyOf(history, 2 * count);
        }
        history[count++] = error;
        progress = context.advanceByDigits(error, tolerance, Math.max(progress, (double) iterations() / limit));
    }

    /** Replaces the last error, from an updated residual, with that of the true residual. */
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

    /** The error at the start and after each iteration, as a new array. */
    public double[] history() {
        return Arrays.copyOf(history, Math.max(1, count));
    }

    /** The exception for a method that met its limit or stagnated, which carries {@code reached}. */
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
