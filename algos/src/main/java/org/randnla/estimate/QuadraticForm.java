package org.randnla.estimate;

import java.lang.foreign.Arena;
import java.util.function.ToDoubleFunction;
import org.randnla.Matrix;
import org.randnla.support.operator.CountingOperator;

/** A matrix F whose trace is wanted, known by the real parts of x*Fx. */
interface QuadraticForm {
    /** The operator whose products evaluate the form. Its number of columns is the order of F. */
    CountingOperator operator();

    /** A known constant that is added to the trace of F. */
    default double offset() {
        return 0;
    }

    /** The limit on the products that one value may take. */
    default int maxIterations() {
        return 1;
    }

    /**
     * Evaluates the form at each column of x.
     *
     * @param allowedBias the bias that the mean of the values may have, as a function of rough values
     */
    Values at(Matrix x, ToDoubleFunction<double[]> allowedBias, Arena arena);

    /** The values at a block of vectors. */
    interface Values {
        double[] values();

        /** A bound on the sum of their quadrature errors, which more Lanczos steps would reduce. */
        default double bias() {
            return 0;
        }

        /** Whether Lanczos stopped at its iteration limit, with more bias than was allowed. */
        default boolean hitIterationLimit() {
            return false;
        }

        /** Whether rounding errors are large beside the form itself, so that a value within them need not be zero. */
        default boolean isIllConditioned() {
            return false;
        }

        /** An estimate of the sum of their rounding errors. */
        double rounding();

        /** Overwrites y with Fx. It only serves to choose a basis, so it need not be accurate. */
        void imageInto(Matrix y);
    }
}
