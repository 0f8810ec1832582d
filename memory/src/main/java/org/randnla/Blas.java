package org.randnla;

import org.randnla.bindings.openblas.Cblas;
import org.randnla.internal.Checks;
import org.randnla.internal.simd.Entrywise;

/**
 * Checked matrix arithmetic for every element type, in any mix of row-major and column-major layouts.
 *
 * <p>There are no flags for transposition or side: pass views, which copy nothing. To multiply by the adjoint of A,
 * call {@code gemm(1, a.adjoint(), b, 0, c)}; for BR⁻¹ with an upper triangular R, call
 * {@code solveTriangularInPlace(LOWER, r.transpose(), b.transpose())}.
 *
 * <p>All operands have one type, and an output is writable and overlaps no input; otherwise a method throws
 * {@link IllegalArgumentException} before it writes. With β = 0 the old output is ignored, even if it is NaN. Entries
 * are not checked for NaN or infinity. In single precision, {@link #gemm} and {@link #gram} round α and β to a float.
 */
public final class Blas {
    private Blas() {}

    /**
     * Sets C to αAB + βC, for an m×k matrix A, a k×n matrix B and an m×n matrix C.
     *
     * @throws IllegalArgumentException if shapes or types do not match, or C is read-only or overlaps A or B
     */
    public static void gemm(double alpha, Matrix a, Matrix b, double beta, Matrix c) {
        OperandChecks.checkProduct(a, b, c);
        OperandChecks.checkOutput(c, a);
        if (c.order() == Order.ROW_MAJOR) {
            gemm(alpha, b.transpose(), a.transpose(), beta, c.transpose());
        } else if (c.isConjugated()) {
            gemm(alpha, a.conjugate(), b.conjugate(), beta, c.conjugate());
        } else if (a.columns() == 0 || c.storedEntries() == 0) {
            scale(beta, c);
        } else if (c.columns() == 1 && !b.isConjugated()) {
            // gemv multiplies by a zero beta in some releases, which would keep a NaN.
            scale(beta, c);
            int step = b.order() == Order.COLUMN_MAJOR ? 1 : stride(b);
            BlasRoutines.gemv(operation(a), alpha, a, stride(a), b, step, c);
        } else {
            BlasRoutines.gemm(operation(a), operation(b), alpha, a, stride(a), b, stride(b), beta, c, stride(c));
        }
    }

    /**
     * Sets one triangle of C to that of αA*A + βC, in half the operations of {@link #gemm}. The other is left alone.
     *
     * @param a m×n; pass its adjoint for AA*
     * @param c n×n
     * @throws IllegalArgumentException if shapes or types do not match, or C is read-only or overlaps A
     */
    public static void gram(double alpha, Matrix a, double beta, Triangle triangle, Matrix c) {
        OperandChecks.checkShape("c", c, a.columns(), a.columns());
        OperandChecks.checkOutput(c, a);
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

    /**
     * Overwrites B with T⁻¹B, where T is one triangle of {@code t}.
     *
     * @param t n×n; the other triangle is not read
     * @param b n×k
     * @throws IllegalArgumentException if T has an exact zero on its diagonal, shapes or types do not match, or B is
     *     read-only or overlaps {@code t}
     */
    public static void solveTriangularInPlace(Triangle triangle, Matrix t, Matrix b) {
        for (int i = 0; i < Math.min(t.rows(), t.columns()); i++) {
            if (t.getReal(i, i) == 0 && t.getImaginary(i, i) == 0) {
                throw new IllegalArgumentException("t is singular: its entry (" + i + ", " + i + ") is 0");
            }
        }
        triangular(true, triangle, t, b);
    }

    /**
     * Overwrites B with TB, where T is one triangle of {@code t}.
     *
     * @param t n×n; the other triangle is not read
     * @param b n×k
     * @throws IllegalArgumentException if shapes or types do not match, or B is read-only or overlaps {@code t}
     */
    public static void multiplyTriangularInPlace(Triangle triangle, Matrix t, Matrix b) {
        triangular(false, triangle, t, b);
    }

    /**
     * Sets Y to αX + βY.
     *
     * @throws IllegalArgumentException if X and Y differ in shape or type, or Y is read-only or overlaps X
     */
    public static void add(double alpha, Matrix x, double beta, Matrix y) {
        OperandChecks.checkShape("y", y, x.rows(), x.columns());
        OperandChecks.checkOutput(y, x);
        Entrywise.combine(alpha, x.entries(), beta, y.entries());
    }

    /**
     * Sets Y to βY. With β = 0 this also clears NaN and infinity.
     *
     * @throws IllegalArgumentException if Y is read-only
     */
    public static void scale(double beta, Matrix y) {
        OperandChecks.checkWritable(y);
        if (beta == 0) {
            y.clear();
        } else if (beta != 1) {
            Entrywise.combine(beta, y.entries(), 0, y.entries());
        }
    }

    private static void triangular(boolean solve, Triangle triangle, Matrix t, Matrix b) {
        OperandChecks.checkShape("t", t, b.rows(), b.rows());
        OperandChecks.checkOutput(b, t);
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
