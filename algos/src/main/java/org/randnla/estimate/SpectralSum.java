package org.randnla.estimate;

import java.lang.foreign.Arena;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.randnla.LinearOperator;
import org.randnla.NotConvergedException;
import org.randnla.NotPositiveDefiniteException;
import org.randnla.ProgressListener;
import org.randnla.internal.Checks;
import org.randnla.support.RunContext;
import org.randnla.support.krylov.GaussRadauRule;
import org.randnla.support.krylov.GeneralIntegrand;
import org.randnla.support.krylov.Integrand;
import org.randnla.support.operator.CountingOperator;
import org.randnla.support.operator.Operators;

/**
 * Estimates tr f(A) = Σ f(λⱼ) for a Hermitian operator by stochastic Lanczos quadrature (§6.6), with a confidence
 * interval.
 *
 * {@snippet :
 * Estimate logDet = SpectralSum.tolerance(1e-3).logDeterminant(a);
 * }
 *
 * <p>It is {@link Trace}'s default method on f(A), where each sample is a run of Lanczos. A run continues until its
 * quadrature bias is a tenth of the interval's radius, and the interval is widened by that bias. Memory is a few blocks
 * of up to 64 vectors at any depth, a deflation basis and a preconditioner, each of at most 256 MB by default.
 *
 * <p>A stored matrix that is too ill-conditioned for single precision is copied to double precision. A matrix of order up
 * to 2,048 on which Lanczos meets the default {@link #maxIterations} goes to LAPACK. Settings
 * are immutable and thread-safe; each method returns a new object. All methods that estimate throw
 *
 * <ul>
 *   <li>{@link IllegalArgumentException} if the matrix is not square and Hermitian, or holds or returns NaN or
 *       infinity;
 *   <li>{@link NotConvergedException}, with the {@link Estimate} so far, if a limit or rounding rules out the
 *       tolerance, or if, with a fixed number of samples, {@link #maxIterations} leaves more bias than sampling error;
 *   <li>{@link java.util.concurrent.CancellationException} if the thread is interrupted.
 * </ul>
 */
public final class SpectralSum {
    private static final int AUTOMATIC = -1;
    private static final int FIRST_RANK = 128;

    private final SamplingTarget target;
    private final Probes probes;
    private final int maxIterations;
    private final int nystromRank;
    private final RunContext context;

    private SpectralSum(SamplingTarget target, Probes probes, int maxIterations, int nystromRank, RunContext context) {
        this.target = target;
        this.probes = probes;
        this.maxIterations = maxIterations;
        this.nystromRank = nystromRank;
        this.context = context;
    }

    /** A relative tolerance of 1%, with 95% confidence. */
    public static SpectralSum defaults() {
        return tolerance(SamplingTarget.DEFAULT_TOLERANCE);
    }

    /**
     * Samples until both ends of the interval are within this fraction of the estimate, or the sum is zero to working
     * precision.
     *
     * @param tolerance above 0 and below 1
     */
    public static SpectralSum tolerance(double tolerance) {
        return new SpectralSum(
                SamplingTarget.tolerance(tolerance), Probes.signs(), AUTOMATIC, AUTOMATIC, RunContext.DEFAULT);
    }

    /**
     * Spends this many runs of Lanczos, or n if that is fewer. Each run takes many products.
     *
     * @param samples at least 6
     */
    public static SpectralSum samples(int samples) {
        return new SpectralSum(
                SamplingTarget.budget("samples", samples), Probes.signs(), AUTOMATIC, AUTOMATIC, RunContext.DEFAULT);
    }

    private SpectralSum with(SamplingTarget changed) {
        return new SpectralSum(changed, probes, maxIterations, nystromRank, context);
    }

    /**
     * Also stops once both ends of the interval are within this distance of the estimate, as suits a log-determinant.
     * The default is 0.
     *
     * @throws IllegalArgumentException if it is negative or not finite, or these settings come from {@link #samples}
     */
    public SpectralSum absoluteTolerance(double absoluteTolerance) {
        return with(target.withAbsolute(absoluteTolerance));
    }

    /**
     * The limit on the Lanczos runs that are spent to meet the tolerance. The default is 20,000.
     *
     * @throws IllegalArgumentException if it is below 6, or these settings come from {@link #samples}
     */
    public SpectralSum maxSamples(int maxSamples) {
        return with(target.withLimit("maxSamples", maxSamples));
    }

    /** The kind of interval. The default is {@link Interval#STUDENT}. */
    public SpectralSum interval(Interval interval) {
        return with(target.withInterval(interval));
    }

    /**
     * The confidence level of the interval. The default is 0.95.
     *
     * @param confidence above 0 and below 1
     */
    public SpectralSum confidence(double confidence) {
        return with(target.withConfidence(confidence));
    }

    /** The distribution of the start vectors. The default is {@link Probes#signs}. */
    public SpectralSum probes(Probes probes) {
        return new SpectralSum(target, Objects.requireNonNull(probes, "probes"), maxIterations, nystromRank, context);
    }

