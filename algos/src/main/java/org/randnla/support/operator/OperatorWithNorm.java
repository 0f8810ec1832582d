package org.randnla.support.operator;

import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.StoredMatrix;

/** An operator that is computed from a stored matrix at about its cost, and whose Frobenius norm is known. */
public record OperatorWithNorm(LinearOperator map, double norm, StoredMatrix source) implements LinearOperator {
    @Override
    public int rows() {
        return map.rows();
    }

    @Override
    public int columns() {
        return map.columns();
    }

    @Override
    public ElementType type() {
        return map.type();
    }

    @Override
    public void apply(Matrix x, Matrix y) {
        map.apply(x, y);
    }

    @Override
    public void applyAdjoint(Matrix x, Matrix y) {
        map.applyAdjoint(x, y);
    }

    @Override
    public OperatorWithNorm adjoint() {
        return new OperatorWithNorm(map.adjoint(), norm, source.adjoint());
    }
}
