package org.randnla.internal.matrix;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_FLOAT_UNALIGNED;

import java.lang.foreign.MemorySegment;
import org.randnla.Matrix;
import org.randnla.Order;
import org.randnla.internal.Parallel;
import org.randnla.internal.simd.Kernels;

/**
 * Maps the entries of a real, column-major matrix through an array, a run of a column at a time. Plain loops on an array
 * are vectorized by the compiler, and serve both precisions. It belongs to one thread.
 */
public final class ColumnChunks {
    /** A run stays in the first-level cache. */
    public static final int LONGEST = 512;

    private final double[] values = new double[LONGEST + Kernels.MOST_LANES];
    private final double[] spare = new double[values.length];
    private final float[] narrow = new float[LONGEST];

    /** Changes the {@code count} values that start at a position. */
    @FunctionalInterface
    public interface Action {
        void map(double[] values, int count, int row, int column);
    }

    /** Room for another run, for an action's own use. */
    public double[] spare() {
        return spare;
    }

    public void map(Matrix a, Action action) {
        if (a.order() != Order.COLUMN_MAJOR || a.type().isComplex()) {
            throw new IllegalArgumentException("runs need a real, column-major matrix, not " + a);
        }
        MemorySegment data = a.segment();
        for (int j = 0; j < a.columns(); j++) {
            for (int i = 0; i < a.rows(); i += LONGEST) {
                int count = Math.min(LONGEST, a.rows() - i);
                long offset = (j * a.leadingDimension() + i) * a.type().bytes();
                read(data, offset, a.type().isSingle(), count);
                action.map(values, count, i, j);
                write(data, offset, a.type().isSingle(), count);
            }
        }
    }

    private void read(MemorySegment data, long offset, boolean single, int count) {
        if (single) {
            MemorySegment.copy(data, JAVA_FLOAT_UNALIGNED, offset, narrow, 0, count);
            for (int i = 0; i < count; i++) {
                values[i] = narrow[i];
            }
        } else {
            MemorySegment.copy(data, JAVA_DOUBLE_UNALIGNED, offset, values, 0, count);
        }
    }

    private void write(MemorySegment data, long offset, boolean single, int count) {
        if (single) {
            for (int i = 0; i < count; i++) {
                narrow[i] = (float) values[i];
            }
            MemorySegment.copy(narrow, 0, data, JAVA_FLOAT_UNALIGNED, offset, count);
        } else {
            MemorySegment.copy(values, 0, data, JAVA_DOUBLE_UNALIGNED, offset, count);
        }
    }

    /** The same over a whole matrix, whose strips of rows are shared among the threads. */
    public static void mapInParallel(Matrix a, Action action) {
        Matrix lent = Dense.lend(a);
        int strips = Math.ceilDiv(a.rows(), LONGEST);
        Parallel.run(Parallel.lanes(strips, 8 * a.storedEntries()), strips, (_, strip) -> {
            int first = strip * LONGEST;
            new ColumnChunks()
                    .map(
                            lent.rowBlock(first, Math.min(LONGEST, a.rows() - first)),
                            (values, count, row, column) -> action.map(values, count, first + row, column));
        });
    }
}
