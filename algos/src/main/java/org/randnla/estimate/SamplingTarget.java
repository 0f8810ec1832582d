package org.randnla.estimate;

import java.util.Objects;
import org.randnla.internal.Checks;
import org.randnla.support.RunContext;
import org.randnla.support.Statistics;

/**
 * When sampling stops, and what interval it reports. Work is counted in vectors: products for tr A, and Lanczos runs
 * for tr f(A).
 *
 * @param relative the tolerance, or 0 to spend all the vectors
 * @param absolute a radius that is small enough whatever the value
 * @param vectors the budget, or the limit if there is a tolerance
 */
record SamplingTarget(double relative, double absolute, int vectors, double confidence, Interval interval) {
    static final double DEFAULT_TOLERANCE = 0.01;
    static final double DEFAULT_CONFIDENCE = 0.95;

    /** Enough for a basis, its image and two samples. */
    static final int MIN_VECTORS = 6;

    private static final int DEFAULT_LIMIT = 20_000;

    static SamplingTarget budget(String name, int vectors) {
        return new SamplingTarget(
                0, 0, Checks.atLeast(name, vectors, MIN_VECTORS), DEFAULT_CONFIDENCE, Interval.STUDENT);
    }

    static SamplingTarget tolerance(double tolerance) {
        return new SamplingTarget(
                Checks.fraction("tolerance", tolerance), 0, DEFAULT_LIMIT, DEFAULT_CONFIDENCE, Interval.STUDENT);
    }

    SamplingTarget withAbsolute(double value) {
        requireTolerance("absoluteTolerance");
        return new SamplingTarget(
                relative, Checks.notNegative("absoluteTolerance", value), vectors, confidence, interval);
    }

    SamplingTarget withLimit(String name, int value) {
        requireTolerance(name);
        return new SamplingTarget(relative, absolute, Checks.atLeast(name, value, MIN_VECTORS), confidence, interval);
    }

    SamplingTarget withConfidence(double value) {
        return new SamplingTarget(relative, absolute, vectors, Checks.fraction("confidence", value), interval);
    }

    SamplingTarget withInterval(Interval value) {
        return new SamplingTarget(relative, absolute, vectors, confidence, Objects.requireNonNull(value, "interval"));
    }

    private void requireTolerance(String name) {
        if (isBudget()) {
            throw new IllegalArgumentException(name + " goes with a tolerance, not with a fixed budget");
        }
    }

    boolean isBudget() {
        return relative == 0;
    }

    /** The radius that meets the tolerance around this value. */
    double radiusFor(double value) {
        return Math.max(absolute, relative * Math.abs(value));
    }

    boolean isMetBy(Estimate estimate) {
        return estimate.radius() <= radiusFor(estimate.value());
    }

    /** The mean of samples with this standard error, in an interval that is wider by {@code margin} on each side. */
    Estimate estimate(Statistics samples, double standardError, double margin, long products, RunContext context) {
        Statistics.Quantiles quantiles = interval == Interval.STUDENT
                ? samples.student(confidence)
                : samples.bootstrap(confidence, context.stream("bootstrap"));
        double value = samples.mean();
        return new Estimate(
                value,
                value - quantiles.below() * standardError - margin,
                value + quantiles.above() * standardError + margin,
                confidence,
                products);
    }
}
