package org.randnla.internal.simd;

import java.util.Arrays;
import org.randnla.internal.Parallel;
import org.randnla.internal.Partition;
import org.randnla.internal.Scratch;

/**
 * The Gram matrix of a tall real matrix, in one pass on all threads. One copy of a block of rows serves as both factors,
 * where BLAS makes two. It needs {@link BlockProduct#AVAILABLE}.
 */
public final class NarrowGram {
    /** The most columns, beyond which the blocks leave the cache and BLAS is as fast. */
    public static final int MAX_COLUMNS = 512;

    /** The rows of a block. */
    private static final int DEPTH = 192;

    /** The most entries in all partial sums, unless one for each thread takes more. */
    private static final long MAX_PARTIAL_SUMS = 1 << 23;

    /** A matrix that is read a block of rows at a time, by any thread. */
    @FunctionalInterface
    public interface Rows {
        /** Fills a block of unconfined scratch with the rows from this one on. */
        void copy(int first, StridedStorage block);
    }

    private NarrowGram() {}

    /** Whether A*A is faster here than in BLAS, which it is where the copy need not transpose. */
    public static boolean beatsBlas(StridedStorage a) {
        return a.rows() * a.columns() >= BlockProduct.MIN_ENTRIES
                && BlockProduct.AVAILABLE
                && !a.scalars().complex()
                && a.columnStep() == 1
                && a.columns() >= BlockProduct.STRIP
                && a.columns() <= MAX_COLUMNS / 2;
    }

    /** A float64 matrix whose upper triangle is that of A*A, by arithmetic in the precision of A. */
    public static StridedStorage of(StridedStorage matrix, Scratch scratch) {
        StridedStorage a = matrix.unconfined();
        Rows rows = (first, block) -> BlockCopy.PLAIN.copy(a, first, 0, block);
        return of(rows, (int) a.rows(), (int) a.columns(), a.scalars().single(), scratch);
    }

    /** The same for an m×n matrix that is not empty, by arithmetic in float32 if {@code single}. */
    public static StridedStorage of(Rows a, int m, int n, boolean single, Scratch scratch) {
        int workers = Partition.workers((double) m * n * ((single ? n / 2 : n) + 24));
        boolean roomForMoreParts = 4L * workers * n * n <= MAX_PARTIAL_SUMS;
        Partition parts = Partition.among(Math.clamp(m / n, 1, workers), m, roomForMoreParts ? 64 * DEPTH : m);
        int height = BlockProduct.paddedRows(n);
        int width = BlockProduct.paddedColumns(n, single);
        StridedStorage[] sums = new StridedStorage[parts.parts()];
        Arrays.setAll(sums, _ -> BlockProduct.allocate(height, width, false, scratch));
        Parallel.run(
                Math.min(workers, sums.length),
                sums.length,
                (_, part) -> add(a, parts.start(part), parts.start(part + 1), n, single, sums[part]));
        for (int part = 1; part < sums.length; part++) {
            Entrywise.combine(1, sums[part], 1, sums[0]);
        }
        return sums[0].block(0, 0, n, n);
    }

    private static void add(Rows a, int first, int end, int n, boolean single, StridedStorage gram) {
        try (Scratch scratch = Scratch.open()) {
            int depth = Math.min(DEPTH, end - first);
            StridedStorage block = BlockProduct.allocate(depth, Math.max(gram.rows(), gram.columns()), single, scratch);
            StridedStorage sums = single ? BlockProduct.allocate(gram.rows(), gram.columns(), true, scratch) : gram;
            int terms = 0;
            for (int row = first; row < end; ) {
                int count = Math.min(depth, end - row);
                a.copy(row, block.block(0, 0, count, n));
                BlockProduct.add(
                        block.block(0, 0, count, gram.rows()).transpose(),
                        block.block(0, 0, count, gram.columns()),
                        sums,
                        true);
                row += count;
                terms += count;
                if (single && (row == end || terms >= BlockProduct.SINGLE_TERMS)) {
                    Entrywise.combine(1, sums, 1, gram);
                    sums.scalars().data().fill((byte) 0);
                    terms = 0;
                }
            }
        }
    }
}
