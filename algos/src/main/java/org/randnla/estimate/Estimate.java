package org.randnla.estimate;

import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Stream;
import org.randnla.NumericalException;

/** A number, with an interval that holds the truth with a stated probability. Immutable. */
public final class Estimate {
    private final double value;
    private final double lower;
    private final double upper;
    private final double confidence;
    private final long products;
    private final List<Estimate> earlier;

    Estimate(double value, double lower, double upper, double confidence, long products) {
        this(value, lower, upper, confidence, products, List.of());
    }

    private Estimate(
            double value, double lower, double upper, double confidence, long products, List<Estimate> earlier) {
        if (!Double.isFinite(value) || !Double.isFinite(lower) || !Double.isFinite(upper)) {
            throw new NumericalException("the estimate or its interval is too large for float64; scale the matrix");
        }
        this.value = value;
        this.lower = lower;
        this.upper = upper;
        this.confidence = confidence;
        this.products = products;
        this.earlier = List.copyOf(earlier);
    }

    /** The best guess. */
    public double value() {
        return value;
    }

    /** The lower end of the interval, which allows for sampling, quadrature and rounding. */
    public double lower() {
        return lower;
    }

    /** The upper end of the interval. */
    public double upper() {
        return upper;
    }

    /** The share of seeds for which the interval is meant to hold the truth. */
    public double confidence() {
        return confidence;
    }

    /** How many vectors were multiplied by the matrix or its adjoint. */
    public long products() {
        return products;
    }

    /** The estimates on the way, with this one last. */
    public List<Estimate> history() {
        return Stream.concat(earlier.stream(), Stream.of(this)).toList();
    }

    /** The distance to the further end. */
    double radius() {
        return Math.max(upper - value, value - lower);
    }

    Estimate after(List<Estimate> steps) {
        return new Estimate(value, lower, upper, confidence, products, steps);
    }

    /** The estimate of a rising function of the truth. */
    Estimate map(DoubleUnaryOperator rising) {
        return new Estimate(
                rising.applyAsDouble(value),
                rising.applyAsDouble(lower),
                rising.applyAsDouble(upper),
                confidence,
                products,
                earlier.stream().map(step -> step.map(rising)).toList());
    }

    /** The value and the interval. */
    @Override
    public String toString() {
        return value + " in [" + lower + ", " + upper + "] with confidence " + confidence + ", from " + products
                + " products";
    }
}
