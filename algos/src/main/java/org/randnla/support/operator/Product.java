package org.randnla.support.operator;

import java.util.List;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;

/** A product of factors, which is applied from right to left and never formed. */
public record Product(List<? extends LinearOperator> factors) implements LinearOperator {
    @Override
    public int rows() {
        return factors.getFirst().rows();
    }

    @Override
    public int columns() {
        return factors.getLast().columns();
    }

    @Override
    public ElementType type() {
        return factors.getFirst().type();
    }

    @Override
    public void apply(Matrix x, Matrix y) {
        LinearOperator.checkProduct(this, x, y);
        try (Scratch scratch = Scratch.open()) {
            Matrix partial = x;
            for (LinearOperator factor : factors.subList(1, factors.size()).reversed()) {
                partial = factor.times(partial, scratch);
            }
            factors.getFirst().apply(partial, y);
        }
    }

    @Override
    public void applyAdjoint(Matrix x, Matrix y) {
        adjoint().apply(x, y);
    }

    @Override
    public Product adjoint() {
        return new Product(
                factors.reversed().stream().map(LinearOperator::adjoint).toList());
    }
}
