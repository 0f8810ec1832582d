package org.randnla.internal.simd;

import static org.randnla.internal.simd.BlockProduct.STRIP;

import java.util.Arrays;
import org.randnla.internal.Parallel;
import org.randnla.internal.Partition;
import org.randnla.internal.Scratch;

/**
 * The product of a large real matrix A with a few columns X, on all threads. BLAS would rearrange all of A first, which
 * costs as much as a product with some twenty columns. Here A is read in place, or copied a small block at a time without
 * a change of layout. It needs {@link BlockProduct#AVAILABLE}.
 *
 * @param stored A, or its transpose if {@code transposed}
 * @param copyOfA how the entries of {@code stored} change as they are read
 * @param copyOfX the same for X
 * @param single whether the arithmetic is in float32
 */
public record ThinProduct(
        StridedStorage stored, boolean transposed, BlockCopy copyOfA, BlockCopy copyOfX, boolean single) {
    /** The most columns of X, beyond which its blocks leave the cache. */
    public static final int MAX_COLUMNS = 256;

    /** The bytes of a block of X, which stays in L2 beside another thread's. */
    private static final int BLOCK_OF_X = 1 << 17;

    /** The fewest entries of a block of a row-major A. It is as deep as X allows, since long runs suit the prefetchers. */
    private static final int ROW_BLOCK_ENTRIES = 3072;

    /** The blocks of a column-major A. */
    private static final int COLUMN_BLOCK_HEIGHT = 384;

    private static final int COLUMN_BLOCK_DEPTH = 64;

    /** The most rows of the product that a thread sums at a time. */
    private static final int PANEL = 1536;

    /** With the entries and the precision of A. */
    public static ThinProduct of(StridedStorage a) {
        return new ThinProduct(
                a, false, BlockCopy.PLAIN, BlockCopy.PLAIN, a.scalars().single());
    }

    /**
     * Whether a plain product with so many columns is faster here than in BLAS. A must be much larger than X and the
     * product. Beyond four vectors of columns, the faster inner loop of BLAS makes up for its copy of A.
     */
    public static boolean beatsBlas(StridedStorage a, int columns) {
        return a.rows() * a.columns() >= BlockProduct.MIN_ENTRIES
                && BlockProduct.AVAILABLE
                && !a.scalars().complex()
                && columns >= 2
                && columns <= 4 * BlockProduct.paddedColumns(1, a.scalars().single())
                && a.columns() >= 16L * columns
                && a.rows() >= 16L * columns;
    }

    /** Sets Y to αAX + βY. No dimension is zero. */
    public void multiply(double alpha, StridedStorage x, double beta, StridedStorage y) {
        ThinProduct shared = new ThinProduct(stored.unconfined(), transposed, copyOfA, copyOfX, single);
        StridedStorage factor = x.unconfined();
        StridedStorage product = y.unconfined();
        int m = (int) y.rows();
        int k = (int) x.rows();
        int l = (int) y.columns();
        int workers = Partition.workers((double) m * k * ((single ? l : 2 * l) + 24));
        // Each panel of rows copies X again, so a short A is divided along the inner dimension instead.
        int panels = Math.ceilDiv(m, PANEL);
        int terms = k < m ? 1 : Math.min(Math.min(workers, Math.ceilDiv(2 * workers, panels)), Math.ceilDiv(k, PANEL));
        Partition rows = new Partition(m, terms > 1 ? panels : Math.ceilDiv(panels, workers) * workers);
        Partition inner = new Partition(k, terms);
        try (Scratch scratch = Scratch.open()) {
            StridedStorage[] sums = new StridedStorage[terms];
            Arrays.setAll(sums, term -> term == 0 ? product : BlockProduct.allocate(m, l, false, scratch));
            Worker[] state = new Worker[workers];
            Arrays.setAll(state, _ -> new Worker(shared, factor, Math.min(m, m / rows.parts() + 16), scratch));
            Parallel.run(workers, rows.parts() * terms, (worker, task) -> {
                int panel = task / terms;
                int term = task % terms;
                StridedStorage sum = sums[term].block(rows.start(panel), 0, rows.size(panel), l);
                state[worker].multiply(
                        alpha, rows.start(panel), inner.start(term), inner.start(term + 1), term == 0 ? beta : 0, sum);
            });
            for (int term = 1; term < terms; term++) {
                Entrywise.combine(1, sums[term], 1, product);
            }
        }
    }

    /** One thread's blocks of A and X, and its sums for a panel of rows. */
    private static final class Worker {
        private final ThinProduct product;
        private final StridedStorage a;
        private final StridedStorage x;
        private final StridedStorage blockOfA;
        private final StridedStorage blockOfX;
        private final StridedStorage sums;
        private final boolean inPlace;

        Worker(ThinProduct product, StridedStorage x, int panelRows, Scratch scratch) {
            this.product = product;
            this.x = x;
            a = product.transposed ? product.stored.transpose() : product.stored;
            boolean single = product.single;
            boolean byRows = a.columnStep() == 1;
            int width = BlockProduct.paddedColumns(x.columns(), single);
            int deepest = Math.clamp(BLOCK_OF_X / (width * (single ? Float.BYTES : Double.BYTES)) & -64, 128, 2048);
            long depth = Math.min(byRows ? deepest : COLUMN_BLOCK_DEPTH, a.columns());
            int height = BlockProduct.paddedRows(
                    Math.min(byRows ? Math.ceilDiv(ROW_BLOCK_ENTRIES, depth) : COLUMN_BLOCK_HEIGHT, panelRows));
            blockOfA = byRows
                    ? BlockProduct.allocate(height, depth, single, scratch)
                    : BlockProduct.allocate(depth, height, single, scratch).transpose();
            blockOfX = BlockProduct.allocate(depth, width, single, scratch);
            sums = BlockProduct.allocate(BlockProduct.paddedRows(panelRows), width, single, scratch);
            inPlace =
                    byRows && product.copyOfA == BlockCopy.PLAIN && a.scalars().single() == single && a.isUnclosable();
        }

        /** Sets Y to βY plus α times the product of a panel of A, between two of its columns, with those rows of X. */
        void multiply(double alpha, int row, int first, int end, double beta, StridedStorage y) {
            int terms = 0;
            for (int column = first; column < end; ) {
                int depth = (int) Math.min(blockOfX.rows(), end - column);
                product.copyOfX.copy(x, column, 0, blockOfX.block(0, 0, depth, x.columns()));
                for (int i = 0; i < y.rows(); i += (int) blockOfA.rows()) {
                    StridedStorage block = read(row + i, column, Math.min(blockOfA.rows(), y.rows() - i), depth);
                    BlockProduct.add(
                            block,
                            blockOfX.block(0, 0, depth, sums.columns()),
                            sums.block(i, 0, block.rows(), sums.columns()),
                            false);
                }
                column += depth;
                terms += depth;
                if (column == end || (product.single && terms >= BlockProduct.SINGLE_TERMS)) {
                    Entrywise.combine(alpha, sums.block(0, 0, y.rows(), y.columns()), beta, y);
                    sums.scalars().data().fill((byte) 0);
                    beta = 1;
                    terms = 0;
                }
            }
        }

        /** A block of A, padded to whole strips by rows whose products are never used. */
        private StridedStorage read(int row, int column, long rows, int columns) {
            if (inPlace && rows % STRIP == 0) {
                return a.block(row, column, rows, columns);
            }
            StridedStorage block = blockOfA.block(0, 0, rows, columns);
            if (product.transposed) {
                product.copyOfA.copy(product.stored, column, row, block.transpose());
            } else {
                product.copyOfA.copy(product.stored, row, column, block);
            }
            return blockOfA.block(0, 0, BlockProduct.paddedRows(rows), columns);
        }
    }
}
