package org.randnla.support;

/** The Frobenius error of an approximation that is an orthogonal projection of A. */
public final class Residual {
    /** Below this many roundings, a difference of squares has too few correct digits. */
    private static final double CANCELLATION = 1000;

    private Residual() {}

    /** The norm of the values from {@code first} to before {@code end}. */
    public static double norm(double[] values, int first, int end) {
        double norm = 0;
        for (int j = first; j < end; j++) {
            norm = Math.hypot(norm, values[j]);
        }
        return norm;
    }

    /** The relative error by Pythagoras, or NaN if the norm is unknown or the difference is lost to rounding. */
    public static double fromNorm(double norm, double[] values, int rank, double epsilon) {
        double kept = norm(values, 0, rank) / norm;
        double square = 1 - kept * kept;
        return square > CANCELLATION * epsilon ? Math.sqrt(square) : Double.NaN;
    }

    /** The error's share of ‖A‖, given the norms of the error and of the approximation, which are orthogonal. */
    public static double relative(double error, double approximation) {
        return error == 0 ? 0 : error / Math.hypot(error, approximation);
    }
}
