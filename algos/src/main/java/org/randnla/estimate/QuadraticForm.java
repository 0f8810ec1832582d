package org.randnla.estimate;

import java.lang.foreign.Arena;
import java.util.function.ToDoubleFunction;
import org.randnla.Matrix;
import org.randnla.support.operator.CountingOperator;

/** A matrix F whose trace is wanted, known by the real parts of x*Fx. */
interface QuadraticForm {
    /** The operator whose products it spends, and whose columns are as many as F's. */
    CountingOperator operator();

    /** What is added to the trace of F. */
    default double offset() {
        return 0;
    }

    /**
     * The form at each column.
     *
     * @param allowedBias how wrong the mean of the values may be, given rough ones
     */
    Values at(Matrix x, ToDoubleFunction<double[]> allowedBias, Arena arena);

    /** The values at a block of vectors. */
    interface Values {
        double[] values();

        /** A bound on the sum of their errors that more work would remove. */
        default double bias() {
            return 0;
        }

        /** Whether that work was cut short. */
        default boolean metLimit() {
            return false;
        }

        /** The size of the sum of their rounding errors. */
        double rounding();

        /** Overwrites y with Fx. A rough product will do. */
        void imageInto(Matrix y);
    }
}
