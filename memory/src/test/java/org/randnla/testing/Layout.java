package org.randnla.testing;

import java.lang.foreign.Arena;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.Order;

/** The ways in which a matrix can lie in memory. Padding is NaN, so reading it spoils a result. */
public enum Layout {
    COLUMNS(Order.COLUMN_MAJOR, 0, false),
    ROWS(Order.ROW_MAJOR, 0, false),
    PADDED_COLUMNS(Order.COLUMN_MAJOR, 3, false),
    PADDED_ROWS(Order.ROW_MAJOR, 3, false),
    CONJUGATED_COLUMNS(Order.COLUMN_MAJOR, 1, true),
    CONJUGATED_ROWS(Order.ROW_MAJOR, 1, true);

    private final Order order;
    private final int padding;
    private final boolean conjugated;

    Layout(Order order, int padding, boolean conjugated) {
        this.order = order;
        this.padding = padding;
        this.conjugated = conjugated;
    }

    /** A matrix full of NaN, for an output that must not be read. */
    public Matrix garbage(ElementType type, int rows, int columns, Arena arena) {
        Matrix whole = Matrix.zeros(type, rows + 2 * padding, columns + 2 * padding, order, arena);
        whole.segment().fill((byte) -1);
        Matrix view = whole.block(padding, padding, rows, columns);
        return conjugated ? view.conjugate() : view;
    }

    /** A copy made entry by entry, which relies on none of the kernels. */
    public Matrix copyOf(Matrix a, Arena arena) {
        Matrix copy = garbage(a.type(), a.rows(), a.columns(), arena);
        for (int i = 0; i < a.rows(); i++) {
            for (int j = 0; j < a.columns(); j++) {
                copy.set(i, j, a.getReal(i, j), a.getImaginary(i, j));
            }
        }
        return copy;
    }
}
