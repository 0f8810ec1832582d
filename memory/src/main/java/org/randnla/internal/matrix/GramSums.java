package org.randnla.internal.matrix;

import static org.randnla.Triangle.UPPER;

import java.lang.foreign.Arena;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.Order;
import org.randnla.internal.Parallel;
import org.randnla.internal.Partition;
import org.randnla.internal.Scratch;
import org.randnla.internal.simd.BlockCopy;
import org.randnla.internal.simd.BlockProduct;
import org.randnla.internal.simd.Entrywise;
import org.randnla.internal.simd.NarrowGram;
import org.randnla.internal.simd.StridedStorage;

/**
 * With Ã = A − 1c, the sums Ã*Ã, 1*Ã and Ã*B, in double precision and from one pass over A. They are blocks of the Gram
 * matrix of [Ã B 1]. NaN or infinity in a column of A shows on the diagonal. So do squares that overflow or underflow, for
 * the sums are not scaled.
 *
 * @param gram the upper triangle of Ã*Ã, with zeros below it
 * @param columnSums a row
 * @param products Ã*B
 */
public record GramSums(Matrix gram, Matrix columnSums, Matrix products) {
    /** The entries of a slab of rows for BLAS, and the fewest rows at which {@code syrk} runs at full speed. */
    private static final int SLAB_ENTRIES = 1 << 16;

    private static final int MIN_SLAB_ROWS = 512;

    /** The most entries in all the threads' slabs and partial sums. */
    private static final long MAX_SCRATCH = 1 << 23;

    /** Above this scaled sum of squares, the products that underflowed in float32 cannot have mattered. */
    private static final double SAFE_SINGLE_SUM = 0x1p-60;

    /**
     * Sums in double precision, into column-major matrices.
     *
     * @param shift as for {@link ShiftedMatrix#of}
     * @param b a few columns of the type of A, or null for none
     */
    public static GramSums of(Matrix a, @Nullable Matrix shift, @Nullable Matrix b, Arena arena) {
        Matrix extra = checked(a, b);
        ShiftedMatrix shifted = ShiftedMatrix.of(a, shift).unconfined();
        NarrowGram.Rows rows;
        if (a.type().isComplex()) {
            StridedStorage right = Dense.entries(extra).unconfined();
            rows = (first, block) -> {
                shifted.copyRows(first, block.block(0, 0, block.rows(), a.columns()));
                Entrywise.combine(
                        1,
                        right.block(first, 0, block.rows(), right.columns()),
                        0,
                        block.block(0, a.columns(), block.rows(), right.columns()));
                setLastColumnToOne(block);
            };
        } else {
            double[] ones = new double[a.columns()];
            Arrays.fill(ones, 1);
            rows = realRows(a, shifted.copyScaledBy(ones), extra, BlockCopy.PLAIN);
        }
        try (Scratch scratch = Scratch.open()) {
            return split(sum(rows, a, extra, a.type().toDouble(), scratch), a.columns(), arena);
        }
    }

    /**
     * As {@link #of}, but with float32 arithmetic on scaled columns, so that entry (i, j) is off by up to about 10⁻⁶‖ãᵢ‖‖ãⱼ‖.
     * Complex data, and columns that leave the range of float32, are summed in double precision.
     */
    public static GramSums inSinglePrecision(Matrix a, @Nullable Matrix shift, @Nullable Matrix b, Arena arena) {
        if (a.type().isComplex()) {
            return of(a, shift, b, arena);
        }
        Matrix extra = checked(a, b);
        ShiftedMatrix shifted = ShiftedMatrix.of(a, shift);
        double[] ofA = Columns.powerOfTwoScale(shifted.sampledMagnitudes());
        double[] ofB = Columns.powerOfTwoScale(ShiftedMatrix.of(extra, null).sampledMagnitudes());
        NarrowGram.Rows rows = realRows(a, shifted.copyScaledBy(ofA), extra, BlockCopy.of(new double[ofB.length], ofB));
        try (Scratch scratch = Scratch.open()) {
            Matrix all = sum(rows, a, extra, ElementType.FLOAT32, scratch);
            double[] inverses = new double[all.rows()];
            for (int j = 0; j < inverses.length; j++) {
                if (!(all.get(j, j) > SAFE_SINGLE_SUM && all.get(j, j) < Double.POSITIVE_INFINITY)) {
                    return of(a, shift, b, arena);
                }
                inverses[j] = j < ofA.length ? 1 / ofA[j] : j < inverses.length - 1 ? 1 / ofB[j - ofA.length] : 1;
            }
            Dense.scaleRows(inverses, all);
            Columns.scale(inverses, all);
            return split(all, a.columns(), arena);
        }
    }

