package org.randnla;

import java.lang.foreign.Arena;
import java.util.function.BiConsumer;

/**
 * An m×n matrix A known by its products with blocks of vectors. {@link Matrix} and {@link SparseMatrix} are operators,
 * and {@link #of} makes one from two callbacks.
 *
 * <p>An algorithm calls an operator on the thread that called the algorithm, with blocks of the operator's type in any
 * layout. The blocks are valid only during the call.
 */
public interface LinearOperator {
    /** The number of rows. */
    int rows();

    /** The number of columns. */
    int columns();

    /** The type of the entries, and of the blocks that it takes. */
    ElementType type();

    /**
     * Overwrites {@code y} with Ax.
     *
     * @param x n×k, left unchanged
     * @param y m×k, writable and not overlapping {@code x}; its old entries are ignored
     * @throws IllegalArgumentException if the blocks are not so, or not of this operator's type
     */
    void apply(Matrix x, Matrix y);

    /**
     * Overwrites {@code y} with A*x, where A* is the conjugate transpose.
     *
     * @param x m×k, left unchanged
     * @param y n×k, writable and not overlapping {@code x}; its old entries are ignored
     * @throws IllegalArgumentException if the blocks are not so, or not of this operator's type
     */
    void applyAdjoint(Matrix x, Matrix y);

    /** The conjugate transpose, without a copy. */
    default LinearOperator adjoint() {
        return of(type(), /* rows= */ columns(), /* columns= */ rows(), this::applyAdjoint, this::apply);
    }

    /**
     * The product Ax of this operator with an n×k block.
     *
     * @return a new, writable, column-major m×k matrix in {@code arena}
     * @throws IllegalArgumentException if {@code x} has another type, or not n rows
     */
    default Matrix times(Matrix x, Arena arena) {
        OperandChecks.checkFactors(this, x);
        Matrix y = Matrix.zeros(type(), rows(), x.columns(), arena);
        apply(x, y);
        return y;
    }

    /**
     * An operator made of two callbacks, which receive x and y as {@link #apply} and {@link #applyAdjoint} do.
     *
     * <p>The callbacks get the easy case only: shapes and types are checked, both blocks are column-major and not
     * conjugated, x is read-only, and y holds zeros. A block may have any number of columns, and its
     * {@linkplain Matrix#leadingDimension leading dimension} may exceed its number of rows.
     *
     * @param apply sets its second argument to A times its first
     * @param applyAdjoint likewise for A*; for a Hermitian operator, pass the same callback
     * @throws IllegalArgumentException if a dimension is negative
     */
    static LinearOperator of(
            ElementType type,
            int rows,
            int columns,
            BiConsumer<Matrix, Matrix> apply,
            BiConsumer<Matrix, Matrix> applyAdjoint) {
        return new CallbackOperator(type, rows, columns, apply, applyAdjoint);
    }

    /**
     * Checks the arguments of {@code a.apply(x, y)}, for those who implement it. For {@code applyAdjoint}, pass the
     * adjoint.
     *
     * @throws IllegalArgumentException if types or shapes do not match, or y is read-only or overlaps x
     */
    static void checkProduct(LinearOperator a, Matrix x, Matrix y) {
        OperandChecks.checkProduct(a, x, y);
    }
}
