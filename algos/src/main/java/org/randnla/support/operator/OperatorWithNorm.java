package org.randnla.support.operator;

import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.StoredMatrix;

/**
 * An operator whose Frobenius norm is known, and whose products cost about as much as those of a stored {@code source},
 * such as the centred form of that matrix.
 */
public record OperatorWithNorm(LinearOperator operator, double norm, StoredMatrix source) implements LinearOperator {
    @Override
    public int rows() {
        return operator.rows();
    }

    @Override
    public int columns() {
        return operator.columns();
    }

    @Override
    public ElementType type() {
        return operator.type();
    }

    @Override
    public void apply(Matrix x, Matrix y) {
        operator.apply(x, y);
    }

    @Override
    public void applyAdjoint(Matrix x, Matrix y) {
        operator.applyAdjoint(x, y);
    }

    @Override
    public OperatorWithNorm adjoint() {
        return new OperatorWithNorm(operator.adjoint(), norm, source.adjoint());
    }
}
