package org.randnla;

import java.lang.foreign.Arena;
import java.util.function.BiConsumer;

/**
 * A matrix A known by its products with blocks of vectors.
 *
 * <p>An algorithm calls an operator on its own thread, with blocks of the operator's type in any layout. The blocks are
 * valid only during the call.
 */
public interface LinearOperator {
    /** The number of rows. */
    int rows();

    /** The number of columns. */
    int columns();

    /** The type of the entries, and of the blocks that it takes. */
    ElementType type();

    /** Overwrites {@code y} with Ax. The two must not overlap. */
    void apply(Matrix x, Matrix y);

    /** Overwrites {@code y} with A*x, where A* is the conjugate transpose. The two must not overlap. */
    void applyAdjoint(Matrix x, Matrix y);

    /** The conjugate transpose, without a copy. */
    default LinearOperator adjoint() {
        return of(type(), /* rows= */ columns(), /* columns= */ rows(), this::applyAdjoint, this::apply);
    }

    /** Ax as a new column-major matrix. */
    default Matrix times(Matrix x, Arena arena) {
        Operands.checkFactors(this, x);
        Matrix y = Matrix.zeros(type(), rows(), x.columns(), arena);
        apply(x, y);
        return y;
    }

    /**
     * An operator made of two callbacks, which receive x and y as {@link #apply} and {@link #applyAdjoint} do.
     *
     * <p>The callbacks get the easy case only: shapes and types are checked, both blocks are column-major and not
     * conjugated, x is read-only, and y holds zeros.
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
        Operands.checkProduct(a, x, y);
    }
}
