package org.randnla.lowrank;

import java.util.Arrays;
import org.randnla.internal.simd.Norms;
import org.randnla.support.error.ErrorEstimate;
import org.randnla.support.error.TruncationError;
import org.randnla.support.krylov.RitzConvergence;

/**
 * What the Ritz values of a projection say about the rank that a tolerance needs.
 *
 * @param sufficient the least rank whose truncation is within the tolerance, or more than there are values
 * @param necessary the least rank that any approximation needs, as far as that can be predicted
 * @param predicted whether {@code sufficient} rests on a prediction too
 */
record RankVerdict(int sufficient, int necessary, boolean predicted) {
    /** The gain that is predicted is multiplied by this, since algebraic convergence looks geometric for a while. */
    private static final double CAUTION = 2;

    /** From the values, the error of the projection itself, and the history of the values. */
    static RankVerdict of(double[] values, ErrorEstimate error, double tolerance, Norm norm, RitzConvergence settling) {
        if (values.length == 0 || values[0] == 0) {
            return new RankVerdict(error.bound() == 0 ? 0 : values.length + 1, 0, false);
        }
        return norm == Norm.FROBENIUS
                ? frobenius(values, error, tolerance, settling)
                : spectral(values, error, tolerance, settling);
    }

    /** Further passes can move at most the projection's own error into the leading values. */
    private static RankVerdict frobenius(
            double[] values, ErrorEstimate error, double tolerance, RitzConvergence settling) {
        int sufficient =
                TruncationError.firstWithin(TruncationError.relativeTailNorms(values, error.bound()), tolerance);
        double[] errors = TruncationError.relativeTailNorms(values, error.likely());
        double unit = Math.pow(values[0] / Math.hypot(error.likely(), Norms.of(values)), 2);
        double movable = errors[values.length] * errors[values.length];
        int necessary = Math.min(sufficient, values.length);
        while (necessary > 1
                && errors[necessary - 1] * errors[necessary - 1]
                                - Math.min(movable, CAUTION * unit * settling.remainingGain(necessary - 1))
                        <= tolerance * tolerance) {
            necessary--;
        }
        return new RankVerdict(sufficient, necessary, false);
    }

    /** The squared error of rank k exceeds σₖ₊₁² by at most what the first k + 1 squares have yet to gain. */
    private static RankVerdict spectral(
            double[] values, ErrorEstimate error, double tolerance, RitzConvergence settling) {
        int necessary = (int) Arrays.stream(values)
                .filter(value -> value / values[0] > tolerance)
                .count();
        double certain = Math.pow(error.bound() / values[0], 2);
        for (int k = necessary; k <= values.length; k++) {
            double room = tolerance * tolerance - (k < values.length ? Math.pow(values[k] / values[0], 2) : 0);
            if (certain <= room || (k < values.length && CAUTION * settling.remainingGain(k + 1) <= room)) {
                return new RankVerdict(k, necessary, certain > room);
            }
        }
        return new RankVerdict(values.length + 1, necessary, false);
    }
}
