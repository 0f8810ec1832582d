package org.randnla.estimate;

import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Stream;
import org.randnla.NumericalException;

/** An estimated number, with a confidence interval for its true value. It is immutable and needs no arena. */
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
            throw new NumericalException(
                    "the estimate or its interval is too large for float64, whose limit is 1.8e308; scale the matrix");
        }
        this.value = value;
        this.lower = lower;
        this.upper = upper;
        this.confidence = confidence;
        this.products = products;
        this.earlier = List.copyOf(earlier);
    }

    /** The point estimate. It lies in the interval, though not always at its centre. */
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

    /** The confidence level: the fraction of seeds for which the interval is meant to contain the true value. */
    public double confidence() {
        return confidence;
    }

    /** How many vectors were multiplied by the matrix or its adjoint. */
    public long products() {
        return products;
    }

    /** The intermediate estimates in the order in which they were made, with this one last, as an unmodifiable list. */
    public List<Estimate> history() {
        return Stream.concat(earlier.stream(), Stream.of(this)).toList();
    }

    /** The distance from the value to the further end of the interval. */
    double radius() {
        return Math.max(upper - value, value - lower);
    }

    /** The same estimate, with these before it in its history. */
    Estimate after(List<Estimate> steps) {
        return new Estimate(value, lower, upper, confidence, products, steps);
    }

    /** The estimate of an increasing function of the same quantity. */
    Estimate map(DoubleUnaryOperator increasing) {
        return new Estimate(
                increasing.applyAsDouble(value),
                increasing.applyAsDouble(lower),
                increasing.applyAsDouble(upper),
                confidence,
                products,
                earlier.stream().map(step -> step.map(increasing)).toList());
    }

    /** The value and the interval. */
    @Override
    public String toString() {
        return value + " in [" + lower + ", " + upper + "] with confidence " + confidence + ", from " + products
                + " products";
    }
}