    /**
     * The limit on the Lanczos steps in each run. The default is 10,000 for the logarithm and the inverse, and
     * otherwise 500.
     *
     * @param maxIterations at least 2
     */
    public SpectralSum maxIterations(int maxIterations) {
        return new SpectralSum(target, probes, Checks.atLeast("maxIterations", maxIterations, 2), nystromRank, context);
    }

    /**
     * The rank of the Nyström preconditioner for the logarithm and the inverse. By default a matrix that is not sparse,
     * and on which Lanczos converges slowly, gets up to 128, and then up to 512. Whatever the rank, a stored matrix is
     * first scaled by its diagonal, if that varies by a factor of 2 or more.
     *
     * @param rank from 1 to n, or 0 for no preconditioner
     */
    public SpectralSum nystrom(int rank) {
        return new SpectralSum(target, probes, maxIterations, Checks.atLeast("rank", rank, 0), context);
    }

    /** The seed. The default is fixed, so results repeat. */
    public SpectralSum seed(long seed) {
        return new SpectralSum(target, probes, maxIterations, nystromRank, context.withSeed(seed));
    }

    /** Reports after each block of runs. */
    public SpectralSum progress(ProgressListener listener) {
        return new SpectralSum(target, probes, maxIterations, nystromRank, context.withListener(listener));
    }

    /**
     * Estimates log det A, in the natural logarithm. Gauss and Gauss–Radau rules bracket the quadrature bias for any
     * condition number below 1/ε.
     *
     * @param a Hermitian positive definite
     * @throws NotPositiveDefiniteException if A is found to be indefinite, or singular to working precision. In a large
     *     matrix that is ill-conditioned even after preconditioning, an eigenvalue between 0 and −3·10⁻⁴·‖A‖ may go
     *     undetected.
     */
    public Estimate logDeterminant(LinearOperator a) {
        return ofDefinite(a, true);
    }

    /**
     * Estimates tr A⁻¹. Gauss and Gauss–Radau rules bracket the quadrature bias for any condition number below 1/ε.
     *
     * @param a Hermitian positive definite
     * @throws NotPositiveDefiniteException if A is found to be indefinite, or singular to working precision
     */
    public Estimate traceOfInverse(LinearOperator a) {
        return ofDefinite(a, false);
    }

    /**
     * Estimates tr exp A, as {@link #compute} does with {@link Math#exp}.
     *
     * @param a Hermitian, and possibly indefinite
     * @throws IllegalArgumentException if the exponential of an eigenvalue overflows float64
     */
    public Estimate traceOfExponential(LinearOperator a) {
        return compute(a, Math::exp);
    }

    /**
     * Estimates tr f(A). The quadrature bias is estimated from the convergence of the Gauss rule, not bounded, so a
     * narrow feature of f can go undetected.
     *
     * @param a Hermitian, and possibly indefinite
     * @param f finite on the whole interval from the smallest to the largest eigenvalue; it is called on the calling
     *     thread, and perhaps also between that interval and 0, where it may return NaN
     * @throws IllegalArgumentException if f returns NaN or infinity
     */
    public Estimate compute(LinearOperator a, DoubleUnaryOperator f) {
        Integrand integrand =
                new GeneralIntegrand(Objects.requireNonNull(f, "f"), a.type().epsilon());
        return estimate(
                a,
                (counted, _) -> new LanczosQuadrature(
                        counted, SplitPreconditioner.NONE, false, integrand, depthFor(integrand), 0));
    }

    private Estimate ofDefinite(LinearOperator matrix, boolean logarithm) {
        return estimate(matrix, (a, arena) -> {
            GaussRadauRule f = new GaussRadauRule(logarithm, a.type().epsilon());
            SplitPreconditioner preconditioner = SplitPreconditioner.ofDiagonal(matrix);
            if (!preconditioner.isIdentity()) {
                // Heavy rows hide the others from the first test.
                Operators.checkHermitian(preconditioner.precondition(a, 0, arena), context);
            }
            if (nystromRank > 0) {
                preconditioner = preconditioner.withNystrom(a, nystromRank, context, arena);
            }
            int[] ranks = nystromRank != AUTOMATIC || Operators.isSparse(matrix)
                    ? new int[0]
                    : IntStream.of(FIRST_RANK, 4 * FIRST_RANK)
                            .map(rank -> Math.min(rank, Math.min(a.maxBasisSize(), a.rows() / 2)))
                            .filter(rank -> rank >= FIRST_RANK / 4)
                            .distinct()
                            .toArray();
            if (a.rows() > 0) {
                preconditioner = new DefinitenessCheck(a, f, context)
                        .choosePreconditioner(preconditioner, ranks, depthFor(f), arena);
            }
            return new LanczosQuadrature(
                    a, preconditioner, !logarithm, f, depthFor(f), logarithm ? preconditioner.logDeterminant() : 0);
        });
    }

    private int depthFor(Integrand f) {
        return maxIterations == AUTOMATIC ? f.defaultMaxDepth() : maxIterations;
    }

    private Estimate estimate(LinearOperator matrix, BiFunction<CountingOperator, Arena, LanczosQuadrature> form) {
        return new QuadratureDriver(form, target, probes, maxIterations == AUTOMATIC)
                .estimate(CountingOperator.hermitian(matrix, context), context);
    }
}
