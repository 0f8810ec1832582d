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
 * slowly decaying spectrum needs k near n^(1 − 2/p); with fewer the interval reaches down to 0. {@link SpectralSum} and
 * {@link SpectralNorm} are far sharper where A can be applied again.
 *
 * <p>The interval comes from a bootstrap of 200 splits into halves (§5.5). Drawing with replacement would pair a probe with itself.
 * Time is O(nk² + 100·pk³), and memory k vectors. Settings are immutable and thread-safe; each method returns a new object.
 */
public final class SchattenNorm {
    private static final int SPLITS = 200;
    private static final int MOST_PRODUCTS = 4096;
    private static final double MOST_TERMS = 1e10;

    /** The estimators. */
    public enum Method {
        /** Kong and Valiant's, over rising sequences of samples (§5.4). The default. */
        RISING_CYCLES,
        /** The U-statistic over all sequences (§5.3). It varies less, but has about kᵖ/p terms, and 10¹⁰ are the limit. */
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

    /** Spends this many products k, from 6 to 4,096, and at least the order of the norm. */
    public static SchattenNorm products(int products) {
        return new SchattenNorm(
                Checks.between("products", products, SamplingTarget.LEAST_VECTORS, MOST_PRODUCTS),
                Method.RISING_CYCLES,
                SamplingTarget.DEFAULT_CONFIDENCE,
                RunContext.DEFAULT);
    }

    /** The estimator. */
    public SchattenNorm method(Method method) {
        return new SchattenNorm(products, Objects.requireNonNull(method, "method"), confidence, context);
    }

    /** The interval's level. The default is 0.95. */
    public SchattenNorm confidence(double confidence) {
        return new SchattenNorm(products, method, Checks.fraction("confidence", confidence), context);
    }

    /** The seed. The default is fixed, so results repeat. */
    public SchattenNorm seed(long seed) {
        return new SchattenNorm(products, method, confidence, context.withSeed(seed));
    }

    /** Reports after the product and after each split. */
    public SchattenNorm progress(ProgressListener listener) {
        return new SchattenNorm(products, method, confidence, context.withListener(listener));
    }

    /**
     * The norm of an even order 2p. Order 2 is the Frobenius norm, for which {@link Trace#frobeniusNorm} takes a tolerance.
     *
     * @throws IllegalArgumentException if the order is odd or too high, or B holds or returns NaN or infinity
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public Estimate compute(LinearOperator b, int order) {
        if (Checks.between("order", order, 2, products) % 2 != 0) {
            throw new IllegalArgumentException("order must be even, but is " + order);
        }
        int p = order / 2;
        if (method == Method.ALL_CYCLES
                && Cycles.terms(products, p) + 2 * SPLITS * Cycles.terms(products / 2, p) > MOST_TERMS) {
            throw new IllegalArgumentException("ALL_CYCLES at order " + order + " with " + products
                    + " products has over 10^10 terms; use RISING_CYCLES");
        }
        context.advance(0);
        try (Scratch scratch = Scratch.open()) {
            Gram gram = new Gram(b);
            Matrix y = gram.half(
                    context.stream("probes").gaussian(b.type(), gram.operator().columns(), products, scratch), scratch);
            Matrix x = y.adjoint().times(y, scratch).convert(b.type().toDouble(), scratch);
            // Near the largest eigenvalue of B*B, so that its powers stay in range.
            double level = x.frobeniusNorm() / products;
            Blas.scale(level == 0 ? 0 : 1 / level, x);
            Estimate power = resample(x, p, Math.max(1, ErrorEstimate.directions(y)));
            context.finish();
            return power.map(value -> gram.unit() * Math.sqrt(level) * Math.pow(Math.max(0, value), 1.0 / order));
        }
    }

    private double mean(Matrix x, int p) {
        return method == Method.ALL_CYCLES && p > 2 ? Cycles.overAll(x, p) : Cycles.overRising(x, p);
    }

    /**
     * Halves spread too widely wherever the statistic is not linear in its probes. But two halves are independent, so
     * the square of the whole, less the mean of their products, is an unbiased variance.
     */
    private Estimate resample(Matrix x, int p, double directions) {
        double whole = mean(x, p);
        int half = products / 2;
        int[] indices = Selection.range(0, products);
        RandomStream.Cursor draws = context.stream("bootstrap").cursor();
        double[] halves = new double[2 * SPLITS];
        for (int split = 0; split < SPLITS; split++) {
            context.advance((split + 1.0) / (SPLITS + 1));
            draws.shuffle(indices, products);
            for (int side = 0; side < 2; side++) {
                try (Scratch scratch = Scratch.open()) {
                    int[] chosen = Arrays.stream(indices, side * half, (side + 1) * half)
                            .sorted()
                            .toArray();
                    Matrix part = Matrix.zeros(x.type(), half, half, scratch);
                    Selection.block(x, chosen, chosen, part);
                    halves[2 * split + side] = mean(part, p) - whole;
                }
            }
        }
        double spread =
                Arrays.stream(halves).map(error -> error * error).average().orElseThrow();
        double variance = -IntStream.range(0, SPLITS)
                .mapToDouble(split -> halves[2 * split] * halves[2 * split + 1])
                .average()
                .orElseThrow();
        // The variance is least, at this share of the spread, for a statistic that no p − 1 probes predict.
        double deviation = Math.sqrt(Math.max(variance, spread / (Math.pow(2, p) - 1)));
        double t = StudentT.quantile(confidence, half - 1);
        double radius = t * deviation + p * Tally.roundingOf(whole, x.type().epsilon());
        return new Estimate(
                whole,
                whole - radius,
                whole + radius * stretch(whole, radius, t / Math.sqrt(directions), p),
                confidence,
                products);
    }

    /**
     * How much further the interval reaches upwards. The statistic is like the p-th power of a mean of squares, whose
     * deviation grows with the truth: in proportion, and by about √(2/k) of it, over the root of the directions that matter.
     */
    private double stretch(double value, double radius, double t, int p) {
        double share = Math.min(0.7, Math.min(radius / p / Math.max(value, 0), t * Math.sqrt(2.0 / products)));
        return share > 0 ? (Math.pow(1 - share, -p) - 1) / (p * share) : 1;
    }
}
