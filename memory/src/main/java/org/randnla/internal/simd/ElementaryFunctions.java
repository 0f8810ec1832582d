package org.randnla.internal.simd;

/**
 * Elementary functions of the first {@code count} values of an array, in place. The vector twin is within an ulp or two
 * of this one, so unlike the other kernels the two do not give the same bits.
 */
public interface ElementaryFunctions {
    /** The plain Java twin. */
    ElementaryFunctions SCALAR = new ElementaryFunctions() {};

    /** The least argument of {@link #exp}. It keeps squares of the result clear of the slow subnormal numbers. */
    double MIN_EXPONENT = -300;

    /** For arguments that are not positive. Those below {@code cutoff} give 0. */
    default void exp(double[] values, int count, double cutoff) {
        for (int i = 0; i < count; i++) {
            values[i] = values[i] < cutoff ? 0 : Math.exp(values[i]);
        }
    }

    default void asin(double[] values, int count) {
        for (int i = 0; i < count; i++) {
            values[i] = Math.asin(values[i]);
        }
    }

    default void cos(double[] values, int count) {
        for (int i = 0; i < count; i++) {
            values[i] = Math.cos(values[i]);
        }
    }
}
