package org.randnla.estimate;

import java.lang.foreign.Arena;
import java.util.List;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.support.operator.Product;

/**
 * An approximation to the m×n product BC by k of its terms, which is also the operator that they sum to. It lives in
 * the arena of the call that made it, and does not refer to B or C.
 */
public final class ApproximateProduct implements LinearOperator {
    private final Matrix left;
    private final Matrix right;
    private final Product product;
    private final double relativeError;

    ApproximateProduct(Matrix left, Matrix right, double relativeError) {
        this.left = left;
        this.right = right;
        this.product = new Product(List.of(left, right));
        this.relativeError = relativeError;
    }

    /**
     * The m×k matrix of the scaled columns of B that were drawn. It is not a copy: writing to it changes this operator.
     */
    public Matrix left() {
        return left;
    }

    /**
     * The k×n matrix of the scaled rows of C that were drawn. It is not a copy: writing to it changes this operator.
     */
    public Matrix right() {
        return right;
    }

    /** {@link #left} times {@link #right}, as a new m×n matrix in {@code arena}. It takes O(mnk) operations. */
    public Matrix toDense(Arena arena) {
        return left().times(right(), arena);
    }

    /**
     * An estimate of the Frobenius error of this draw relative to ‖BC‖, from 16 independent Gaussian probes (§12.1). It
     * may exceed 1, and is infinite if BC is zero and the approximation is not.
     */
    public double relativeError() {
        return relativeError;
    }

    @Override
    public int rows() {
        return product.rows();
    }

    @Override
    public int columns() {
        return product.columns();
    }

    @Override
    public ElementType type() {
        return product.type();
    }

    @Override
    public void apply(Matrix x, Matrix y) {
        product.apply(x, y);
    }

    @Override
    public void applyAdjoint(Matrix x, Matrix y) {
        product.applyAdjoint(x, y);
    }

    /** The shape, terms and error. */
    @Override
    public String toString() {
        return rows() + "x" + columns() + " " + type() + " product from " + left().columns() + " terms, relative error "
                + (float) relativeError;
    }
}
