package org.randnla.spark;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static org.randnla.ElementType.FLOAT64;

import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.randnla.Matrix;
import org.randnla.Order;
import org.randnla.SparseMatrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Selection;
import org.randnla.support.distributed.Pass;
import org.randnla.support.distributed.RowBlock;

/** Packs the rows of a partition into blocks off the heap, each dense or sparse by its density, in one buffer. */
final class RowBlockPacker implements AutoCloseable {
    /** 4 MB: a block is still in the cache for its second product. */
    private static final long BLOCK_ENTRIES = 1 << 19;

    /** Fewer rows would leave {@code gemm} bound by memory. */
    private static final int MIN_ROWS = 32;

    /** The limit on the entries of the dense matrix that a pass forms for the rows of a block. */
    private static final int MAX_RESULT_ENTRIES = 1 << 22;

    /** Dense products are the faster ones if at least one entry in this many is stored. */
    private static final int DENSE_RATIO = 5;

    private final Iterator<NumberedRow> source;
    private final int columns;
    private final long maxEntries;
    private final int maxRows;
    private Scratch workspace = Scratch.open();
    private MemorySegment buffer = workspace.allocate(0);

    RowBlockPacker(Iterator<NumberedRow> source, int columns, Pass<?> pass) {
        this.source = source;
        this.columns = columns;
        // A block at least half the size of the totals pays for updating all of them.
        maxEntries = Math.max(BLOCK_ENTRIES, pass.totalsSize(columns) / 2);
        maxRows = Math.max(MIN_ROWS, MAX_RESULT_ENTRIES / pass.width());
    }

    boolean hasNext() {
        return source.hasNext();
    }

    /** The next block, which overwrites the last. */
    RowBlock next() {
        List<NumberedRow> rows = new ArrayList<>();
        long entries = 0;
        while (rows.size() < maxRows && (entries < maxEntries || rows.size() % MIN_ROWS != 0) && source.hasNext()) {
            rows.add(source.next());
            entries += rows.getLast().values.length;
        }
        boolean dense = entries * DENSE_RATIO >= (long) rows.size() * columns;
        return new RowBlock(dense ? dense(rows) : sparse(rows, entries), i -> rows.get(i).position);
    }

    private Matrix dense(List<NumberedRow> rows) {
        long rowBytes = (long) columns * Double.BYTES;
        MemorySegment block = reserve(rows.size() * rowBytes);
        for (int i = 0; i < rows.size(); i++) {
            NumberedRow row = rows.get(i);
            MemorySegment target = block.asSlice(i * rowBytes, rowBytes);
            if (row.values.length == columns) {
                MemorySegment.copy(row.values, 0, target, JAVA_DOUBLE, 0, columns);
            } else {
                target.fill((byte) 0);
                for (int e = 0; e < row.values.length; e++) {
                    target.setAtIndex(JAVA_DOUBLE, row.column(e), row.values[e]);
                }
            }
        }
        return Matrix.wrap(block, FLOAT64, rows.size(), columns, Order.ROW_MAJOR);
    }

    private SparseMatrix sparse(List<NumberedRow> rows, long entries) {
        long pointerBytes = (rows.size() + 1L) * Long.BYTES;
        MemorySegment pointers = reserve(pointerBytes + entries * (Double.BYTES + Integer.BYTES));
        MemorySegment values = pointers.asSlice(pointerBytes);
        MemorySegment indices = values.asSlice(entries * Double.BYTES);
        long filled = 0;
        for (int i = 0; i < rows.size(); i++) {
            NumberedRow row = rows.get(i);
            int count = row.values.length;
            pointers.setAtIndex(JAVA_LONG, i, filled);
            MemorySegment.copy(row.values, 0, values, JAVA_DOUBLE, filled * Double.BYTES, count);
            MemorySegment.copy(
                    row.indices != null ? row.indices : Selection.range(0, count),
                    0,
                    indices,
                    JAVA_INT,
                    filled * Integer.BYTES,
                    count);
            filled += count;
        }
        pointers.setAtIndex(JAVA_LONG, rows.size(), filled);
        return SparseMatrix.wrap(pointers, indices, values, FLOAT64, rows.size(), columns, Order.ROW_MAJOR);
    }

    private MemorySegment reserve(long bytes) {
        if (bytes > buffer.byteSize()) {
            workspace.close();
            workspace = Scratch.open();
            buffer = workspace.allocate(bytes);
        }
        return buffer;
    }

    @Override
    public void close() {
        workspace.close();
    }
}
