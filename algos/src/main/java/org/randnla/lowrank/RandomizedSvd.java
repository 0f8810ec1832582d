package org.randnla.lowrank;

import java.lang.foreign.Arena;
import java.util.Optional;
import java.util.function.Function;
import org.randnla.LinearOperator;
import org.randnla.NotConvergedException;
import org.randnla.ProgressListener;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.DenseSvd;
import org.randnla.sketch.EmbeddingKind;
import org.randnla.support.RankTarget;
import org.randnla.support.RunContext;
import org.randnla.support.krylov.BlockGolubKahan;
import org.randnla.support.krylov.LanczosPlan;
import org.randnla.support.krylov.SvdStoppingRule;
import org.randnla.support.operator.Operators;

/**
 * The randomized singular value decomposition of any operator, in the steps of §11.2.
 *
 * <ol>
 *   <li>Find an orthonormal Q that nearly spans the range of A. {@code BlockGolubKahan} grows it by block Lanczos
 *       (§11.7) and {@code AdaptiveSvd} decides when to stop, unless the caller brings Q from a {@link Rangefinder}.
 *   <li>Form C = Q*A. Lanczos has it already, in its coefficients; {@code SvdProblem.fromRange} takes a product.
 *   <li>Compute the small SVD C = ÛΣV*.
 *   <li>Set U = QÛ, and truncate to rank k. {@code SvdProblem} does steps 3 and 4, and measures the error.
 * </ol>
 *
 * {@snippet :
 * Svd svd = RandomizedSvd.rank(50).seed(7).compute(a, arena);
 * }
 *
 * <p>By default the iteration runs until it has converged, so a slowly decaying spectrum needs no tuning. A pass is one
 * product with a block of at most about k + 16 vectors, and O((m + n)k²) further operations. Extra memory is off the
 * heap: two bases of up to about 5k + 100 vectors, or 7(k + p) with fixed passes or repeated values. If that is
 * min(m, n) or more, LAPACK decomposes a dense copy of A instead.
 *
 * <p>A narrow dense matrix takes two passes instead, through its Gram matrix, unless σₖ is below 10⁻³σ₁. Setting {@link
 * #passes}, {@link #maxPasses} or {@link #embedding} rules that out.
 *
 * <p>Settings are immutable and thread-safe; each method returns a new object, or throws {@link
 * IllegalArgumentException} for a value out of range.
 */
public final class RandomizedSvd {

    private final int rank;
    private final int oversampling;
    private final SvdStoppingRule stopping;
    private final RunContext context;

    private RandomizedSvd(int rank, int oversampling, SvdStoppingRule stopping, RunContext context) {
        this.rank = rank;
        this.oversampling = oversampling;
        this.stopping = stopping;
        this.context = context;
    }

    /** Asks for the leading {@code rank} singular triplets, from 1 to min(m, n). The matrix's own rank may be less. */
    public static RandomizedSvd rank(int rank) {
        return new RandomizedSvd(
                Checks.atLeast("rank", rank, 1), LanczosPlan.OVERSAMPLING, SvdStoppingRule.DEFAULT, RunContext.DEFAULT);
    }

    /**
     * Asks for as many triplets as make ‖A − UΣV*‖ at most {@code tolerance}·‖A‖.
     *
     * @param tolerance above 0 and below 1
     */
    public static ToleranceSvd tolerance(double tolerance) {
        return new ToleranceSvd(new RankTarget.Tolerance(tolerance));
    }

    /**
     * Iterates until the Frobenius error is predicted to be within 1 + {@code accuracy} times the least possible at
     * this rank. This cancels {@link #passes}.
     *
     * @param accuracy above 0 and below 1. The default is 2·10⁻⁴; if it is not set, a stored matrix goes on toward full
     *     accuracy for up to 2·10⁹ flops.
     */
    public RandomizedSvd accuracy(double accuracy) {
        return with(stopping.withAccuracy(accuracy));
    }

    /**
     * Gives up, with a {@link NotConvergedException}, after so many products with A or A*. It has no effect with {@link
     * #passes}.
     *
     * @param maxPasses at least 2; the default is 1,000
     */
    public RandomizedSvd maxPasses(int maxPasses) {
        return with(stopping.withMaxPasses(maxPasses, 2));
    }

    /**
     * Makes this many products with A or A*, each with k + p vectors, and does not test for convergence. Two passes are
     * the basic algorithm of §11.2; 2q + 2 cost as many products as q power steps, and are at least as accurate.
     *
     * @param passes at least 2
     */
    public RandomizedSvd passes(int passes) {
        return with(stopping.withPasses(passes, 2));
    }

