package org.randnla.estimate;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.randnla.ElementType;
import org.randnla.support.Statistics;

/** The values of a quadratic form so far, with the sums of their quadrature biases and rounding errors. */
final class SampleAccumulator {
    /** The relative rounding error of a value that an interval allows for, in multiples of ε. */
    private static final double EPSILON_MULTIPLE = 16;

    private final double epsilon;
    private double[] values = new double[0];
    private double bias;
    private double rounding;
    private boolean hitIterationLimit;

    SampleAccumulator(ElementType type) {
        epsilon = type.epsilon();
    }

    /** Adds {@code samples}, which are the values of a batch or were made from them. */
    void add(QuadraticForm.Values batch, double[] samples) {
        values = DoubleStream.concat(Arrays.stream(values), Arrays.stream(samples))
                .toArray();
        bias += batch.bias();
        rounding += batch.rounding()
                + roundingOf(Arrays.stream(batch.values()).map(Math::abs).sum(), epsilon);
        hitIterationLimit |= batch.hitIterationLimit();
    }

    /** The allowance for rounding errors in a computed value. */
    static double roundingOf(double value, double epsilon) {
        return EPSILON_MULTIPLE * epsilon * Math.abs(value);
    }

    int count() {
        return values.length;
    }

    double sum() {
        return Arrays.stream(values).sum();
    }

    Statistics statistics() {
        return new Statistics(values);
    }

    double bias() {
        return bias;
    }

    double rounding() {
        return rounding;
    }

    boolean hitIterationLimit() {
        return hitIterationLimit;
    }
}
