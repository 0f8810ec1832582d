package org.randnla.support.krylov;

import java.util.Locale;
import org.randnla.NotConvergedException;
import org.randnla.internal.Checks;

/**
 * When an iteration for a rank-k SVD stops.
 *
 * @param requestedAccuracy 0 for the default
 * @param passes a fixed number, or 0 for as many as the accuracy needs
 */
public record SvdStoppingRule(double requestedAccuracy, int maxPasses, int passes) {
    public static final SvdStoppingRule DEFAULT = new SvdStoppingRule(0, 1000, 0);

    private static final double DEFAULT_ACCURACY = 2e-4;

    /** The fraction by which the Frobenius error may exceed the least possible. */
    public double accuracy() {
        return hasDefaultAccuracy() ? DEFAULT_ACCURACY : requestedAccuracy;
    }

    /** Whether the caller has set the passes or their limit, and so asked for an iteration. */
    public boolean limitsPasses() {
        return passes > 0 || maxPasses != DEFAULT.maxPasses;
    }

    public boolean hasDefaultAccuracy() {
        return requestedAccuracy == 0;
    }

    /** Whether the accuracy is as tight as the default, so that convergence leaves no value off by 10%. */
    public boolean resolvesValues() {
        return accuracy() <= DEFAULT_ACCURACY;
    }

    public SvdStoppingRule withAccuracy(double accuracy) {
        return new SvdStoppingRule(Checks.fraction("accuracy", accuracy), maxPasses, 0);
    }

    public SvdStoppingRule withMaxPasses(int limit, int minimum) {
        return new SvdStoppingRule(requestedAccuracy, Checks.atLeast("maxPasses", limit, minimum), passes);
    }

    public SvdStoppingRule withPasses(int count, int minimum) {
        return new SvdStoppingRule(requestedAccuracy, maxPasses, Checks.atLeast("passes", count, minimum));
    }

    /** The failure of an iteration that has reached the limit on passes. */
    public NotConvergedException failure(int taken, double relativeError, Object reached) {
        return new NotConvergedException(
                String.format(
                        Locale.ROOT,
                        "the SVD has not settled to an accuracy of %.1e in %d passes; its relative error is %.6g;"
                                + " allow more passes, or ask for less accuracy",
                        accuracy(),
                        taken,
                        relativeError),
                reached);
    }
}
