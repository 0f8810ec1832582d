package org.randnla.lowrank;

import java.lang.foreign.Arena;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Function;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.ProgressListener;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.sketch.EmbeddingKind;
import org.randnla.support.RankTarget;
import org.randnla.support.RunContext;
import org.randnla.support.krylov.BlockGolubKahan;
import org.randnla.support.krylov.LanczosPlan;
import org.randnla.support.operator.Operators;

/**
 * The randomized SVD to a tolerance (§12.3, §12.4), from {@link RandomizedSvd#tolerance}. Its bases grow until a
 * truncation meets the tolerance at a rank that is predicted to be within 1.25 times the least that would do. The rank
 * is 0 for a zero matrix.
 *
 * <p>The Frobenius error of a stored matrix follows from ‖A‖ down to about 50√ε. Below that, and for other operators,
 * it is bounded by probes, which fail about once in 10⁵ times at worst.
 *
 * <p>It costs about as much as {@link RandomizedSvd} does at the rank that it finds, in O((m + n)k) extra memory. Once
 * the bases reach half of min(m, n), LAPACK decomposes a dense copy of A instead, even if A is sparse.
 *
 * <p>Settings are immutable and thread-safe; each method returns a new object, or throws {@link
 * IllegalArgumentException} for a value out of range.
 */
public final class ToleranceSvd {
    private static final int DENSE_BLOCK = 32;
    private static final int SPARSE_BLOCK = 16;

    private static final int POWER_STEPS_IN_PLACE = 1;

    private final RankTarget.Tolerance target;
    private final Norm norm;
    private final OptionalInt blockSize;

    /** Those of the incremental rangefinder, or empty for block Lanczos. */
    private final OptionalInt powerSteps;

    private final RunContext context;

    ToleranceSvd(RankTarget.Tolerance target) {
        this(target, Norm.FROBENIUS, OptionalInt.empty(), OptionalInt.empty(), RunContext.DEFAULT);
    }

    private ToleranceSvd(
            RankTarget.Tolerance target, Norm norm, OptionalInt blockSize, OptionalInt powerSteps, RunContext context) {
        this.target = target;
        this.norm = norm;
        this.blockSize = blockSize;
        this.powerSteps = powerSteps;
        this.context = context;
    }

    /**
     * The norm of the error and of A in the tolerance. The default is Frobenius, which {@link Svd#relativeError}
     * reports either way. A spectral error that the Frobenius one does not bound is predicted from the Ritz values, and
     * then checked by Lanczos on the residual, which goes on until it is clear of the tolerance or within about 0.1%.
     */
    public ToleranceSvd norm(Norm norm) {
        return new ToleranceSvd(target, Objects.requireNonNull(norm, "norm"), blockSize, powerSteps, context);
    }

    /**
     * Gives up, with a {@link NotConvergedException}, if the tolerance needs a higher rank.
     *
     * @param maxRank at least 1; by default only min(m, n) limits the rank
     */
    public ToleranceSvd maxRank(int maxRank) {
        return new ToleranceSvd(target.withMaxRank(maxRank), norm, blockSize, powerSteps, context);
    }

    /**
     * The vectors in one product.
     *
     * @param blockSize at least 1; the default is 32, or 16 for a sparse matrix
     */
    public ToleranceSvd blockSize(int blockSize) {
        return new ToleranceSvd(
                target, norm, OptionalInt.of(Checks.atLeast("blockSize", blockSize, 1)), powerSteps, context);
    }

    /**
     * Grows the bases by the incremental rangefinder of §12.4, with fresh samples for each block. The default, block
     * Lanczos, takes fewer products.
     *
     * @param powerSteps q, from 0 to 1,000; each block takes 2q + 2 products
     */
    public ToleranceSvd incremental(int powerSteps) {
        return new ToleranceSvd(
                target, norm, blockSize, OptionalInt.of(Checks.between("powerSteps", powerSteps, 0, 1000)), context);
    }

