package org.randnla.support.error;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.randnla.internal.simd.Norms;

/** The Frobenius error of keeping the leading terms of an orthogonal expansion, such as an SVD or the rows of an R. */
public final class TruncationError {
    private TruncationError() {}

    /**
     * The error of keeping the first 0, 1, 2, … terms with these norms, given the norm of a remainder orthogonal to all.
     * Squares are summed from the end and never subtracted, so small errors are as accurate as large ones.
     */
    public static double[] tailNorms(double[] norms, double remainder) {
        double[] tails = new double[norms.length + 1];
        tails[norms.length] = remainder;
        for (int k = norms.length - 1; k >= 0; k--) {
            tails[k] = Math.hypot(tails[k + 1], norms[k]);
        }
        return tails;
    }

    /** {@link #tailNorms} over the norm of the whole. */
    public static double[] relativeTailNorms(double[] norms, double remainder) {
        double[] tails = tailNorms(norms, remainder);
        return Arrays.stream(tails).map(tail -> tail == 0 ? 0 : tail / tails[0]).toArray();
    }

    /** The first index at which the errors are within a tolerance, or their number if there is none. */
    public static int firstWithin(double[] errors, double tolerance) {
        return IntStream.range(0, errors.length)
                .filter(k -> errors[k] <= tolerance)
                .findFirst()
                .orElse(errors.length);
    }

    /**
     * The relative error of keeping {@code rank} of the singular values of a projection of A, by {@link
     * ErrorEstimate#byPythagoras}; or NaN, if ‖A‖ is unknown or zero, or the difference is lost to rounding.
     */
    public static double fromNorm(double norm, double[] values, int rank, double epsilon) {
        return ErrorEstimate.byPythagoras(norm, Norms.of(values, 0, rank), 0, epsilon)
                .map(error -> error.likely() / norm)
                .orElse(Double.NaN);
    }

    /** The error over ‖A‖, given the norms of the error and of the approximation, which are orthogonal. */
    public static double relative(double error, double approximation) {
        return error == 0 ? 0 : error / Math.hypot(error, approximation);
    }
}
