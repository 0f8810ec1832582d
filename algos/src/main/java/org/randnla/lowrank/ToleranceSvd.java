package org.randnla.lowrank;

import java.lang.foreign.Arena;
import java.util.Objects;
import java.util.Optional;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.ProgressListener;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.sketch.EmbeddingKind;
import org.randnla.support.RunContext;
import org.randnla.support.krylov.BlockGolubKahan;
import org.randnla.support.krylov.LanczosPlan;
import org.randnla.support.operator.Operators;

/**
 * The randomized SVD to a tolerance (§12.3, §12.4), from {@link RandomizedSvd#tolerance}. Its U is the basis that an
 * adaptive rangefinder gives, trimmed to at most 1.25 times the least rank that would do. That rank may be 0.
 *
 * <p>The Frobenius error of a stored matrix is exact down to about 50√ε. Below that, and for other operators, it is
 * bounded by probes, which fail about once in 10⁵ times at worst. Extra memory is O((m + n)k). Settings are immutable
 * and thread-safe; each method returns a new object.
 *
 * <p>It costs about as much as {@link RandomizedSvd} does at the rank that it finds.
 */
public final class ToleranceSvd {
    private static final int DENSE_BLOCK = 32;
    private static final int SPARSE_BLOCK = 16;

    /**
     * How the bases grow.
     *
     * @param block 0 for the default
     * @param powerSteps those of the incremental rangefinder, or -1 for block Lanczos
     */
    private record Growth(int block, int powerSteps) {}

    private final RankSearch.Goal goal;
    private final Growth growth;
    private final RunContext context;

    ToleranceSvd(double tolerance) {
        this(
                new RankSearch.Goal(Checks.fraction("tolerance", tolerance), Norm.FROBENIUS, Integer.MAX_VALUE),
                new Growth(0, -1),
                RunContext.DEFAULT);
    }

    private ToleranceSvd(RankSearch.Goal goal, Growth growth, RunContext context) {
        this.goal = goal;
        this.growth = growth;
        this.context = context;
    }

    /** The norm of the error and of A in the tolerance. The default is Frobenius, which results report either way. */
    public ToleranceSvd norm(Norm norm) {
        return new ToleranceSvd(
                new RankSearch.Goal(goal.tolerance(), Objects.requireNonNull(norm, "norm"), goal.maxRank()),
                growth,
                context);
    }

    /** Gives up if the tolerance needs more. By default only memory limits the rank. */
    public ToleranceSvd maxRank(int maxRank) {
        return new ToleranceSvd(
                new RankSearch.Goal(goal.tolerance(), goal.norm(), Checks.atLeast("maxRank", maxRank, 1)),
                growth,
                context);
    }

    /** The vectors in one product. The default is 32, or 16 for a sparse matrix. */
    public ToleranceSvd blockSize(int blockSize) {
        return new ToleranceSvd(
                goal, new Growth(Checks.atLeast("blockSize", blockSize, 1), growth.powerSteps()), context);
    }

    /**
     * Grows by the incremental rangefinder of §12.4, with fresh samples and so many power steps for each block. The
     * default, block Lanczos, takes fewer products.
     */
    public ToleranceSvd incremental(int powerSteps) {
        return new ToleranceSvd(
                goal, new Growth(growth.block(), Checks.between("powerSteps", powerSteps, 0, 1000)), context);
    }

    /** The kind of the test matrices. The default is Gaussian. The probes that certify the result always are (§12.2). */
    public ToleranceSvd embedding(EmbeddingKind kind) {
        return new ToleranceSvd(goal, growth, context.withEmbedding(kind));
    }

    /** The seed of all randomness. The default is fixed, so results repeat. */
    public ToleranceSvd seed(long seed) {
        return new ToleranceSvd(goal, growth, context.withSeed(seed));
    }

    /** Reports after each block. */
    public ToleranceSvd progress(ProgressListener listener) {
        return new ToleranceSvd(goal, growth, context.withListener(listener));
    }

    ToleranceSvd with(RunContext shared) {
        return new ToleranceSvd(goal, growth, shared);
    }

    /**
     * Decomposes A into {@code arena}.
     *
     * @throws IllegalArgumentException if A holds or returns NaN or infinity
     * @throws NotConvergedException with the best {@link Svd}, if rounding or the limit on the rank is in the way
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public Svd compute(LinearOperator a, Arena arena) {
        return run(a, false, arena);
    }

    /**
     * As {@link #compute}, by the incremental rangefinder with updating (§12.4), with one power step unless {@link
     * #incremental} says otherwise. A's memory holds the residual, so the Frobenius error is exact at any size, and A is
     * lost.
     */
    public Svd computeInPlace(Matrix a, Arena arena) {
        if (a.isReadOnly()) {
            throw new IllegalArgumentException("work in place needs a writable matrix, but got a read-only " + a);
        }
        return run(a, true, arena);
    }

    private Svd run(LinearOperator a, boolean updating, Arena arena) {
        context.advance(0);
        RankSearch.Goal fitted = new RankSearch.Goal(
                goal.tolerance(), goal.norm(), Math.min(goal.maxRank(), Math.min(a.rows(), a.columns())));
        int block = growth.block() > 0 ? growth.block() : Operators.isSparse(a) ? SPARSE_BLOCK : DENSE_BLOCK;
        try (Scratch scratch = Scratch.open()) {
            RankSearch search = new RankSearch(a, Operators.normIfStored(a), fitted, context, scratch);
            Optional<Svd> found = updating || growth.powerSteps() >= 0
                    ? incrementally(a, updating, block, search, arena)
                    : byLanczos(a, block, true, search, arena);
            Svd svd = found.orElseGet(() -> search.whole(arena));
            context.finish();
            return svd;
        }
    }

    private Optional<Svd> incrementally(LinearOperator a, boolean updating, int block, RankSearch search, Arena arena) {
        if (search.exhausts(2L * block)) {
            return Optional.empty();
        }
        try (Scratch scratch = Scratch.open()) {
            IncrementalRange range = new IncrementalRange(
                    a, updating, block, growth.powerSteps() < 0 ? 1 : growth.powerSteps(), context, scratch);
            Optional<Svd> found = search.run(range, block, _ -> Optional.empty(), arena);
            if (found.isEmpty()) {
                range.restore();
            }
            return found;
        }
    }

    /** A Krylov space holds only a block of copies of a repeated value, so it may be run again with a wider one. */
    private Optional<Svd> byLanczos(LinearOperator a, int block, boolean mayWiden, RankSearch search, Arena arena) {
        if (search.exhausts(2L * block)) {
            return Optional.empty();
        }
        try (Scratch scratch = Scratch.open()) {
            BlockGolubKahan lanczos = new BlockGolubKahan(a, new LanczosPlan(block, 0, 4 * block), context, scratch);
            lanczos.pass();
            return search.run(
                    lanczos,
                    block,
                    rank -> mayWiden
                            ? byLanczos(a, rank + block, false, search, arena)
                                    .or(() -> Optional.of(search.whole(arena)))
                            : Optional.empty(),
                    arena);
        }
    }
}
