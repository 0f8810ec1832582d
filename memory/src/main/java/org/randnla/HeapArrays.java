package org.randnla;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;
import static org.randnla.ElementType.FLOAT64;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/** Copies between matrices and Java arrays. */
final class HeapArrays {
    private static final int MAX_LENGTH = Integer.MAX_VALUE - 8;

    private HeapArrays() {}

    static Matrix fromRows(double[][] rows, Arena arena) {
        int columns = rows.length == 0 ? 0 : rows[0].length;
        for (int i = 0; i < rows.length; i++) {
            if (rows[i].length != columns) {
                throw new IllegalArgumentException(
                        "rows[" + i + "] has " + rows[i].length + " entries, but rows[0] has " + columns);
            }
        }
        Matrix a = Matrix.zeros(ElementType.FLOAT64, rows.length, columns, Order.ROW_MAJOR, arena);
        for (int i = 0; i < rows.length; i++) {
            for (int j = 0; j < columns; j++) {
                a.set(i, j, rows[i][j]);
            }
        }
        return a;
    }

    static Matrix fromFlat(double[] values, ElementType type, int rows, int columns, Order order, Arena arena) {
        long length = flatLength(type, rows, columns);
        if (values.length != length) {
            throw new IllegalArgumentException("values has length " + values.length + ", but a " + rows + "x" + columns
                    + " " + type + " matrix needs " + length);
        }
        Matrix a = Matrix.zeros(type, rows, columns, order, arena);
        if (!type.isSingle()) {
            MemorySegment.copy(values, 0, a.segment(), JAVA_DOUBLE, 0, values.length);
            return a;
        }
        for (int i = 0; i < values.length; i++) {
            type.checkHolds(values[i], 0);
            a.entries().scalars().set(i, values[i]);
        }
        return a;
    }

    static double[][] toRows(Matrix a) {
        a.type().checkReadableAsReal();
        double[][] rows = new double[a.rows()][];
        for (int i = 0; i < rows.length; i++) {
            rows[i] = toFlat(a.rowBlock(i, 1), Order.ROW_MAJOR);
        }
        return rows;
    }

    static double[] toFlat(Matrix a, Order order) {
        long length = flatLength(a.type(), a.rows(), a.columns());
        if (length > MAX_LENGTH) {
            throw new IllegalStateException("a " + a + " matrix does not fit in a Java array");
        }
        Matrix columnwise = order == Order.COLUMN_MAJOR ? a : a.transpose();
        double[] values = new double[(int) length];
        if (a.type() == FLOAT64
                && columnwise.order() == Order.COLUMN_MAJOR
                && columnwise.leadingDimension() == columnwise.rows()) {
            MemorySegment.copy(columnwise.segment(), JAVA_DOUBLE, 0, values, 0, values.length);
            return values;
        }
        int next = 0;
        for (int j = 0; j < columnwise.columns(); j++) {
            for (int i = 0; i < columnwise.rows(); i++) {
                values[next++] = columnwise.getReal(i, j);
                if (a.type().isComplex()) {
                    values[next++] = columnwise.getImaginary(i, j);
                }
            }
        }
        return values;
    }

    private static long flatLength(ElementType type, int rows, int columns) {
        return (long) rows * columns * (type.isComplex() ? 2 : 1);
    }
}
