package org.randnla.estimate;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.randnla.ElementType;
import org.randnla.support.Statistics;

/** Values of a form as they come in, with the sums of their errors. */
final class Tally {
    /** The roundings of a value's own size that an interval allows for. */
    private static final double ROUNDINGS = 16;

    private final double epsilon;
    private double[] values = new double[0];
    private double bias;
    private double rounding;
    private boolean metLimit;

    Tally(ElementType type) {
        epsilon = type.epsilon();
    }

    /** Adds {@code samples}, which are the values of a batch or were made from them. */
    void add(QuadraticForm.Values batch, double[] samples) {
        values = DoubleStream.concat(Arrays.stream(values), Arrays.stream(samples))
                .toArray();
        bias += batch.bias();
        rounding += batch.rounding()
                + roundingOf(Arrays.stream(batch.values()).map(Math::abs).sum(), epsilon);
        metLimit |= batch.metLimit();
    }

    static double roundingOf(double value, double epsilon) {
        return ROUNDINGS * epsilon * Math.abs(value);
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

    boolean metLimit() {
        return metLimit;
    }
}
