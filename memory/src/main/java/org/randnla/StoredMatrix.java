package org.randnla;

import java.lang.foreign.Arena;

/** An operator whose entries are held in memory, densely or sparsely. */
public sealed interface StoredMatrix extends LinearOperator permits Matrix, SparseMatrix {
    /**
     * An entry of a real matrix. In a sparse matrix this is a binary search, and an entry that is not stored is 0.
     *
     * @throws IllegalStateException if the matrix is complex
     * @throws IndexOutOfBoundsException if the position is outside the matrix
     */
    default double get(int row, int column) {
        type().checkReadableAsReal();
        return getReal(row, column);
    }

    /**
     * The real part of an entry.
     *
     * @throws IndexOutOfBoundsException if the position is outside the matrix
     */
    double getReal(int row, int column);

    /**
     * The imaginary part of an entry, which is 0 in a real matrix.
     *
     * @throws IndexOutOfBoundsException if the position is outside the matrix
     */
    double getImaginary(int row, int column);

    /** Rows times columns if dense; if sparse, the number of stored entries, explicit zeros included. */
    long storedEntries();

    /**
     * The Frobenius norm, summed in float64 without intermediate overflow or underflow. It is NaN or infinite if an
     * entry is.
     */
    double frobeniusNorm();

    /** The transpose, not conjugated, as a view. */
    StoredMatrix transpose();

    /** The conjugate transpose, as a view. */
    @Override
    StoredMatrix adjoint();

    /**
     * A copy in {@code arena} with entries of the given type, in the same order. It is a copy even if the type is the
     * same.
     *
     * @throws IllegalArgumentException from complex to real; or from double to single precision, if an entry overflows
     *     or the norm of the whole matrix underflows
     */
    StoredMatrix convert(ElementType type, Arena arena);

    /**
     * A new, writable, column-major copy in {@code arena}, also if this matrix is already dense.
     *
     * @throws IllegalArgumentException if the machine lacks the memory
     */
    Matrix toDense(Arena arena);
}
