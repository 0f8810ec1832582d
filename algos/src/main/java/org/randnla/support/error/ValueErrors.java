package org.randnla.support.error;

import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** Estimates of the relative errors of approximate singular values, good enough to tell which may be off by 10%. */
public final class ValueErrors {
    /** The predicted errors where nothing predicts them. */
    public static final IntToDoubleFunction UNKNOWN = _ -> Double.POSITIVE_INFINITY;

    /** The relative error from which a value is not reliable. */
    private static final double LIMIT = 0.1;

    /** Rounding changes a value by a few ε·σ₁, which is a tenth of one below this multiple of ε·σ₁. */
    private static final double ROUNDING_EPSILONS = 32;

    /** The standard deviations that are allowed for the noise in one entry of a single view's core. */
    private static final double NOISE_DEVIATIONS = 2;

    private ValueErrors() {}

    /** The number of leading values, of the first {@code count}, whose estimated relative error is below 10%. */
    public static int reliable(int count, IntToDoubleFunction relativeError) {
        return (int) IntStream.range(0, count)
                .takeWhile(j -> relativeError.applyAsDouble(j) < LIMIT)
                .count();
    }

    /** The same for the values of a projection, by the norm of its residual or else by the errors that are predicted. */
    public static int reliableInProjection(
            double[] values, int count, double residual, IntToDoubleFunction predictedErrors) {
        return reliable(count, j -> {
            double error = ofProjection(values, j, residual);
            return error < LIMIT ? error : predictedErrors.applyAsDouble(j);
        });
    }

    /** The number of values that stand clear of the rounding errors in a product with a matrix of this spectral norm. */
    public static int aboveRounding(double[] values, double norm, double epsilon) {
        return (int) IntStream.range(0, values.length)
                .takeWhile(j -> values[j] >= ROUNDING_EPSILONS * epsilon * norm)
                .count();
    }

    /**
     * For value j of a projection on the range of ℓ random samples, which leaves a residual of norm ρ. That tilts the
     * singular vector out of the range by a squared angle of about ρ²/((ℓ − j)σ²), and the value falls by half of it.
     */
    private static double ofProjection(double[] values, int j, double residual) {
        return residual == 0 ? 0 : Math.pow(residual / values[j], 2) / (values.length - j);
    }

    /**
     * For a value of a single view with ℓ terms, whose error has the norm ρ and spreads over d ≤ ℓ directions. The range
     * loses as a projection does. The core gains noise of norm up to ρ, which changes a value by one entry, about
     * ρ/√(dℓ), and raises it by a relative ρ²/(dσ²).
     */
    public static double ofSingleView(double value, double residual, double directions, int terms) {
        double noise = residual == 0 ? 0 : residual / value / Math.sqrt(Math.min(directions, terms));
        return noise * noise + NOISE_DEVIATIONS * noise / Math.sqrt(terms);
    }
}
