package org.randnla.estimate;

import java.util.stream.IntStream;
import org.randnla.support.krylov.EigenIteration.Estimates;

/**
 * When a Ritz pair (θ, u) with the residual norm r is accurate. For a tolerance t, it needs
 *
 * <ul>
 *   <li>r ≤ t‖A‖;
 *   <li>min(r, r²/gap) ≤ t|θ|, since that bounds the error in θ (Kato and Temple);
 *   <li>r ≤ √t·|θ|, since the gap is only an estimate.
 * </ul>
 *
 * The last two give way to the floor that rounding sets.
 */
record EigenTolerance(double value) {
    /** The bounds on rounding errors are pessimistic, so they may exceed the tolerance by this factor. */
    private static final double ROUNDING_SLACK = 100;

    /** The largest residual that leaves θ accurate relative to itself. */
    double relativeLimit(double theta, double gap) {
        double size = Math.abs(theta);
        return Math.max(value * size, Math.sqrt(value) * Math.sqrt(size) * Math.sqrt(Math.min(size, gap)));
    }

    /** Whether a rounding error of up to this size spoils θ. */
    boolean isSpoiled(double theta, double roundingError) {
        return roundingError >= Math.min(ROUNDING_SLACK * value, Math.sqrt(value)) * Math.abs(theta);
    }

    /**
     * The largest ratio of a residual to its target, so at most 1 at convergence. The targets are half the limits, since
     * an iteration's own estimates leave out rounding errors.
     */
    double excess(Estimates pairs, double norm, double epsilon, double floor) {
        double normwise = Math.max(value / 2, epsilon) * norm;
        return IntStream.range(0, pairs.values().length)
                .filter(j -> pairs.residuals()[j] > 0)
                .mapToDouble(j -> pairs.residuals()[j]
                        / Math.min(normwise, Math.max(floor, relativeLimit(pairs.values()[j], pairs.gaps()[j]) / 2)))
                .max()
                .orElse(0);
    }
}
