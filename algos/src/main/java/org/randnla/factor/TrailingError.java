package org.randnla.factor;

import org.randnla.Matrix;
import org.randnla.support.error.TruncationError;

/**
 * What a factorization has left out.
 *
 * @param norm the Frobenius norm of A
 * @param relative the Frobenius norm of the part that is not factored, over that of A
 */
record TrailingError(double norm, double relative) {
    static TrailingError of(double norm, Matrix trailing) {
        return new TrailingError(norm, norm == 0 ? 0 : trailing.frobeniusNorm() / norm);
    }

    /**
     * The relative error of keeping 0, 1, 2, … rows of an upper trapezoid. Squares are summed from the end and never
     * subtracted, so small errors are as exact as large ones.
     */
    double[] errorsOf(Matrix t) {
        double[] errors = new double[t.rows() + 1];
        for (int j = 0; j < t.columns() && norm > 0; j++) {
            addSquares(t, j, errors);
        }
        double sum = relative * relative;
        for (int k = t.rows(); k >= 0; k--) {
            sum += errors[k];
            errors[k] = Math.sqrt(sum);
        }
        return errors;
    }

    private void addSquares(Matrix t, int column, double[] squares) {
        for (int i = 0; i < Math.min(column + 1, t.rows()); i++) {
            double real = t.getReal(i, column) / norm;
            double imaginary = t.getImaginary(i, column) / norm;
            squares[i] += real * real + imaginary * imaginary;
        }
    }

    static int leastRank(double[] errors, double tolerance) {
        return Math.min(TruncationError.firstWithin(errors, tolerance), errors.length - 1);
    }
}
