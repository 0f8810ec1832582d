package org.randnla.factor;

import java.util.List;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.support.operator.Product;

/** A rank-k approximation A ≈ QB cut from a factorization, which is also the operator QB. */
public final class Truncation implements LinearOperator {
    private final Matrix basis;
    private final Matrix coefficients;
    private final double relativeError;

    Truncation(Matrix basis, Matrix coefficients, double relativeError) {
        this.basis = basis;
        this.coefficients = coefficients;
        this.relativeError = relativeError;
    }

    /** Q: m×k, with orthonormal columns. */
    public Matrix basis() {
        return basis;
    }

    /** B = Q*A: k×n, with its columns in the order of A's. */
    public Matrix coefficients() {
        return coefficients;
    }

    /** k. */
    public int rank() {
        return basis.columns();
    }

    /** ‖A − QB‖/‖A‖ in the Frobenius norm, exact up to rounding. */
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
        new Product(List.of(basis, coefficients)).apply(x, y);
    }

    @Override
    public void applyAdjoint(Matrix x, Matrix y) {
        new Product(List.of(basis, coefficients)).applyAdjoint(x, y);
    }
}
