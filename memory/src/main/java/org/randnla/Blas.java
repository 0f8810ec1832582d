package org.randnla;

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
        ParallelBlas.gemm(alpha, a, b, beta, c);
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
        ParallelBlas.gram(alpha, a, beta, triangle, c);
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
        ParallelBlas.triangular(solve, triangle, t, b);
    }
}
