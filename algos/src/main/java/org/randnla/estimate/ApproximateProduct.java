package org.randnla.estimate;

import java.lang.foreign.Arena;
import java.util.List;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.support.operator.Product;

/** A product BC as k of its terms, which is also the operator that they sum to. It lives in the arena of the call that made it. */
public final class ApproximateProduct implements LinearOperator {
    private final Matrix left;
    private final Matrix right;
    private final Product factors;
    private final double relativeError;

    ApproximateProduct(Matrix left, Matrix right, double relativeError) {
        this.left = left;
        this.right = right;
        this.factors = new Product(List.of(left, right));
        this.relativeError = relativeError;
    }

    /** The k columns of B that were drawn, scaled. */
    public Matrix left() {
        return left;
    }

    /** The k rows of C that were drawn, scaled. */
    public Matrix right() {
        return right;
    }

    /** The product of the two, in O(mnk). */
    public Matrix toDense(Arena arena) {
        return left().times(right(), arena);
    }

    /** An estimate of the relative Frobenius error of this draw, from independent probes (§12.1). */
    public double relativeError() {
        return relativeError;
    }

    @Override
    public int rows() {
        return factors.rows();
    }

    @Override
    public int columns() {
        return factors.columns();
    }

    @Override
    public ElementType type() {
        return factors.type();
    }

    @Override
    public void apply(Matrix x, Matrix y) {
        factors.apply(x, y);
    }

    @Override
    public void applyAdjoint(Matrix x, Matrix y) {
        factors.applyAdjoint(x, y);
    }

    /** The shape, terms and error. */
    @Override
    public String toString() {
        return rows() + "x" + columns() + " " + type() + " product from " + left().columns() + " terms, relative error "
                + (float) relativeError;
    }
}
