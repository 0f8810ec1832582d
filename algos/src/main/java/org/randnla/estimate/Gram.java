package org.randnla.estimate;

import java.lang.foreign.Arena;
import java.util.function.ToDoubleFunction;
import org.randnla.Blas;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Columns;
import org.randnla.support.operator.CountingOperator;
import org.randnla.support.operator.Operators;

/** B*B, or BB* if that is smaller, over the square of a unit that keeps it in range. */
final class Gram implements QuadraticForm {

    private final CountingOperator b;
    private double unit;

    Gram(LinearOperator matrix) {
        b = CountingOperator.tall(matrix);
    }

    @Override
    public CountingOperator operator() {
        return b;
    }

    /** The unit, which the first product that is not zero has set. */
    double unit() {
        return unit;
    }

    /** Bx over the unit. */
    Matrix half(Matrix x, Arena arena) {
        Matrix y = b.times(x, arena);
        if (unit == 0 && y.frobeniusNorm() > 0) {
            unit = 1 / Columns.balancing(y.frobeniusNorm());
        }
        Blas.scale(unit == 0 ? 1 : 1 / unit, y);
        return y;
    }

    private void finish(Matrix half, Matrix y) {
        b.applyAdjoint(half, y);
        Blas.scale(unit == 0 ? 1 : 1 / unit, y);
    }

    LinearOperator whole() {
        return Operators.hermitian(b.type(), b.columns(), (x, y) -> {
            try (Scratch scratch = Scratch.open()) {
                finish(half(x, scratch), y);
            }
        });
    }

    @Override
    public Values at(Matrix x, ToDoubleFunction<double[]> allowedBias, Arena arena) {
        Matrix half = half(x, arena);
        return new ProductForm.Direct(Columns.dots(half, half), 0, y -> finish(half, y));
    }
}
