package org.randnla.lowrank;

import java.util.Arrays;
import org.randnla.internal.simd.Norms;
import org.randnla.support.error.ErrorEstimate;
import org.randnla.support.error.TruncationError;
import org.randnla.support.krylov.RitzConvergence;

/**
 * Upper and lower bounds on the rank that a tolerance needs, from the Ritz values of a projection.
 *
 * @param sufficient the least rank whose truncation is within the tolerance, or more than there are values
 * @param necessary the least rank that any approximation needs, as far as that can be predicted
 * @param predicted whether {@code sufficient} rests on a prediction too
 */
record RankBounds(int sufficient, int necessary, boolean predicted) {
    /** A predicted gain is multiplied by this, since algebraic convergence looks geometric for a while. */
    private static final double SAFETY_FACTOR = 2;

    /** From the values, the error of the projection itself, and the history of the values. */
    static RankBounds of(
            double[] values, ErrorEstimate error, double tolerance, Norm norm, RitzConvergence convergence) {
        if (values.length == 0 || values[0] == 0) {
            return new RankBounds(error.bound() == 0 ? 0 : values.length + 1, 0, false);
        }
        return norm == Norm.FROBENIUS
                ? frobenius(values, error, tolerance, convergence)
                : spectral(values, error, tolerance, convergence);
    }

    /** Further passes can add to the squares of the leading values at most the projection's own squared error. */
    private static RankBounds frobenius(
            double[] values, ErrorEstimate error, double tolerance, RitzConvergence convergence) {
        int sufficient =
                TruncationError.firstWithin(TruncationError.relativeTailNorms(values, error.bound()), tolerance);
        double[] errors = TruncationError.relativeTailNorms(values, error.likely());
        double scale = Math.pow(values[0] / Math.hypot(error.likely(), Norms.of(values)), 2);
        double maxGain = errors[values.length] * errors[values.length];
        int necessary = Math.min(sufficient, values.length);
        while (necessary > 1
                && errors[necessary - 1] * errors[necessary - 1]
                                - Math.min(maxGain, SAFETY_FACTOR * scale * convergence.remainingGain(necessary - 1))
                        <= tolerance * tolerance) {
            necessary--;
        }
        return new RankBounds(sufficient, necessary, false);
    }

    /** The squared error of rank k exceeds σₖ₊₁² by at most what the first k + 1 squares have yet to gain. */
    private static RankBounds spectral(
            double[] values, ErrorEstimate error, double tolerance, RitzConvergence convergence) {
        int necessary = (int) Arrays.stream(values)
                .filter(value -> value / values[0] > tolerance)
                .count();
        double errorSquared = Math.pow(error.bound() / values[0], 2);
        for (int k = necessary; k <= values.length; k++) {
            double margin = tolerance * tolerance - (k < values.length ? Math.pow(values[k] / values[0], 2) : 0);
            if (errorSquared <= margin
                    || (k < values.length && SAFETY_FACTOR * convergence.remainingGain(k + 1) <= margin)) {
                return new RankBounds(k, necessary, errorSquared > margin);
            }
        }
        return new RankBounds(values.length + 1, necessary, false);
    }
}
