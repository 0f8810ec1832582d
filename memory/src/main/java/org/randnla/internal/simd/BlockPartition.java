package org.randnla.internal.simd;

import org.randnla.internal.Parallel;

/**
 * Partitions a matrix into blocks for a parallel loop. They depend on the shape alone, so sums over the blocks do not
 * depend on the number of threads.
 */
public final class BlockPartition {
    private static final int ENTRIES = 1 << 16;

    private final long rows;
    private final long columns;
    private final long height;
    private final long width;
    private final long blockRows;

    /** Work on one block. */
    @FunctionalInterface
    public interface Action {
        void run(int index, long row, long column, int rowCount, int columnCount);
    }

    /** Blocks that are as tall as they can be with {@code minWidth} columns. */
    public BlockPartition(long rows, long columns, int minWidth) {
        this.rows = rows;
        this.columns = columns;
        height = Math.clamp(rows, 1, ENTRIES / Math.clamp(columns, 1, minWidth));
        width = ENTRIES / height;
        blockRows = Math.ceilDiv(rows, height);
    }

    public int count() {
        return Math.toIntExact(blockRows * Math.ceilDiv(columns, width));
    }

    /** Runs {@code action}, which costs about {@code workPerEntry} scalar operations for each entry, on every block. */
    public void forEach(int workPerEntry, Action action) {
        int count = count();
        Parallel.run(Parallel.workers(count, rows * columns * workPerEntry), count, (_, index) -> {
            long row = index % blockRows * height;
            long column = index / blockRows * width;
            action.run(index, row, column, (int) Math.min(height, rows - row), (int) Math.min(width, columns - column));
        });
    }
}
