package org.randnla.estimate;

import java.lang.foreign.Arena;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;
import org.randnla.Matrix;
import org.randnla.internal.matrix.Columns;
import org.randnla.support.operator.CountingOperator;

/** The form of an operator itself. */
record ProductForm(CountingOperator operator) implements QuadraticForm {
    @Override
    public Values at(Matrix x, ToDoubleFunction<double[]> allowedBias, Arena arena) {
        Matrix y = operator.times(x, arena);
        double[] values = Columns.dots(x, y);
        // The terms of x*y have random signs, and each is rounded.
        double terms = x.frobeniusNorm() / Math.sqrt(x.rows()) * y.frobeniusNorm();
        return new Direct(values, x.type().epsilon() * terms, image -> image.copyFrom(y));
    }

    /** Values that have no bias. */
    static final class Direct implements Values {
        private final double[] values;
        private final double rounding;
        private final Consumer<Matrix> image;

        Direct(double[] values, double rounding, Consumer<Matrix> image) {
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