    /**
     * The vectors p beyond the rank in a block. It applies with {@link #passes}, and where the default falls back on
     * one wide block, for repeated singular values or a low {@link #maxPasses}.
     *
     * @param oversampling at least 0; the default is 10
     */
    public RandomizedSvd oversampling(int oversampling) {
        return new RandomizedSvd(rank, Checks.atLeast("oversampling", oversampling, 0), stopping, context);
    }

    /** The kind of the first test matrix. The default is Gaussian. */
    public RandomizedSvd embedding(EmbeddingKind kind) {
        return new RandomizedSvd(rank, oversampling, stopping, context.withEmbedding(kind));
    }

    /** The seed of all randomness. The default is fixed, so results repeat. */
    public RandomizedSvd seed(long seed) {
        return new RandomizedSvd(rank, oversampling, stopping, context.withSeed(seed));
    }

    /** Reports after each pass. */
    public RandomizedSvd progress(ProgressListener listener) {
        return new RandomizedSvd(rank, oversampling, stopping, context.withListener(listener));
    }

    RandomizedSvd with(RunContext other) {
        return new RandomizedSvd(rank, oversampling, stopping, other);
    }

    private RandomizedSvd with(SvdStoppingRule rule) {
        return new RandomizedSvd(rank, oversampling, rule, context);
    }

    /**
     * Decomposes A, which is left unchanged.
     *
     * @return U of m×k, k values and V of n×k, in {@code arena}
     * @throws IllegalArgumentException if the rank exceeds min(m, n), A holds or returns NaN or infinity, or the work
     *     needs more memory than is available or than LAPACK can index
     * @throws NotConvergedException with the {@link Svd} so far, if {@link #maxPasses} is reached
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public Svd compute(LinearOperator a, Arena arena) {
        return compute(a, svd -> stopping.failure(svd.passes(), svd.relativeError(), svd), arena);
    }

    /** {@code failure} makes the exception from the SVD so far. */
    Svd compute(LinearOperator a, Function<Svd, NotConvergedException> failure, Arena arena) {
        Checks.rankFits(rank, a.rows(), a.columns());
        context.advance(0);
        Optional<Svd> byGram =
                stopping.limitsPasses() ? Optional.empty() : GramSvd.tryCompute(a, rank, context.within(0, 0), arena);
        Svd svd = byGram.orElseGet(() -> byLanczos(a, failure, arena));
        context.finish();
        return svd;
    }

    private Svd byLanczos(LinearOperator a, Function<Svd, NotConvergedException> failure, Arena arena) {
        LanczosPlan wide = LanczosPlan.withBlock(rank, (long) rank + oversampling);
        LanczosPlan plan = stopping.passes() > 0 ? wide.forPasses(stopping.passes()) : LanczosPlan.adaptive(a, rank);
        if (plan.exhausts(a)) {
            DenseSvd.checkSize(a.type(), a.rows(), a.columns());
        }
        SvdProblem problem = begin(a);
        if (stopping.passes() > 0) {
            return plan.exhausts(a) ? problem.byFullSvd(arena) : afterFixedPasses(problem, plan, arena);
        }
        return new AdaptiveSvd(problem, stopping, failure).compute(plan, wide, arena);
    }

    /**
     * Decomposes QQ*A, for a basis Q that was found for A, in one more pass. The settings for iterating do not apply.
     *
     * @return the truncation to rank k, in {@code arena}, which shares no memory with the range
     * @throws IllegalArgumentException if the rank exceeds n or the columns of Q, Q has other rows or another type than
     *     A, or A holds or returns NaN or infinity
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public Svd compute(LinearOperator a, Range range, Arena arena) {
        Checks.rankFits(rank, range.basis().columns(), a.columns());
        Svd svd = begin(a).fromRange(range.basis(), arena);
        context.finish();
        return svd;
    }

    private SvdProblem begin(LinearOperator a) {
        context.advance(0);
        return new SvdProblem(a, rank, Operators.normIfStored(a), context);
    }

    private Svd afterFixedPasses(SvdProblem problem, LanczosPlan plan, Arena arena) {
        try (Scratch scratch = Scratch.open()) {
            BlockGolubKahan lanczos = new BlockGolubKahan(problem.a(), plan, context, scratch);
            lanczos.passUntil(stopping.passes(), context);
            return problem.fromProjection(lanczos, lanczos.predictedErrors(), arena);
        }
    }
}
