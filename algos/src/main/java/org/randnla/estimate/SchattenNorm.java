package org.randnla.estimate;

import java.util.Arrays;
import java.util.Objects;
import java.util.stream.IntStream;
import org.randnla.Blas;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.ProgressListener;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Selection;
import org.randnla.internal.random.RandomStream;
import org.randnla.support.RunContext;
import org.randnla.support.StudentT;
import org.randnla.support.error.ErrorEstimate;

/**
 * Estimates a Schatten norm (Σσⱼ²ᵖ)^(1/2p) of an operator of any shape, from one product with k Gaussian vectors (§5).
 *
 * {@snippet :
 * Estimate norm = SchattenNorm.products(200).compute(b, 6);
 * }
 *
 * <p>The estimate of the 2p-th power is unbiased. Order 4 is the Schatten norm of §4.8, from all pairs of samples. A
 * slowly decaying spectrum needs k near n^(1 − 2/p); with fewer the lower end of the interval is 0. {@link SpectralSum}
 * and {@link SpectralNorm} are far more accurate where the operator can be applied more than once.
 *
 * <p>The interval comes from a bootstrap of 200 splits into halves (§5.5). Drawing with replacement would pair a probe
 * with itself. Time is O(nk² + 100·pk³), and memory k vectors. Settings are immutable and thread-safe; each method
 * returns a new object.
 */
public final class SchattenNorm {
    private static final int SPLITS = 200;
    private static final int MAX_PRODUCTS = 4096;
    private static final double MAX_TERMS = 1e10;

    /** The estimators. */
    public enum Method {
        /** Kong and Valiant's, over increasing sequences of samples (§5.4). The default. */
        RISING_CYCLES,
        /**
         * The U-statistic over all sequences (§5.3). It has less variance, but has about kᵖ/p terms, and 10¹⁰ are the
         * limit.
         */
        ALL_CYCLES
    }

    private final int products;
    private final Method method;
    private final double confidence;
    private final RunContext context;

    private SchattenNorm(int products, Method method, double confidence, RunContext context) {
        this.products = products;
        this.method = method;
        this.confidence = confidence;
        this.context = context;
    }

    /**
     * Multiplies by this many vectors k, in one block.
     *
     * @param products from 6 to 4,096, and at least the order of the norm
     */
    public static SchattenNorm products(int products) {
        return new SchattenNorm(
                Checks.between("products", products, SamplingTarget.MIN_VECTORS, MAX_PRODUCTS),
                Method.RISING_CYCLES,
                SamplingTarget.DEFAULT_CONFIDENCE,
                RunContext.DEFAULT);
    }

    /** The estimator. The default is {@link Method#RISING_CYCLES}. */
    public SchattenNorm method(Method method) {
        return new SchattenNorm(products, Objects.requireNonNull(method, "method"), confidence, context);
    }

    /**
     * The confidence level of the interval. The default is 0.95.
     *
     * @param confidence above 0 and below 1
     */
    public SchattenNorm confidence(double confidence) {
        return new SchattenNorm(products, method, Checks.fraction("confidence", confidence), context);
    }

    /** The seed. The default is fixed, so results repeat. */
    public SchattenNorm seed(long seed) {
        return new SchattenNorm(products, method, confidence, context.withSeed(seed));
    }

    /** Reports progress at each split of the bootstrap. */
    public SchattenNorm progress(ProgressListener listener) {
        return new SchattenNorm(products, method, confidence, context.withListener(listener));
    }

