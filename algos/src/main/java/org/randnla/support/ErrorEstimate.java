package org.randnla.support;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.dense.Finite;

/**
 * The Frobenius norm of an error E (§12.1).
 *
 * @param likely an estimate of it
 * @param bound a value that it exceeds about once in 10⁵ times at worst
 */
public record ErrorEstimate(double likely, double bound) {
    private static final double RISK = 1e-5;

    /** Rounding's share in ‖A‖² − ‖B‖², in roundings of ‖A‖². */
    private static final double ROUNDINGS = 30;

    public static ErrorEstimate exact(double error) {
        return new ErrorEstimate(error, error);
    }

    /** With rounding errors of at most this size, which are typically 0.7 of it. */
    public ErrorEstimate with(double rounding) {
        return new ErrorEstimate(Math.hypot(likely, 0.7 * rounding), Math.hypot(bound, rounding));
    }

    /**
     * By Pythagoras, for an orthogonal projection of A whose own norm is {@code kept}; or nothing, if A's norm is NaN
     * or rounding hides both the error and the relative tolerance.
     */
    public static Optional<ErrorEstimate> byPythagoras(double norm, double kept, double tolerance, ElementType type) {
        double rounding = ROUNDINGS * type.epsilon();
        double square = norm == 0 ? 0 : Math.max(0, 1 - (kept / norm) * (kept / norm));
        return norm == 0 || Math.max(tolerance * tolerance, square) > 100 * rounding
                ? Optional.of(new ErrorEstimate(norm * Math.sqrt(square), norm * Math.sqrt(square + rounding)))
                : Optional.empty();
    }

    /**
     * From EG, for Gaussian probes with E‖EG‖² = ‖E‖². The more directions E has, the sharper the estimate is, and the
     * angles between the samples tell their number (§4.8).
     */
    public static ErrorEstimate ofSample(Matrix sample) {
        double norm = Finite.normOfProduct(sample);
        if (norm == 0) {
            return exact(0);
        }
        // Halved, since the number of directions is only an estimate too.
        double directions = Math.clamp(directions(sample) / 2, 1, Math.max(1, sample.rows()));
        return new ErrorEstimate(norm, norm * inflation(sample.columns() * directions, RISK));
    }

    /** About how many singular values of E matter, ‖E‖₂⁴/‖E‖₄⁴ in Schatten norms, from the angles between the columns of EG. */
    public static double directions(Matrix sample) {
        try (Scratch scratch = Scratch.open()) {
            Matrix unit = sample.toDense(scratch);
            Blas.scale(1 / Math.max(sample.frobeniusNorm(), Double.MIN_NORMAL), unit);
            Matrix gram = unit.adjoint().times(unit, scratch);
            for (int j = 0; j < sample.columns(); j++) {
                gram.set(j, j, 0);
            }
            return 1 / Math.pow(gram.frobeniusNorm(), 2);
        }
    }

    /** By Chernoff's bound, a root mean square of so many normal numbers is below 1/this with at most that risk. */
    public static double inflation(double terms, double risk) {
        double exponent = 2 * Math.log(risk) / terms;
        return Math.exp(-Bisect.first(exponent - 1, 0, x -> x + 1 - Math.exp(x) >= exponent) / 2);
    }

    /**
     * The relative error of keeping only the first 0, 1, 2, … of some orthogonal terms, beside which there is a remainder
     * of this size. Squares are summed from the end, so small errors are as exact as large ones.
     */
    public static double[] ofTruncations(double[] sizes, double remainder) {
        double[] errors = new double[sizes.length + 1];
        errors[sizes.length] = remainder;
        for (int k = sizes.length - 1; k >= 0; k--) {
            errors[k] = Math.hypot(errors[k + 1], sizes[k]);
        }
        double whole = errors[0];
        Arrays.setAll(errors, k -> whole == 0 ? 0 : errors[k] / whole);
        return errors;
    }

    /** The first index at which the errors are within a tolerance, or their number if there is none. */
    public static int firstWithin(double[] errors, double tolerance) {
        return IntStream.range(0, errors.length)
                .filter(k -> errors[k] <= tolerance)
                .findFirst()
                .orElse(errors.length);
    }
}
