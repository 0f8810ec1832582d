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

/**
 * The quadratic form of the Gram matrix B*B, or of BB* if that is smaller. B is divided by a scale, so that its square
 * neither overflows nor underflows.
 */
final class GramForm implements QuadraticForm {

    private final CountingOperator b;
    private double unit;

    GramForm(LinearOperator matrix) {
        b = CountingOperator.tall(matrix);
    }

    @Override
    public CountingOperator operator() {
        return b;
    }

    /** The scale of B: a power of two that the first nonzero product sets, and 0 until then. */
    double unit() {
        return unit;
    }

    /** Bx divided by the scale. */
    Matrix timesB(Matrix x, Arena arena) {
        Matrix y = b.times(x, arena);
        if (unit == 0 && y.frobeniusNorm() > 0) {
            unit = 1 / Columns.powerOfTwoScale(y.frobeniusNorm());
        }
        Blas.scale(unit == 0 ? 1 : 1 / unit, y);
        return y;
    }

    private void timesAdjoint(Matrix bx, Matrix y) {
        b.applyAdjoint(bx, y);
        Blas.scale(unit == 0 ? 1 : 1 / unit, y);
    }

    /** The scaled Gram matrix as an operator. */
    LinearOperator whole() {
        return Operators.hermitian(b.type(), b.columns(), (x, y) -> {
            try (Scratch scratch = Scratch.open()) {
                timesAdjoint(timesB(x, scratch), y);
            }
        });
    }

    @Override
    public Values at(Matrix x, ToDoubleFunction<double[]> allowedBias, Arena arena) {
        Matrix bx = timesB(x, arena);
        return new OperatorForm.UnbiasedValues(Columns.dots(bx, bx), 0, y -> timesAdjoint(bx, y));
    }
}
