package org.randnla.lowrank;

import java.util.List;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.support.operator.Product;

/**
 * An approximation of A by its own columns, rows or both (§13.1), which is also an operator. It lives in the arena of
 * the call that made it, and holds dense copies of the chosen columns and rows. The accessors of its factors return
 * that memory, not further copies. Indices count from 0.
 */
public abstract sealed class Skeleton implements LinearOperator permits ColumnId, RowId, TwoSidedId, Cur {
    private final Product product;
    private final int rank;
    private final double relativeError;

    Skeleton(List<Matrix> factors, int rank, double relativeError) {
        this.product = new Product(factors);
        this.rank = rank;
        this.relativeError = relativeError;
    }

    /** k, the number of columns or rows that were chosen. */
    public final int rank() {
        return rank;
    }

    /**
     * The error over ‖A‖ in the Frobenius norm, or 0 if A is zero. For a stored matrix it follows from ‖A‖. An error
     * below about 50√ε, and that of any other operator, is estimated from 32 independent probes (§12.1).
     */
    public final double relativeError() {
        return relativeError;
    }

    @Override
    public final int rows() {
        return product.rows();
    }

    @Override
    public final int columns() {
        return product.columns();
    }

    @Override
    public final ElementType type() {
        return product.type();
    }

    @Override
    public final void apply(Matrix x, Matrix y) {
        product.apply(x, y);
    }

    @Override
    public final void applyAdjoint(Matrix x, Matrix y) {
        product.applyAdjoint(x, y);
    }

    /** The shape, rank and error. */
    @Override
    public final String toString() {
        return "rank-" + rank + " " + getClass().getSimpleName() + " of " + rows() + "x" + columns() + " " + type()
                + ", relative error " + (float) relativeError;
    }
}
