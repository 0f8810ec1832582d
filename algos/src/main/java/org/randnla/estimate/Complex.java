package org.randnla.estimate;

import org.randnla.Matrix;

/** A complex scalar, for the few formulas that are not products of matrices. Real data has a zero imaginary part. */
record Complex(double real, double imaginary) {
    static final Complex ZERO = new Complex(0, 0);

    static Complex at(Matrix a, int row, int column) {
        return new Complex(a.getReal(row, column), a.getImaginary(row, column));
    }

    Complex plus(Complex z) {
        return new Complex(real + z.real, imaginary + z.imaginary);
    }

    Complex times(Complex z) {
        return new Complex(real * z.real - imaginary * z.imaginary, real * z.imaginary + imaginary * z.real);
    }

    Complex times(double x) {
        return new Complex(real * x, imaginary * x);
    }

    Complex minus(Complex z) {
        return new Complex(real - z.real, imaginary - z.imaginary);
    }

    Complex conjugate() {
        return new Complex(real, -imaginary);
    }

    /** Re(conj(this)·z). */
    double dot(Complex z) {
        return real * z.real + imaginary * z.imaginary;
    }
}
