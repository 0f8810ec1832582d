package org.randnla.io;

import org.randnla.ElementType;
import org.randnla.Matrix;

/**
 * Takes a matrix from {@link MatrixStream} piece by piece, on the reading thread. The matrix is the sum of the pieces.
 * An exception from a method ends the reading and reaches the caller.
 */
public interface MatrixReceiver {
    /** Called once, before any piece, with the type and shape of the whole matrix. */
    void begin(ElementType type, int rows, int columns);

    /**
     * Takes whole rows or whole columns, whose first entry is at ({@code row}, {@code column}).
     *
     * @param block a read-only view of a buffer that is reused, so it is valid only during the call
     */
    void block(int row, int column, Matrix block);

    /** Takes one entry, indexed from 0. A position may come more than once, and a value may be zero. */
    void entry(int row, int column, double real, double imaginary);
}