    /**
     * Estimates the norm of an even order 2p. Order 2 is the Frobenius norm, for which {@link Trace#frobeniusNorm}
     * takes a tolerance.
     *
     * @param b of any shape; if it has more columns than rows, its adjoint is applied instead
     * @param order even, from 2 to the number of products
     * @return the norm itself, not its 2p-th power
     * @throws IllegalArgumentException if the order is odd or out of range, {@link Method#ALL_CYCLES} would sum over
     *     10¹⁰ terms, or B holds or returns NaN or infinity
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public Estimate compute(LinearOperator b, int order) {
        if (Checks.between("order", order, 2, products) % 2 != 0) {
            throw new IllegalArgumentException("order must be even, but is " + order);
        }
        int p = order / 2;
        if (method == Method.ALL_CYCLES
                && CycleAverages.terms(products, p) + 2 * SPLITS * CycleAverages.terms(products / 2, p) > MAX_TERMS) {
            throw new IllegalArgumentException("ALL_CYCLES at order " + order + " with " + products
                    + " products has over 10^10 terms; use RISING_CYCLES");
        }
        context.advance(0);
        try (Scratch scratch = Scratch.open()) {
            GramForm gram = new GramForm(b);
            Matrix y = gram.timesB(
                    context.stream("probes").gaussian(b.type(), gram.operator().columns(), products, scratch), scratch);
            Matrix x = y.adjoint().times(y, scratch).convert(b.type().toDouble(), scratch);
            // Near the largest eigenvalue of B*B, so that its powers stay in range.
            double scale = x.frobeniusNorm() / products;
            Blas.scale(scale == 0 ? 0 : 1 / scale, x);
            Estimate power = resample(x, p, Math.max(1, ErrorEstimate.directions(y)));
            context.finish();
            return power.map(value -> gram.unit() * Math.sqrt(scale) * Math.pow(Math.max(0, value), 1.0 / order));
        }
    }

    private double mean(Matrix x, int p) {
        return method == Method.ALL_CYCLES && p > 2 ? CycleAverages.overAll(x, p) : CycleAverages.overIncreasing(x, p);
    }

    /**
     * The statistic with its interval, from random splits of the probes into halves. The variance among halves
     * overstates the error wherever the statistic is not linear in its probes. But two disjoint halves are independent,
     * so the square of the statistic, less the mean of their products, is an unbiased estimate of its variance.
     */
    private Estimate resample(Matrix x, int p, double directions) {
        double statistic = mean(x, p);
        int halfSize = products / 2;
        int[] indices = Selection.range(0, products);
        RandomStream.Cursor draws = context.stream("bootstrap").cursor();
        double[] halves = new double[2 * SPLITS];
        for (int split = 0; split < SPLITS; split++) {
            context.advance((split + 1.0) / (SPLITS + 1));
            draws.shuffle(indices, products);
            for (int side = 0; side < 2; side++) {
                try (Scratch scratch = Scratch.open()) {
                    int[] chosen = Arrays.stream(indices, side * halfSize, (side + 1) * halfSize)
                            .sorted()
                            .toArray();
                    Matrix part = Matrix.zeros(x.type(), halfSize, halfSize, scratch);
                    Selection.block(x, chosen, chosen, part);
                    halves[2 * split + side] = mean(part, p) - statistic;
                }
            }
        }
        double halfVariance =
                Arrays.stream(halves).map(error -> error * error).average().orElseThrow();
        double variance = -IntStream.range(0, SPLITS)
                .mapToDouble(split -> halves[2 * split] * halves[2 * split + 1])
                .average()
                .orElseThrow();
        // The variance is at least this fraction of that among halves. A fully degenerate U-statistic attains it.
        double deviation = Math.sqrt(Math.max(variance, halfVariance / (Math.pow(2, p) - 1)));
        double t = StudentT.quantile(confidence, halfSize - 1);
        double radius = t * deviation
                + p * SampleAccumulator.roundingOf(statistic, x.type().epsilon());
        return new Estimate(
                statistic,
                statistic - radius,
                statistic + radius * upperWidening(statistic, radius, t / Math.sqrt(directions), p),
                confidence,
                products);
    }

    /**
     * The factor by which the upper half of the interval is widened. The statistic behaves like the p-th power of a
     * mean of squares, whose standard deviation is proportional to its true value: about √(2/k) of it, divided by the
     * square root of the number of singular values that matter.
     */
    private double upperWidening(double value, double radius, double t, int p) {
        double relativeRadius = Math.min(0.7, Math.min(radius / p / Math.max(value, 0), t * Math.sqrt(2.0 / products)));
        return relativeRadius > 0 ? (Math.pow(1 - relativeRadius, -p) - 1) / (p * relativeRadius) : 1;
    }
}
