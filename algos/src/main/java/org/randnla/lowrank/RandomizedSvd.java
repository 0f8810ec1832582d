package org.randnla.lowrank;

import java.lang.foreign.Arena;
import org.randnla.LinearOperator;
import org.randnla.NotConvergedException;
import org.randnla.ProgressListener;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.DenseSvd;
import org.randnla.sketch.EmbeddingKind;
import org.randnla.support.RunContext;
import org.randnla.support.krylov.BlockGolubKahan;
import org.randnla.support.krylov.LanczosPlan;
import org.randnla.support.krylov.SvdStoppingRule;
import org.randnla.support.operator.Operators;

/**
 * The randomized singular value decomposition (§11.2) of any operator.
 *
 * {@snippet :
 * Svd svd = RandomizedSvd.rank(50).seed(7).compute(a, arena);
 * }
 *
 * <p>By default, block Lanczos (§11.7) runs until the answer has settled, so a slowly decaying spectrum needs no tuning.
 * A matrix hardly larger than the rank goes to LAPACK whole. Extra memory is O((m + n)k), off the heap, and A is never
 * changed. Settings are immutable and thread-safe; each method returns a new object.
 *
 * <p>Each pass is one product with a block of at most about k + 16 vectors, and O((m + n)k²) further operations.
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

    /** Asks for as many triplets as bring the error within this share of ‖A‖. */
    public static ToleranceSvd tolerance(double tolerance) {
        return new ToleranceSvd(tolerance);
    }

    /**
     * Iterates until the Frobenius error is predicted to be within this share of the least possible. The default is
     * 2·10⁻⁴, and tighter where more passes cost next to nothing. This cancels {@link #passes}.
     */
    public RandomizedSvd accuracy(double accuracy) {
        return with(stopping.withAccuracy(accuracy));
    }

    /** Gives up, with a {@link NotConvergedException}, if the answer has not settled by then. The default is 1,000. */
    public RandomizedSvd maxPasses(int maxPasses) {
        return with(stopping.withMaxPasses(maxPasses, 2));
    }

    /**
     * Makes this many products with A or A*, each with k + p vectors, and does not test the answer. Two passes are the
     * basic algorithm of §11.2; 2q + 2 cost as many products as q power steps, and are at least as accurate.
     */
    public RandomizedSvd passes(int passes) {
        return with(stopping.withPasses(passes, 2));
    }

    /** The vectors p beyond the rank in a block that spans the rank, as with {@link #passes}. The default is 10. */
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

    RandomizedSvd with(RunContext shared) {
        return new RandomizedSvd(rank, oversampling, stopping, shared);
    }

    private RandomizedSvd with(SvdStoppingRule rule) {
        return new RandomizedSvd(rank, oversampling, rule, context);
    }

    /**
     * Decomposes A into {@code arena}.
     *
     * @throws IllegalArgumentException if the rank exceeds min(m, n), or A holds or returns NaN or infinity
     * @throws NotConvergedException with the {@link Svd} so far, if the limit of passes is met
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public Svd compute(LinearOperator a, Arena arena) {
        Checks.rankFits(rank, a.rows(), a.columns());
        LanczosPlan wide = LanczosPlan.withBlock(rank, (long) rank + oversampling);
        LanczosPlan plan = stopping.passes() > 0 ? wide.forPasses(stopping.passes()) : LanczosPlan.adaptive(a, rank);
        if (plan.exhausts(a)) {
            DenseSvd.checkSize(a.type(), a.rows(), a.columns());
        }
        SvdProblem problem = begin(a);
        Svd svd;
        if (stopping.passes() > 0) {
            svd = plan.exhausts(a) ? problem.whole(arena) : afterFixedPasses(problem, plan, arena);
        } else {
            svd = new AdaptiveSvd(problem, stopping).compute(plan, wide, arena);
        }
        context.finish();
        return svd;
    }

    /** Decomposes A within a range that was found for it, in one more pass. The settings for iterating do not apply. */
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
            return problem.fromProjection(lanczos, arena);
        }
    }
}
