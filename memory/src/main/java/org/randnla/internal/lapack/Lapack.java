package org.randnla.internal.lapack;

import java.lang.foreign.Arena;
import org.randnla.Blas;
import org.randnla.Matrix;
import org.randnla.Order;
import org.randnla.SingularMatrixException;
import org.randnla.Triangle;
import org.randnla.internal.Checks;
import org.randnla.internal.Parallel;
import org.randnla.internal.Partition;

/**
 * Checked LAPACK for every element type. What LAPACK overwrites must be a writable column-major matrix, so nothing is
 * transposed behind the caller's back. The SVD is in {@link DenseSvd}, and the pivoted factorizations are in
 * {@link Pivoting}.
 */
public final class Lapack {
    /** Up to this order a Cholesky factorization is too short to divide among threads. */
    private static final int SERIAL_CHOLESKY = 256;

    /** Past this order it is divided on one thread too, so that it can be interrupted. */
    private static final int LONG_CHOLESKY = 2048;

    private Lapack() {}

    /**
     * Overwrites the upper triangle of a Hermitian matrix with R, where A = R*R.
     *
     * @return whether A was positive definite; if not, the triangle is partly overwritten
     */
    public static boolean tryCholeskyInPlace(Matrix a) {
        checkSquare(a);
        int n = a.rows();
        if (n > LONG_CHOLESKY) {
            Checks.notInterrupted();
        } else if (n <= SERIAL_CHOLESKY || Parallel.available() == 1) {
            return n == 0 || checkInfo("potrf", LapackRoutines.potrf(a)) == 0;
        }
        // The recursion of potrf2, whose triangular solve and Schur complement are threaded.
        int half = new Partition(n, 2).size(0);
        Matrix r11 = a.block(0, 0, half, half);
        Matrix r12 = a.block(0, half, half, n - half);
        Matrix a22 = a.block(half, half, n - half, n - half);
        if (!tryCholeskyInPlace(r11)) {
            return false;
        }
        Blas.solveTriangularInPlace(Triangle.LOWER, r11.adjoint(), r12);
        Blas.gram(-1, r12, 1, Triangle.UPPER, a22);
        return tryCholeskyInPlace(a22);
    }

    /** Householder QR: R is left on and above the diagonal, and the reflectors that make Q below it. */
    public static Reflectors qrInPlace(Matrix a, Arena arena) {
        int count = Math.min(a.rows(), a.columns());
        return qrInPlace(a, Matrix.zeros(a.type(), Math.clamp(count, 1, Reflectors.BLOCK), count, arena));
    }

    /** Householder QR in blocks of as many columns as {@code t} has rows, whose triangular factors go there. */
    public static Reflectors qrInPlace(Matrix a, Matrix t) {
        checkOverwritable(a);
        checkOverwritable(t);
        int count = Math.min(a.rows(), a.columns());
        if (t.type() != a.type() || t.columns() != count || t.rows() < 1 || t.rows() > Math.max(1, count)) {
            throw new IllegalArgumentException("the factors of the reflectors of " + a + " do not fit " + t);
        }
        if (count > 0) {
            ParallelQr.factor(a, t);
        }
        return new Reflectors(a.columnBlock(0, count), t);
    }

    /** Overwrites the upper triangle with its inverse, and returns whether there is one. */
    public static boolean tryInvertTriangleInPlace(Matrix a) {
        checkSquare(a);
        return a.rows() == 0 || checkInfo("trtri", LapackRoutines.trtri(a)) == 0;
    }

    /** Overwrites B with L⁻¹B, where L has ones on its diagonal and the entries of {@code l} below it. */
    public static void solveUnitLowerInPlace(Matrix l, Matrix b) {
        checkSquare(l);
        checkRightHandSide(l, l.rows(), b);
        if (b.storedEntries() > 0) {
            checkInfo("trtrs", LapackRoutines.trtrs(l, b));
        }
    }

    /**
     * LAPACK's driver {@code gels}, which tests and benchmarks compare with. It destroys A, which must have full rank.
     * B has max(m, n) rows, and its first n become the solution.
     */
    public static void leastSquaresInPlace(Matrix a, Matrix b) {
        checkOverwritable(a);
        checkRightHandSide(a, Math.max(a.rows(), a.columns()), b);
        if (checkInfo("gels", LapackRoutines.gels(a, b)) > 0) {
            throw new SingularMatrixException("gels needs a matrix of full rank");
        }
    }

    private static void checkRightHandSide(Matrix a, int rows, Matrix b) {
        checkOverwritable(b);
        if (b.type() != a.type() || b.rows() != rows) {
            throw new IllegalArgumentException("the right-hand side " + b + " does not fit " + a);
        }
    }

    static void checkSquare(Matrix a) {
        checkOverwritable(a);
        Checks.square("a", a.rows(), a.columns());
    }

    /** Refuses a matrix that LAPACK cannot work on in place. */
    public static void checkOverwritable(Matrix a) {
        if (a.order() != Order.COLUMN_MAJOR || a.isConjugated() || a.isReadOnly()) {
            throw new IllegalArgumentException(
                    "work in place needs a writable, unconjugated, column-major matrix, but got "
                            + (a.isReadOnly() ? "a read-only " : a.isConjugated() ? "a conjugated " : "a ") + a);
        }
        stride(a);
    }

    static int stride(Matrix a) {
        return Checks.between("the leading dimension in a LAPACK call", a.leadingDimension(), 1, Integer.MAX_VALUE);
    }

    /** LAPACK indexes its workspace with 32 bits. */
    static void checkWorkspace(String task, double entries) {
        if (entries > Integer.MAX_VALUE) {
            throw new IllegalArgumentException(
                    task + " needs a workspace of " + (long) entries + " entries, past LAPACK's 32-bit limit");
        }
    }

    /** Returns a status that is not negative; a negative one means that our checks let a bad argument through. */
    static int checkInfo(String routine, int info) {
        if (info < 0) {
            throw new IllegalStateException(routine + " refused its argument " + -info);
        }
        return info;
    }
}
