package org.randnla.estimate;

import java.util.ArrayList;
import java.util.List;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.ProgressListener;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.support.Bisect;
import org.randnla.support.RunContext;
import org.randnla.support.krylov.ScalarLanczosBatch;

/**
 * Brackets the largest singular value of an operator of any shape, by eight runs of Lanczos on A*A (§6.3).
 *
 * {@snippet :
 * Estimate norm = SpectralNorm.tolerance(1e-3).compute(a);
 * }
 *
 * <p>The value is the square root of the largest Ritz value, which is never too large, and the lower end is that less
 * an allowance for rounding. The upper end is the point past which the start vectors can have almost no component; it
 * fails only if all of them are nearly orthogonal to the leading singular vector.
 *
 * <p>A step multiplies eight vectors by A and by A*. A tolerance t takes at most about 2·log(n)/√t steps, and fewer if
 * there is a gap. Memory is 40 vectors. Settings are immutable and thread-safe; each method returns a new object, or
 * throws {@link IllegalArgumentException} for a value out of range.
 */
public final class SpectralNorm {
    private static final int RUNS = 8;

    private final double tolerance;
    private final double confidence;
    private final int maxIterations;
    private final RunContext context;

    private SpectralNorm(double tolerance, double confidence, int maxIterations, RunContext context) {
        this.tolerance = tolerance;
        this.confidence = confidence;
        this.maxIterations = maxIterations;
        this.context = context;
    }

    /** A tolerance of 1%. */
    public static SpectralNorm defaults() {
        return tolerance(SamplingTarget.DEFAULT_TOLERANCE);
    }

    /**
     * Iterates until both ends of the interval are within this fraction of the value.
     *
     * @param tolerance above 0 and below 1
     */
    public static SpectralNorm tolerance(double tolerance) {
        return new SpectralNorm(Checks.fraction("tolerance", tolerance), 1 - 1e-6, 2000, RunContext.DEFAULT);
    }

    /**
     * The probability that the upper end holds.
     *
     * @param confidence above 0 and below 1. The bound is proved and a high confidence costs little, so the default is
     *     1 − 10⁻⁶.
     */
    public SpectralNorm confidence(double confidence) {
        return new SpectralNorm(tolerance, Checks.fraction("confidence", confidence), maxIterations, context);
    }

    /**
     * Gives up, with a {@link NotConvergedException}, after so many steps.
     *
     * @param maxIterations at least 1; the default is 2,000
     */
    public SpectralNorm maxIterations(int maxIterations) {
        return new SpectralNorm(tolerance, confidence, Checks.atLeast("maxIterations", maxIterations, 1), context);
    }

    /** The seed. The default is fixed, so results repeat. */
    public SpectralNorm seed(long seed) {
        return new SpectralNorm(tolerance, confidence, maxIterations, context.withSeed(seed));
    }

    /** Reports every few steps. */
    public SpectralNorm progress(ProgressListener listener) {
        return new SpectralNorm(tolerance, confidence, maxIterations, context.withListener(listener));
    }

    /**
     * Estimates ‖A‖₂. A is left unchanged, and needs products with its adjoint too.
     *
     * @return the value and its interval, which hold no off-heap memory; all 0 for a zero or empty matrix
     * @throws IllegalArgumentException if A holds or returns NaN or infinity
     * @throws NotConvergedException with the {@link Estimate} so far, at {@link #maxIterations} or if rounding errors
     *     rule out the tolerance
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public Estimate compute(LinearOperator a) {
        GramForm gram = new GramForm(a);
        List<Estimate> history = new ArrayList<>();
        double progress = 0;
        try (Scratch scratch = Scratch.open()) {
            Matrix start =
                    context.stream("probes").gaussian(a.type(), gram.operator().columns(), RUNS, scratch);
            ScalarLanczosBatch runs = new ScalarLanczosBatch(gram.whole(), start, scratch);
            while (true) {
                context.advance(progress);
                runs.advanceTo(runs.nextCheck(maxIterations));
                Estimate estimate = bracket(runs, gram).after(history);
                double relativeRadius = estimate.radius() == 0 ? 0 : estimate.radius() / estimate.value();
                if (relativeRadius <= tolerance) {
                    context.finish();
                    return estimate;
                }
                if (runs.depth() == maxIterations
                        || runs.isComplete()
                        || relativeRadius
                                < SampleAccumulator.roundingOf(4, a.type().epsilon())) {
                    throw new NotConvergedException(
                            "the norm is known only to " + (float) relativeRadius + " after " + runs.depth()
                                    + " steps, above the tolerance " + tolerance + "; raise that"
                                    + (runs.depth() == maxIterations
                                            ? " or maxIterations"
                                            : ", which rounding in " + a.type() + " rules out"
                                                    + (a.type().isSingle() ? ", or use double precision" : "")),
                            estimate);
                }
                history.add(estimate.after(List.of()));
                progress = Math.max(progress, Math.sqrt(tolerance / relativeRadius));
            }
        }
    }

    private Estimate bracket(ScalarLanczosBatch runs, GramForm gram) {
        double lower = Math.max(0, runs.extreme(1));
        // The squares of eight Gaussian numbers sum to less than x with a probability below (x/2)⁴/4!.
        double minMass = 2 * Math.pow(24 * (1 - confidence), 0.25);
        double far = 2 * lower;
        while (far > 0 && runs.massBeyond(far) > minMass) {
            far *= 2;
        }
        double upper = Bisect.first(lower, far, z -> runs.massBeyond(z) <= minMass);
        double rounding =
                SampleAccumulator.roundingOf(2 * lower, gram.operator().type().epsilon());
        return new Estimate(
                        lower,
                        lower - rounding,
                        upper + rounding,
                        confidence,
                        gram.operator().products())
                .map(square -> gram.unit() * Math.sqrt(square));
    }
}
