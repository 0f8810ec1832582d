package org.randnla.estimate;

import java.util.Objects;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.randnla.LinearOperator;
import org.randnla.NotConvergedException;
import org.randnla.NotPositiveDefiniteException;
import org.randnla.ProgressListener;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.support.RunContext;
import org.randnla.support.krylov.GaussRadauRule;
import org.randnla.support.krylov.GeneralIntegrand;
import org.randnla.support.krylov.Integrand;
import org.randnla.support.operator.CountingOperator;
import org.randnla.support.operator.Operators;

/**
 * Estimates tr f(A) = Σ f(λⱼ) for a Hermitian operator by stochastic Lanczos quadrature (§6.6), with a confidence interval.
 *
 * {@snippet :
 * Estimate logDet = SpectralSum.tolerance(1e-3).logDeterminant(a);
 * }
 *
 * <p>It is {@link Trace}'s default method on f(A), where each sample is a run of Lanczos. A run goes as deep as keeps its
 * bias to a tenth of the interval, which is widened by that much. Memory is a few blocks of up to 64 vectors at any depth,
 * and two bases of at most 256 MB. Settings are immutable and thread-safe; each method returns a new object. All methods
 * that estimate throw
 *
 * <ul>
 *   <li>{@link IllegalArgumentException} if the matrix is not Hermitian, or holds or returns NaN or infinity;
 *   <li>{@link NotConvergedException}, with the {@link Estimate} so far, if a limit or rounding rules out the tolerance;
 *   <li>{@link java.util.concurrent.CancellationException} if the thread is interrupted.
 * </ul>
 */
public final class SpectralSum {
    private static final int AUTOMATIC = -1;
    private static final int FIRST_RANK = 128;

    private final SamplingTarget goal;
    private final Probes probes;
    private final int maxIterations;
    private final int nystrom;
    private final RunContext context;

    private SpectralSum(SamplingTarget goal, Probes probes, int maxIterations, int nystrom, RunContext context) {
        this.goal = goal;
        this.probes = probes;
        this.maxIterations = maxIterations;
        this.nystrom = nystrom;
        this.context = context;
    }

    /** A tolerance of 1%. */
    public static SpectralSum defaults() {
        return tolerance(SamplingTarget.DEFAULT_TOLERANCE);
    }

    /** Samples until the interval is within this share of the estimate. */
    public static SpectralSum tolerance(double tolerance) {
        return new SpectralSum(
                SamplingTarget.tolerance(tolerance), Probes.signs(), AUTOMATIC, AUTOMATIC, RunContext.DEFAULT);
    }

    /** Spends this many runs of Lanczos, of at least 6. */
    public static SpectralSum samples(int samples) {
        return new SpectralSum(
                SamplingTarget.budget("samples", samples), Probes.signs(), AUTOMATIC, AUTOMATIC, RunContext.DEFAULT);
    }

    private SpectralSum with(SamplingTarget changed) {
        return new SpectralSum(changed, probes, maxIterations, nystrom, context);
    }

    /** Also stops once the interval is within this distance of the estimate, as suits a log-determinant. */
    public SpectralSum absoluteTolerance(double absoluteTolerance) {
        return with(goal.withAbsolute(absoluteTolerance));
    }

    /** Gives up on the tolerance after so many runs. The default is 20,000. */
    public SpectralSum maxSamples(int maxSamples) {
        return with(goal.withLimit("maxSamples", maxSamples));
    }

    /** The kind of interval. The default is Student's. */
    public SpectralSum interval(Interval interval) {
        return with(goal.withInterval(interval));
    }

    /** The interval's level. The default is 0.95. */
    public SpectralSum confidence(double confidence) {
        return with(goal.withConfidence(confidence));
    }

    /** The start vectors. The default is signs. */
    public SpectralSum probes(Probes probes) {
        return new SpectralSum(goal, Objects.requireNonNull(probes, "probes"), maxIterations, nystrom, context);
    }