    private static Matrix checked(Matrix a, @Nullable Matrix b) {
        if (b != null && (b.rows() != a.rows() || b.type() != a.type())) {
            throw new IllegalArgumentException("the columns " + b + " do not fit " + a);
        }
        return b == null ? a.columnBlock(0, 0) : b;
    }

    private static NarrowGram.Rows realRows(Matrix a, BlockCopy copyOfA, Matrix b, BlockCopy copyOfB) {
        StridedStorage left = Dense.entries(a).unconfined();
        StridedStorage right = Dense.entries(b).unconfined();
        return (first, block) -> {
            copyOfA.copy(left, first, 0, block.block(0, 0, block.rows(), left.columns()));
            copyOfB.copy(right, first, 0, block.block(0, left.columns(), block.rows(), right.columns()));
            setLastColumnToOne(block);
        };
    }

    /** Blocks are used again and again, and nothing else writes this column. */
    private static void setLastColumnToOne(StridedStorage block) {
        long last = block.columns() - 1;
        for (long i = block.rows() - 1; i >= 0 && block.scalars().get(block.at(i, last)) != 1; i--) {
            block.scalars().set(block.at(i, last), 1);
        }
    }

    /** The upper triangle of the Gram matrix of [Ã B 1], by arithmetic of this type. */
    private static Matrix sum(NarrowGram.Rows rows, Matrix a, Matrix b, ElementType arithmetic, Scratch scratch) {
        int n = a.columns() + b.columns() + 1;
        if (BlockProduct.AVAILABLE && !arithmetic.isComplex() && n <= NarrowGram.MAX_COLUMNS && a.rows() > 0) {
            StridedStorage sums = NarrowGram.of(rows, a.rows(), n, arithmetic.isSingle(), scratch);
            return Matrix.wrap(sums.scalars().data(), ElementType.FLOAT64, n, n, Order.ROW_MAJOR, sums.rowStep());
        }
        int height = Math.max(MIN_SLAB_ROWS, SLAB_ENTRIES / n);
        long affordable = Math.min(MAX_SCRATCH / ((long) n * (2L * n + height)), a.rows() / height);
        int workers = Partition.workers((double) a.rows() * n * (n + 24));
        // Either each thread sums its own rows, or BLAS divides each slab among them all.
        Partition parts = new Partition(a.rows(), affordable >= workers ? workers : 1);
        Matrix[] sums = new Matrix[parts.parts()];
        Arrays.setAll(sums, _ -> Dense.unconfined(Matrix.zeros(arithmetic.toDouble(), n, n, scratch)));
        Parallel.run(
                sums.length,
                sums.length,
                (_, i) -> addByBlas(rows, parts.start(i), parts.start(i + 1), height, arithmetic, a.order(), sums[i]));
        for (int i = 1; i < sums.length; i++) {
            Blas.add(1, sums[i], 1, sums[0]);
        }
        return sums[0];
    }

    private static void addByBlas(
            NarrowGram.Rows rows, int first, int end, int height, ElementType arithmetic, Order order, Matrix sum) {
        int n = sum.rows();
        try (Scratch scratch = Scratch.open()) {
            Matrix buffer =
                    Dense.unconfined(Matrix.zeros(arithmetic, Math.min(height, end - first), n, order, scratch));
            Matrix target = arithmetic.isSingle() ? Matrix.zeros(arithmetic, n, n, scratch) : sum;
            int terms = 0;
            for (int row = first; row < end; ) {
                Matrix slab = buffer.rowBlock(0, Math.min(height, end - row));
                copyInParallel(rows, row, slab);
                Blas.gram(1, slab, 1, UPPER, target);
                row += slab.rows();
                terms += slab.rows();
                if (arithmetic.isSingle() && (row == end || terms >= BlockProduct.SINGLE_TERMS)) {
                    Entrywise.combine(1, Dense.entries(target), 1, Dense.entries(sum));
                    target.clear();
                    terms = 0;
                }
            }
        }
    }

    private static void copyInParallel(NarrowGram.Rows rows, int first, Matrix slab) {
        int workers = Parallel.workers(slab.rows(), slab.storedEntries());
        Partition parts = Partition.among(workers, slab.rows(), slab.rows());
        Parallel.run(
                workers,
                parts.parts(),
                (_, i) ->
                        rows.copy(first + parts.start(i), Dense.entries(slab.rowBlock(parts.start(i), parts.size(i)))));
    }

    private static GramSums split(Matrix all, int n, Arena arena) {
        Matrix gram = all.block(0, 0, n, n).toDense(arena);
        Dense.clearBelowDiagonal(gram);
        return new GramSums(
                gram,
                all.block(0, all.columns() - 1, n, 1).adjoint().toDense(arena),
                all.block(0, n, n, all.columns() - n - 1).toDense(arena));
    }
}
