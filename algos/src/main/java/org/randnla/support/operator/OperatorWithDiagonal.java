package org.randnla.support.operator;

import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;

/** A Hermitian operator whose diagonal is known, so that conjugate gradients need not read or estimate it. */
public final class OperatorWithDiagonal implements LinearOperator {
    private final LinearOperator operator;
    final double[] diagonal;

    /** The diagonal is neither copied nor changed. */
    public OperatorWithDiagonal(LinearOperator operator, double[] diagonal) {
        this.operator = operator;
        this.diagonal = diagonal;
    }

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
        operator.apply(x, y);
    }
}
