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

    /** A number as messages give it. */
    public static String format(double value) {
        return String.format(Locale.ROOT, "%.2e", value);
    }

    /** The exception for a method that met its limit or stagnated, which carries {@code reached}. */
    public NotConvergedException failure(String method, String quantity, double error, Object reached) {
        return new NotConvergedException(describe(method, quantity, error), reached);
    }

    /** As the other {@code failure}, and says what to try. */
    public NotConvergedException failure(String method, String quantity, double error, String advice, Object reached) {
        return new NotConvergedException(describe(method, quantity, error) + "; " + advice, reached);
    }

    /** What to try when rounding keeps a residual above its tolerance. */
    public static String adviceAtRounding(ElementType type) {
        return type.isSingle() ? "use double precision, or a larger tolerance" : "use a larger tolerance";
    }

    private String describe(String method, String quantity, double error) {
        return method + (isAtLimit() ? " met its limit of " : " stalled after ") + iterations() + " iterations at a "
                + quantity + " of " + format(error) + ", above the tolerance of " + format(tolerance);
    }
}
