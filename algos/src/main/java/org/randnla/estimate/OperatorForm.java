package org.randnla.estimate;

import java.lang.foreign.Arena;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;
import org.randnla.Matrix;
import org.randnla.internal.matrix.Columns;
import org.randnla.support.operator.CountingOperator;

/** The quadratic form x*Ax of the operator itself, at one product for each x. */
record OperatorForm(CountingOperator operator) implements QuadraticForm {
    @Override
    public Values at(Matrix x, ToDoubleFunction<double[]> allowedBias, Arena arena) {
        Matrix y = operator.times(x, arena);
        double[] values = Columns.dots(x, y);
        // The terms of x*y have random signs, and each is rounded.
        double terms = x.frobeniusNorm() / Math.sqrt(x.rows()) * y.frobeniusNorm();
        return new UnbiasedValues(values, x.type().epsilon() * terms, image -> image.copyFrom(y));
    }

    /** Values that have no bias. */
    static final class UnbiasedValues implements Values {
        private final double[] values;
        private final double rounding;
        private final Consumer<Matrix> image;

        UnbiasedValues(double[] values, double rounding, Consumer<Matrix> image) {
            this.values = values;
            this.rounding = rounding;
            this.image = image;
        }

        @Override
        public double[] values() {
            return values;
        }

        @Override
        public double rounding() {
            return rounding;
        }

        @Override
        public void imageInto(Matrix y) {
            image.accept(y);
        }
    }
}
