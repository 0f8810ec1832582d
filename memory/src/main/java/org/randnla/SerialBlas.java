package org.randnla;

import org.randnla.bindings.openblas.Cblas;
import org.randnla.internal.Checks;

/** One BLAS call on the current thread: turns the layouts of views into its flags. {@link Blas} has checked the arguments. */
final class SerialBlas {
    private SerialBlas() {}

    static void gemm(double alpha, Matrix a, Matrix b, double beta, Matrix c) {
        if (c.order() == Order.ROW_MAJOR) {
            gemm(alpha, b.transpose(), a.transpose(), beta, c.transpose());
        } else if (c.isConjugated()) {
            gemm(alpha, a.conjugate(), b.conjugate(), beta, c.conjugate());
        } else if (a.columns() == 0 || c.storedEntries() == 0) {
            Blas.scale(beta, c);
        } else if (c.columns() == 1 && !b.isConjugated()) {
            // gemv multiplies by a zero beta in some releases, which would keep a NaN.
            Blas.scale(beta, c);
            int step = b.order() == Order.COLUMN_MAJOR ? 1 : stride(b);
            BlasRoutines.gemv(operation(a), alpha, a, stride(a), b, step, c);
        } else {
            BlasRoutines.gemm(operation(a), operation(b), alpha, a, stride(a), b, stride(b), beta, c, stride(c));
        }
    }

    static void gram(double alpha, Matrix a, double beta, Triangle triangle, Matrix c) {
        if (c.rows() == 0) {
            return;
        }
        // With S for A's memory, herk gives S*S or SS*: A*A itself if `direct`, and otherwise its conjugate.
        boolean byColumns = a.order() == Order.COLUMN_MAJOR;
        boolean direct = byColumns != a.isConjugated();
        boolean wantsDirect = (c.order() == Order.COLUMN_MAJOR) != c.isConjugated();
        boolean conjugateAround = a.type().isComplex() && direct != wantsDirect;
        if (conjugateAround) {
            conjugateTriangle(triangle, c);
        }
        int operation = byColumns ? Cblas.CblasConjTrans() : Cblas.CblasNoTrans();
        BlasRoutines.herk(stored(triangle, c), operation, alpha, a, stride(a), beta, c, stride(c));
        if (conjugateAround) {
            conjugateTriangle(triangle, c);
        }
    }

    static void triangular(boolean solve, Triangle triangle, Matrix t, Matrix b) {
        if (b.storedEntries() == 0) {
            return;
        }
        // The memory of a row-major B holds its transpose, which meets the transpose of T on the right.
        boolean left = b.order() == Order.COLUMN_MAJOR;
        Matrix factor = left ? t : t.transpose();
        int operation = operation(b.isConjugated() ? factor.conjugate() : factor);
        if (solve && left && b.columns() == 1) {
            BlasRoutines.trsv(stored(triangle, t), operation, t, stride(t), b);
            return;
        }
        int side = left ? Cblas.CblasLeft() : Cblas.CblasRight();
        BlasRoutines.triangular(solve, side, stored(triangle, t), operation, t, stride(t), b, stride(b));
    }

    private static void conjugateTriangle(Triangle triangle, Matrix c) {
        Matrix upper = triangle == Triangle.UPPER ? c : c.transpose();
        for (int j = 0; j < upper.columns(); j++) {
            for (int i = 0; i < j; i++) {
                upper.set(i, j, upper.getReal(i, j), -upper.getImaginary(i, j));
            }
        }
    }

    /** The CBLAS op with A = op(S), where S is A's memory read by columns. ConjNoTrans is an extension of OpenBLAS. */
    private static int operation(Matrix a) {
        if (a.order() == Order.COLUMN_MAJOR) {
            return a.isConjugated() ? Cblas.CblasConjNoTrans() : Cblas.CblasNoTrans();
        }
        return a.isConjugated() ? Cblas.CblasConjTrans() : Cblas.CblasTrans();
    }

    /** The CBLAS uplo of the triangle in A's memory, read by columns. */
    private static int stored(Triangle triangle, Matrix a) {
        boolean upper = (triangle == Triangle.UPPER) == (a.order() == Order.COLUMN_MAJOR);
        return upper ? Cblas.CblasUpper() : Cblas.CblasLower();
    }

    private static int stride(Matrix a) {
        return Checks.between("the leading dimension in a BLAS call", a.leadingDimension(), 1, Integer.MAX_VALUE);
    }
}
