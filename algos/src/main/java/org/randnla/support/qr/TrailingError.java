package org.randnla.support.qr;

import java.util.Arrays;
import org.randnla.Matrix;
import org.randnla.support.error.TruncationError;

/**
 * The error of a factorization that stopped early, which is the norm of its trailing matrix.
 *
 * @param norm the Frobenius norm of A
 * @param relative the Frobenius norm of the part that is not factored, over that of A
 */
public record TrailingError(double norm, double relative) {
    static TrailingError of(double norm, Matrix trailing) {
        return new TrailingError(norm, norm == 0 ? 0 : trailing.frobeniusNorm() / norm);
    }

    /** The relative error of keeping 0, 1, 2, … rows of an upper trapezoid. Entries below the diagonal are ignored. */
    double[] errorsOf(Matrix t) {
        double[] squares = new double[t.rows()];
        for (int j = 0; j < t.columns() && norm > 0; j++) {
            addSquares(t, j, squares);
        }
        return TruncationError.tailNorms(Arrays.stream(squares).map(Math::sqrt).toArray(), relative);
    }

    private void addSquares(Matrix t, int column, double[] squares) {
        for (int i = 0; i < Math.min(column + 1, t.rows()); i++) {
            double real = t.getReal(i, column) / norm;
            double imaginary = t.getImaginary(i, column) / norm;
            squares[i] += real * real + imaginary * imaginary;
        }
    }

    /** The least rank whose error is within the tolerance, or else the largest. */
    static int leastRank(double[] errors, double tolerance) {
        return Math.min(TruncationError.firstWithin(errors, tolerance), errors.length - 1);
    }
}
