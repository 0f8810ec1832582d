package org.randnla.support.error;

import java.util.Optional;
import org.randnla.Blas;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Finite;
import org.randnla.support.Bisect;

/**
 * The Frobenius norm of an error E (§12.1).
 *
 * @param likely an estimate of it
 * @param bound a value that it exceeds about once in 10⁵ times at worst
 */
public record ErrorEstimate(double likely, double bound) {
    private static final double FAILURE_PROBABILITY = 1e-5;

    /** The rounding error in ‖A‖² − ‖B‖², as a multiple of ε‖A‖². */
    private static final double CANCELLATION_EPSILONS = 30;

    public static ErrorEstimate exact(double error) {
        return new ErrorEstimate(error, error);
    }

    /** Adds rounding errors of at most this norm, which are typically 0.7 of it. */
    public ErrorEstimate withRounding(double rounding) {
        return new ErrorEstimate(Math.hypot(likely, 0.7 * rounding), Math.hypot(bound, rounding));
    }

    /**
     * By Pythagoras, for an orthogonal projection of A whose own norm is {@code kept}; or nothing, if A's norm is NaN
     * or rounding hides both the error and the relative tolerance.
     */
    public static Optional<ErrorEstimate> byPythagoras(double norm, double kept, double tolerance, double epsilon) {
        ErrorEstimate error = byPythagoras(norm, kept, epsilon);
        return norm == 0 || followsFromNorm(Math.max(tolerance, error.likely / norm), epsilon)
                ? Optional.of(error)
                : Optional.empty();
    }

    /** The same, however little of it rounding leaves. */
    public static ErrorEstimate byPythagoras(double norm, double kept, double epsilon) {
        double square = norm == 0 ? 0 : Math.max(0, 1 - (kept / norm) * (kept / norm));
        return new ErrorEstimate(norm * Math.sqrt(square), norm * Math.sqrt(square + CANCELLATION_EPSILONS * epsilon));
    }

    /** Whether Pythagoras gives two digits of a relative error of this size. */
    public static boolean followsFromNorm(double relativeError, double epsilon) {
        return relativeError * relativeError > 100 * CANCELLATION_EPSILONS * epsilon;
    }

    /**
     * From EG, for Gaussian probes with E‖EG‖² = ‖E‖². The higher the effective rank of E, the sharper the estimate is,
     * and the angles between the samples reveal that rank (§4.8).
     */
    public static ErrorEstimate ofSample(Matrix sample) {
        double norm = Finite.normOfProduct(sample);
        if (norm == 0) {
            return exact(0);
        }
        // Halved, since the effective rank is only an estimate too.
        double directions = Math.clamp(directions(sample) / 2, 1, Math.max(1, sample.rows()));
        return new ErrorEstimate(norm, norm * inflation(sample.columns() * directions, FAILURE_PROBABILITY));
    }

    /** The effective rank of E, ‖E‖₂⁴/‖E‖₄⁴ in Schatten norms, estimated from the angles between the columns of EG. */
    public static double directions(Matrix sample) {
        try (Scratch scratch = Scratch.open()) {
            Matrix normalized = sample.toDense(scratch);
            Blas.scale(1 / Math.max(sample.frobeniusNorm(), Double.MIN_NORMAL), normalized);
            Matrix gram = normalized.adjoint().times(normalized, scratch);
            for (int j = 0; j < sample.columns(); j++) {
                gram.set(j, j, 0);
            }
            return 1 / Math.pow(gram.frobeniusNorm(), 2);
        }
    }

    /**
     * The factor that makes an estimate a bound. By Chernoff's bound, the root mean square of so many standard normal
     * numbers is below its reciprocal with at most this probability.
     */
    public static double inflation(double terms, double failureProbability) {
        double exponent = 2 * Math.log(failureProbability) / terms;
        return Math.exp(-Bisect.first(exponent - 1, 0, x -> x + 1 - Math.exp(x) >= exponent) / 2);
    }
}
