package org.randnla;

import java.lang.foreign.Arena;

/** An operator whose entries are held in memory, densely or sparsely. */
public sealed interface StoredMatrix extends LinearOperator permits Matrix, SparseMatrix {
    /**
     * An entry of a real matrix.
     *
     * @throws IllegalStateException if the matrix is complex
     */
    default double get(int row, int column) {
        type().checkReadableAsReal();
        return getReal(row, column);
    }

    /** The real part of an entry. */
    double getReal(int row, int column);

    /** The imaginary part of an entry, which is 0 in a real matrix. */
    double getImaginary(int row, int column);

    /** How many entries are held. */
    long storedEntries();

    /** The Frobenius norm, summed in float64 and safe from overflow. It is not finite if an entry is not. */
    double frobeniusNorm();

    /** The transpose, not conjugated, as a view. */
    StoredMatrix transpose();

    /** The conjugate transpose, as a view. */
    @Override
    StoredMatrix adjoint();

    /**
     * A copy with entries of another type, in the same order.
     *
     * @throws IllegalArgumentException from complex to real, or if the values are out of the new type's range
     */
    StoredMatrix convert(ElementType type, Arena arena);

    /** A dense, column-major copy. */
    Matrix toDense(Arena arena);
}
