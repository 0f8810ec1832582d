package org.randnla.internal.lapack;

import static java.lang.foreign.ValueLayout.JAVA_INT;
import static org.randnla.internal.lapack.LapackRoutines.ORDER;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.Objects;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.Order;
import org.randnla.bindings.openblas.Cblas;
import org.randnla.bindings.openblas.Lapacke;
import org.randnla.internal.NativeGate;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Selection;

/** LAPACK's pivoted factorizations, checked, with pivots counted from 0. Their input must be finite. */
public final class Pivoting {
    private Pivoting() {}

    /** The Q of A[:, pivots] = QR. */
    public static final class Factors {
        public final Reflectors q;
        public final int[] pivots;

        public Factors(Reflectors q, int[] pivots) {
            this.q = q;
            this.pivots = pivots;
        }
    }

    /** Classical column-pivoted QR, by {@code geqp3}. */
    public static Factors qrInPlace(Matrix matrix, Arena arena) {
        Lapack.checkOverwritable(matrix);
        ElementType type = matrix.type();
        int m = matrix.rows();
        int n = matrix.columns();
        int lda = Lapack.stride(matrix);
        Lapack.checkWorkspace("a pivoted QR of " + matrix, 66.0 * n);
        Matrix scalars = Matrix.zeros(type, Math.min(m, n), 1, arena);
        try (Scratch scratch = Scratch.open()) {
            MemorySegment a = matrix.segment();
            MemorySegment tau = scalars.segment();
            // Zero on entry, or geqp3 would keep those columns in front.
            MemorySegment p = scratch.allocate(JAVA_INT, n);
            MemorySegment rw = Workspace.allocate("geqp3", type.toReal(), 2L * n, scratch);
            Workspace.Routine geqp3 = (w, lw) -> switch (type) {
                case FLOAT64 -> Lapacke.LAPACKE_dgeqp3_work(ORDER, m, n, a, lda, p, tau, w, lw);
                case FLOAT32 -> Lapacke.LAPACKE_sgeqp3_work(ORDER, m, n, a, lda, p, tau, w, lw);
                case COMPLEX128 -> Lapacke.LAPACKE_zgeqp3_work(ORDER, m, n, a, lda, p, tau, w, lw, rw);
                case COMPLEX64 -> Lapacke.LAPACKE_cgeqp3_work(ORDER, m, n, a, lda, p, tau, w, lw, rw);
            };
            Lapack.checkInfo(
                    "geqp3",
                    Workspace.runWithOptimalSize(
                            "geqp3", type, 4 * LapackRoutines.multiplications(matrix), geqp3, scratch));
            return new Factors(Reflectors.of(matrix.columnBlock(0, scalars.rows()), scalars, arena), zeroBased(p));
        }
    }

    /**
     * LU with partial pivoting, by {@code getrf2}: threaded {@code getrf} overflows a Java thread's stack.
     *
     * @return for each step i, the row that was swapped with row i
     */
    public static int[] luInPlace(Matrix matrix) {
        Lapack.checkOverwritable(matrix);
        int m = matrix.rows();
        int n = matrix.columns();
        int lda = Lapack.stride(matrix);
        try (Scratch scratch = Scratch.open()) {
            MemorySegment a = matrix.segment();
            MemorySegment p = scratch.allocate(JAVA_INT, Math.min(m, n));
            Lapack.checkInfo(
                    "getrf2",
                    NativeGate.callDriver(LapackRoutines.multiplications(matrix), () -> switch (matrix.type()) {
                        case FLOAT64 -> Lapacke.LAPACKE_dgetrf2_work(ORDER, m, n, a, lda, p);
                        case FLOAT32 -> Lapacke.LAPACKE_sgetrf2_work(ORDER, m, n, a, lda, p);
                        case COMPLEX128 -> Lapacke.LAPACKE_zgetrf2_work(ORDER, m, n, a, lda, p);
                        case COMPLEX64 -> Lapacke.LAPACKE_cgetrf2_work(ORDER, m, n, a, lda, p);
                    }));
            return zeroBased(p);
        }
    }

    /** The original row at each position, after the swaps of {@link #luInPlace}. */
    public static int[] permutation(int[] swaps, int rows) {
        int[] order = Selection.range(0, rows);
        for (int i = 0; i < swaps.length; i++) {
            int moved = order[i];
            order[i] = order[swaps[i]];
            order[swaps[i]] = moved;
        }
        return order;
    }

    /** Pivoted Cholesky of an upper triangle. Returns the pivots before the first that is not positive. */
    public static int[] choleskyInPlace(Matrix matrix) {
        Lapack.checkSquare(matrix);
        int n = matrix.rows();
        int lda = Lapack.stride(matrix);
        byte upper = 'U';
        try (Scratch scratch = Scratch.open()) {
            MemorySegment a = matrix.segment();
            MemorySegment p = scratch.allocate(JAVA_INT, n);
            MemorySegment rank = scratch.allocate(JAVA_INT);
            MemorySegment w = Workspace.allocate("pstrf", matrix.type().toReal(), 2L * n, scratch);
            Lapack.checkInfo(
                    "pstrf",
                    NativeGate.callDriver(LapackRoutines.multiplications(matrix) / 3, () -> switch (matrix.type()) {
                        case FLOAT64 -> Lapacke.LAPACKE_dpstrf_work(ORDER, upper, n, a, lda, p, rank, 0, w);
                        case FLOAT32 -> Lapacke.LAPACKE_spstrf_work(ORDER, upper, n, a, lda, p, rank, 0, w);
                        case COMPLEX128 -> Lapacke.LAPACKE_zpstrf_work(ORDER, upper, n, a, lda, p, rank, 0, w);
                        case COMPLEX64 -> Lapacke.LAPACKE_cpstrf_work(ORDER, upper, n, a, lda, p, rank, 0, w);
                    }));
            return Arrays.copyOf(zeroBased(p), rank.get(JAVA_INT, 0));
        }
    }

    /** Exchanges two columns of a writable matrix of either order. */
    public static void swapColumns(Matrix a, int first, int second) {
        Lapack.checkOverwritable(columnMajorView(a));
        if (Objects.checkIndex(first, a.columns()) == Objects.checkIndex(second, a.columns())) {
            return;
        }
        int n = a.rows();
        int step = a.order() == Order.COLUMN_MAJOR ? 1 : Lapack.stride(a);
        MemorySegment x = a.columnBlock(first, 1).segment();
        MemorySegment y = a.columnBlock(second, 1).segment();
        NativeGate.run(() -> {
            switch (a.type()) {
                case FLOAT64 -> Cblas.cblas_dswap(n, x, step, y, step);
                case FLOAT32 -> Cblas.cblas_sswap(n, x, step, y, step);
                case COMPLEX128 -> Cblas.cblas_zswap(n, x, step, y, step);
                case COMPLEX64 -> Cblas.cblas_cswap(n, x, step, y, step);
            }
        });
    }

    private static Matrix columnMajorView(Matrix a) {
        return a.order() == Order.COLUMN_MAJOR ? a : a.transpose();
    }

    private static int[] zeroBased(MemorySegment pivots) {
        int[] indices = pivots.toArray(JAVA_INT);
        Arrays.setAll(indices, i -> indices[i] - 1);
        return indices;
    }
}