    /** The kind of the test matrices. The default is Gaussian. The probes that certify the result always are (§12.2). */
    public ToleranceSvd embedding(EmbeddingKind kind) {
        return with(context.withEmbedding(kind));
    }

    /** The seed of all randomness. The default is fixed, so results repeat. */
    public ToleranceSvd seed(long seed) {
        return with(context.withSeed(seed));
    }

    /** Reports after each block. */
    public ToleranceSvd progress(ProgressListener listener) {
        return with(context.withListener(listener));
    }

    ToleranceSvd with(RunContext other) {
        return new ToleranceSvd(target, norm, blockSize, powerSteps, other);
    }

    /**
     * Decomposes A, which is left unchanged.
     *
     * @return the decomposition, in {@code arena}; {@link Svd#rank} is the rank that was found
     * @throws IllegalArgumentException if A holds or returns NaN or infinity, or the work needs more memory than is
     *     available or than LAPACK can index
     * @throws NotConvergedException with the best {@link Svd}, if rounding errors or {@link #maxRank} rule out the
     *     tolerance
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public Svd compute(LinearOperator a, Arena arena) {
        return compute(a, svd -> svd, arena);
    }

    /** {@code reached} makes what a failure carries from the SVD so far. */
    Svd compute(LinearOperator a, Function<Svd, ?> reached, Arena arena) {
        return run(a, false, reached, arena);
    }

    /**
     * As {@link #compute}, by the incremental rangefinder with updating (§12.4), with one power step unless {@link
     * #incremental} says otherwise. A's memory holds the residual, so the Frobenius error is computed directly, however
     * small it is.
     *
     * @param a overwritten with unspecified values, also if the call fails
     * @return the decomposition, in {@code arena}, which shares no memory with A
     * @throws IllegalArgumentException if A is read-only, and where {@link #compute} throws it
     * @throws NotConvergedException with the best {@link Svd}, if rounding errors or {@link #maxRank} rule out the
     *     tolerance
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public Svd computeInPlace(Matrix a, Arena arena) {
        if (a.isReadOnly()) {
            throw new IllegalArgumentException("work in place needs a writable matrix, but got a read-only " + a);
        }
        return run(a, true, svd -> svd, arena);
    }

    private Svd run(LinearOperator a, boolean updating, Function<Svd, ?> reached, Arena arena) {
        context.advance(0);
        int block = blockSize.orElse(Operators.isSparse(a) ? SPARSE_BLOCK : DENSE_BLOCK);
        try (Scratch scratch = Scratch.open()) {
            RankSearch search = new RankSearch(a, target, norm, reached, context, scratch);
            Optional<Svd> found = updating || powerSteps.isPresent()
                    ? incrementally(a, updating, block, search, arena)
                    : byLanczos(a, block, true, search, arena);
            Svd svd = found.orElseGet(() -> search.byFullSvd(arena));
            context.finish();
            return svd;
        }
    }

    private Optional<Svd> incrementally(LinearOperator a, boolean updating, int block, RankSearch search, Arena arena) {
        if (search.exhausts(2L * block)) {
            return Optional.empty();
        }
        try (Scratch scratch = Scratch.open()) {
            IncrementalRangefinder range = new IncrementalRangefinder(
                    a, updating, block, powerSteps.orElse(POWER_STEPS_IN_PLACE), context, scratch);
            Optional<Svd> found = search.run(range, block, _ -> Optional.empty(), arena);
            if (found.isEmpty()) {
                range.restore();
            }
            return found;
        }
    }

    /**
     * A block Krylov space holds at most {@code block} copies of a repeated singular value. If more may exist, the run
     * is repeated once, with a block wider than the rank.
     */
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
                                    .or(() -> Optional.of(search.byFullSvd(arena)))
                            : Optional.empty(),
                    arena);
        }
    }
}
