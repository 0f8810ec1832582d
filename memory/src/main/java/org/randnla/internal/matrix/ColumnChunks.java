package org.randnla.internal.matrix;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_FLOAT_UNALIGNED;

import java.lang.foreign.MemorySegment;
import org.randnla.Matrix;
import org.randnla.Order;
import org.randnla.internal.Parallel;
import org.randnla.internal.simd.Kernels;

/**
 * Maps the entries of a real, column-major matrix through a Java array, one chunk of a column at a time. Plain loops on
 * an array are vectorized by the compiler, and serve both precisions. An instance belongs to one thread.
 */
public final class ColumnChunks {
    /** A chunk stays in the first-level cache. */
    public static final int MAX_LENGTH = 512;

    private final double[] values = new double[MAX_LENGTH + Kernels.MAX_LANES];
    private final double[] spare = new double[values.length];
    private final float[] floats = new float[MAX_LENGTH];

    /** Changes the {@code count} values that start at a position. */
    @FunctionalInterface
    public interface Action {
        void map(double[] values, int count, int row, int column);
    }

    /** Workspace of a chunk's length, for an action's own use. */
    public double[] spare() {
        return spare;
    }

    public void map(Matrix a, Action action) {
        if (a.order() != Order.COLUMN_MAJOR || a.type().isComplex()) {
            throw new IllegalArgumentException("runs need a real, column-major matrix, not " + a);
        }
        MemorySegment data = a.segment();
        for (int j = 0; j < a.columns(); j++) {
            for (int i = 0; i < a.rows(); i += MAX_LENGTH) {
                int count = Math.min(MAX_LENGTH, a.rows() - i);
                long offset = (j * a.leadingDimension() + i) * a.type().bytes();
                read(data, offset, a.type().isSingle(), count);
                action.map(values, count, i, j);
                write(data, offset, a.type().isSingle(), count);
            }
        }
    }

    private void read(MemorySegment data, long offset, boolean single, int count) {
        if (single) {
            MemorySegment.copy(data, JAVA_FLOAT_UNALIGNED, offset, floats, 0, count);
            for (int i = 0; i < count; i++) {
                values[i] = floats[i];
            }
        } else {
            MemorySegment.copy(data, JAVA_DOUBLE_UNALIGNED, offset, values, 0, count);
        }
    }

    private void write(MemorySegment data, long offset, boolean single, int count) {
        if (single) {
            for (int i = 0; i < count; i++) {
                floats[i] = (float) values[i];
            }
            MemorySegment.copy(floats, 0, data, JAVA_FLOAT_UNALIGNED, offset, count);
        } else {
            MemorySegment.copy(values, 0, data, JAVA_DOUBLE_UNALIGNED, offset, count);
        }
    }

    /** The same over a whole matrix, whose strips of rows are divided among the threads. */
    public static void mapInParallel(Matrix a, Action action) {
        Matrix unconfined = Dense.unconfined(a);
        int strips = Math.ceilDiv(a.rows(), MAX_LENGTH);
        Parallel.run(Parallel.workers(strips, 8 * a.storedEntries()), strips, (_, strip) -> {
            int first = strip * MAX_LENGTH;
            new ColumnChunks()
                    .map(
                            unconfined.rowBlock(first, Math.min(MAX_LENGTH, a.rows() - first)),
                            (values, count, row, column) -> action.map(values, count, first + row, column));
        });
    }
}
