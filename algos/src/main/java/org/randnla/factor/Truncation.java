package org.randnla.factor;

import java.util.List;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.support.operator.Product;

/**
 * A rank-k approximation A ≈ QB from {@link RankRevealing#truncate}, which is also the m×n operator QB. It lives in the
 * arena of that call. The accessors return the factors themselves, not copies.
 */
public final class Truncation implements LinearOperator {
    private final Matrix basis;
    private final Matrix coefficients;
    private final Product product;
    private final double relativeError;

    Truncation(Matrix basis, Matrix coefficients, double relativeError) {
        this.basis = basis;
        this.coefficients = coefficients;
        this.product = new Product(List.of(basis, coefficients));
        this.relativeError = relativeError;
    }

    /** Q: m×k and column-major, with orthonormal columns. */
    public Matrix basis() {
        return basis;
    }

    /** B = Q*A: k×n, with its columns in the order of A's. It is the adjoint view of a column-major matrix. */
    public Matrix coefficients() {
        return coefficients;
    }

    /** k. */
    public int rank() {
        return basis.columns();
    }

    /** ‖A − QB‖/‖A‖ in the Frobenius norm, exact up to rounding errors. */
    public double relativeError() {
        return relativeError;
    }

    @Override
    public int rows() {
        return basis.rows();
    }

    @Override
    public int columns() {
        return coefficients.columns();
    }

    @Override
    public ElementType type() {
        return basis.type();
    }

    @Override
    public void apply(Matrix x, Matrix y) {
        product.apply(x, y);
    }

    @Override
    public void applyAdjoint(Matrix x, Matrix y) {
        product.applyAdjoint(x, y);
    }
}
