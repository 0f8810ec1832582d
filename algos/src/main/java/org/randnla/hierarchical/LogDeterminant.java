package org.randnla.hierarchical;

import org.randnla.Matrix;
import org.randnla.SingularMatrixException;
import org.randnla.internal.lapack.Reflectors;
import org.randnla.internal.matrix.Dense;

/** A product of many determinants, held as the logarithm of its modulus and a phase factor of modulus 1. */
final class LogDeterminant {
    private double logarithm;
    private double real = 1;
    private double imaginary;

    /** Multiplies by a number that is not 0. */
    void multiply(double re, double im) {
        double modulus = im == 0 ? Math.abs(re) : Math.hypot(re, im);
        logarithm += Math.log(modulus);
        multiplyPhase(re / modulus, im / modulus);
    }

    void multiplyPhase(double cosine, double sine) {
        double product = real * cosine - imaginary * sine;
        imaginary = real * sine + imaginary * cosine;
        real = product;
    }

    /** Multiplies by det Q, or by det Q*. A reflector I − τvv* has the determinant −τ/conj(τ), or 1 if τ = 0. */
    void multiply(Reflectors q, boolean adjoint) {
        Matrix t = q.t();
        for (int j = 0; j < t.columns(); j++) {
            double modulus = Dense.magnitude(t, j % t.rows(), j);
            if (modulus > 0) {
                double re = t.getReal(j % t.rows(), j) / modulus;
                double im = t.getImaginary(j % t.rows(), j) / (adjoint ? -modulus : modulus);
                multiplyPhase(im * im - re * re, -2 * re * im);
            }
        }
    }

    /**
     * Multiplies by the determinant of a triangular matrix.
     *
     * @throws SingularMatrixException if that is 0
     */
    void multiplyByDiagonal(Matrix t) {
        for (int j = 0; j < t.rows(); j++) {
            if (!(Dense.magnitude(t, j, j) > 0)) {
                throw FactorizationChoice.singular(t.type(), 0);
            }
            multiply(t.getReal(j, j), t.getImaginary(j, j));
        }
    }

    double logarithm() {
        return logarithm;
    }

    double phase() {
        // Adding zero drops the sign of a negative zero, which would give −π.
        return Math.atan2(imaginary + 0.0, real);
    }
}