    /** The most steps in a run. The default is 10,000 for the logarithm and the inverse, and otherwise 500. */
    public SpectralSum maxIterations(int maxIterations) {
        return new SpectralSum(goal, probes, Checks.atLeast("maxIterations", maxIterations, 2), nystrom, context);
    }

    /**
     * The rank of the Nyström preconditioner for the logarithm and the inverse, or 0 for none. By default a matrix that is
     * not sparse and proves slow gets 128, and then 512. A stored matrix is always scaled by its diagonal.
     */
    public SpectralSum nystrom(int rank) {
        return new SpectralSum(goal, probes, maxIterations, Checks.atLeast("rank", rank, 0), context);
    }

    /** The seed. The default is fixed, so results repeat. */
    public SpectralSum seed(long seed) {
        return new SpectralSum(goal, probes, maxIterations, nystrom, context.withSeed(seed));
    }

    /** Reports after each block of runs. */
    public SpectralSum progress(ProgressListener listener) {
        return new SpectralSum(goal, probes, maxIterations, nystrom, context.withListener(listener));
    }

    /**
     * log det A. Its bias is bracketed for any condition number below 1/ε.
     *
     * @throws NotPositiveDefiniteException if A is seen not to be. In a large matrix that is ill-conditioned even after
     *     preconditioning, an eigenvalue between 0 and −3·10⁻⁴·‖A‖ may go unseen.
     */
    public Estimate logDeterminant(LinearOperator a) {
        return ofDefinite(a, true);
    }

    /**
     * tr A⁻¹. Its bias is bracketed for any condition number below 1/ε.
     *
     * @throws NotPositiveDefiniteException if A is not
     */
    public Estimate traceOfInverse(LinearOperator a) {
        return ofDefinite(a, false);
    }

    /** tr exp A. */
    public Estimate traceOfExponential(LinearOperator a) {
        return compute(a, Math::exp);
    }

    /**
     * tr f(A), for an f that is finite from the least to the largest eigenvalue. The bias is judged by how the rule
     * settles, which a narrow feature of f can deceive.
     */
    public Estimate compute(LinearOperator a, DoubleUnaryOperator f) {
        Integrand integrand = new GeneralIntegrand(Objects.requireNonNull(f, "f"));
        return estimate(new Quadrature(
                CountingOperator.hermitian(a, context),
                SplitPreconditioner.NONE,
                false,
                integrand,
                depthFor(integrand),
                0));
    }

    private Estimate ofDefinite(LinearOperator matrix, boolean logarithm) {
        CountingOperator a = CountingOperator.hermitian(matrix, context);
        GaussRadauRule f = new GaussRadauRule(logarithm, a.type().epsilon());
        try (Scratch scratch = Scratch.open()) {
            SplitPreconditioner whitening = SplitPreconditioner.ofDiagonal(matrix);
            if (nystrom > 0) {
                whitening = whitening.withNystrom(a, nystrom, context, scratch);
            }
            int[] ranks = nystrom != AUTOMATIC || Operators.isSparse(matrix)
                    ? new int[0]
                    : IntStream.of(FIRST_RANK, 4 * FIRST_RANK)
                            .map(rank -> Math.min(rank, Math.min(a.roomForBasis(), a.rows() / 2)))
                            .filter(rank -> rank >= FIRST_RANK / 4)
                            .distinct()
                            .toArray();
            if (a.rows() > 0) {
                whitening = new DefinitenessCheck(a, f, context).choose(whitening, ranks, depthFor(f), scratch);
            }
            return estimate(new Quadrature(
                    a, whitening, !logarithm, f, depthFor(f), logarithm ? whitening.logDeterminant() : 0));
        }
    }

    private int depthFor(Integrand f) {
        return maxIterations == AUTOMATIC ? f.mostDepth() : maxIterations;
    }

    private Estimate estimate(Quadrature form) {
        return HutchPlusPlus.estimate(new TraceRun(form, goal, context), probes);
    }
}
