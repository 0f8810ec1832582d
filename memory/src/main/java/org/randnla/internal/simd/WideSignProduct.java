package org.randnla.internal.simd;

import java.lang.foreign.MemorySegment;
import org.randnla.internal.Parallel;
import org.randnla.internal.Scratch;

/**
 * The product y = Sx of a real sign matrix with many columns, through tiles whose rows are two cache lines in the
 * precision of x. A nonzero is then decoded once for 16 columns of float64, or 32 of float32.
 *
 * <p>The rows of x are taken in blocks that give each sum about {@link #TERMS} terms, and the blocks' sums are added in
 * float64. So float32 is as accurate as in {@code gemm}, and neither the layout nor the thread count changes a bit.
 */
final class WideSignProduct {
    /** The bytes in a tile's row. */
    static final int ROW_BYTES = 128;

    private static final int TERMS = 256;

    /** For more rows than this, the narrow tiles are used, which take less memory on each thread. */
    private static final int MAX_ROWS = 1 << 15;

    /** A row-major x is read up to so many panels at a time, since short pieces of its rows are slow to fetch. */
    private static final int MAX_STRIP = 2;

    /** The most bytes of sums for such a strip of panels, so that they stay in the L2 cache. */
    private static final int STRIP_BUDGET = 512 << 10;

    /** The rows that are packed at a time from contiguous columns, in runs long enough for the prefetchers. */
    private static final int COLUMN_RUN = 8 * SignPattern.GROUP;

    private final SignPattern signs;
    private final StridedStorage x;
    private final int rows;
    private final int panelColumns;
    private final boolean rowMajor;
    private final int chunkRows;
    private final long blockRows;

    /** A power of two in each term, which keeps a sum in float32 from overflowing where the scaled result does not. */
    private final double factor;

    static boolean suits(SignPattern signs, StridedStorage x, StridedStorage y) {
        return !signs.complex() && x.columns() > Tiles.WIDTH && x.rows() > 0 && y.rows() <= MAX_ROWS;
    }

    static void multiply(double scale, SignPattern signs, StridedStorage x, StridedStorage y) {
        new WideSignProduct(scale, signs, x.unconfined(), (int) y.rows()).multiply(scale, y.unconfined());
    }

    private WideSignProduct(double scale, SignPattern signs, StridedStorage x, int rows) {
        this.signs = signs;
        this.x = x;
        this.rows = rows;
        panelColumns = ROW_BYTES / x.scalars().scalarBytes();
        rowMajor = x.columnStep() == 1;
        chunkRows = (int) Math.min(x.rows(), rowMajor ? SignPattern.GROUP : COLUMN_RUN);
        blockRows = Math.ceilDiv((long) TERMS * rows / signs.layers(), SignPattern.GROUP) * SignPattern.GROUP;
        factor = x.scalars().single() ? Math.scalb(1.0, Math.getExponent(scale)) : 1;
    }

    /** Strips of columns are divided among workers, and any other threads take blocks of rows. */
    private void multiply(double scale, StridedStorage y) {
        int panels = (int) Math.ceilDiv(x.columns(), panelColumns);
        int blocks = (int) Math.ceilDiv(x.rows(), blockRows);
        int threads = Parallel.workers(Integer.MAX_VALUE, (x.rows() * signs.layers() + rows) * x.columns());
        int stripPanels = rowMajor
                ? Math.clamp(Math.min(STRIP_BUDGET / ROW_BYTES / rows, panels / (2 * threads)), 1, MAX_STRIP)
                : 1;
        int strips = Math.ceilDiv(panels, stripPanels);
        int workers = Math.min(threads, strips);
        int slots = Math.min(threads / workers, blocks);
        int width = stripPanels * panelColumns;
        try (Scratch scratch = Scratch.open()) {
            MemorySegment[] chunks = scratch.perWorker(workers * slots, (long) chunkRows * stripPanels, ROW_BYTES);
            MemorySegment[] sums = scratch.perWorker(workers * slots, (long) rows * stripPanels, ROW_BYTES);
            MemorySegment[] totals = scratch.perWorker(workers, blocks == 1 ? 0 : (long) rows * width, Double.BYTES);
            Parallel.run(workers, strips, (worker, number) -> {
                long column = (long) number * width;
                StridedStorage strip = x.block(0, column, x.rows(), Math.min(width, x.columns() - column));
                int own = worker * slots;
                Scalars total = blocks == 1 ? scalars(sums[own]) : new Scalars(totals[worker], false, 1);
                OrderedReduction.run(
                        slots,
                        blocks,
                        (slot, block) -> sumBlock(strip, block * blockRows, chunks[own + slot], sums[own + slot]),
                        (slot, block) -> {
                            if (blocks > 1) {
                                KernelChoice.BEST.combine(
                                        1, scalars(sums[own + slot]), 0, block == 0 ? 0 : 1, total, 0, rows * width);
                            }
                        });
                unpack(scale / factor, total, y.block(0, column, rows, strip.columns()));
            });
        }
    }

    /** Sets one tile of sums for each panel of the strip. */
    private void sumBlock(StridedStorage strip, long first, MemorySegment chunk, MemorySegment sums) {
        long panels = Math.ceilDiv(strip.columns(), panelColumns);
        long tileBytes = (long) rows * ROW_BYTES;
        long end = Math.min(first + blockRows, strip.rows());
        sums.fill((byte) 0);
        for (long row = first; row < end; row += chunkRows) {
            int count = (int) Math.min(chunkRows, end - row);
            pack(strip.block(row, 0, count, strip.columns()), chunk);
            for (long panel = 0; panel < panels; panel++) {
                for (int done = 0; done < count; done += SignPattern.GROUP) {
                    KernelChoice.BEST.scatterWideSigns(
                            signs,
                            (int) row + done,
                            Math.min(SignPattern.GROUP, count - done),
                            factor,
                            scalars(chunk.asSlice((panel * count + done) * ROW_BYTES)),
                            sums.asSlice(panel * tileBytes, tileBytes));
                }
            }
        }
    }

    /** Copies a block to consecutive tiles. Lanes past its edge are never unpacked. */
    private void pack(StridedStorage block, MemorySegment tiles) {
        if (rowMajor) {
            KernelChoice.BEST.packWideRows(block, tiles);
            return;
        }
        for (long j = 0; j < block.columns(); j += Tiles.WIDTH) {
            KernelChoice.BEST.transpose(
                    block.block(0, j, block.rows(), Math.min(Tiles.WIDTH, block.columns() - j)),
                    tiles.asSlice(j * block.scalars().scalarBytes()),
                    ROW_BYTES);
        }
    }

    private void unpack(double scale, Scalars tiles, StridedStorage strip) {
        for (long j = 0; j < strip.columns(); j += panelColumns) {
            long columns = Math.min(panelColumns, strip.columns() - j);
            StridedStorage tile = StridedStorage.of(tiles.from(j * rows), rows, columns, panelColumns, false, false);
            Entrywise.combine(scale, tile, 0, strip.block(0, j, rows, columns));
        }
    }

    private Scalars scalars(MemorySegment tile) {
        return new Scalars(tile, x.scalars().single(), 1);
    }
}
