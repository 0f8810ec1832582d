package org.randnla.kernel;

import java.lang.foreign.Arena;
import java.util.Objects;
import org.randnla.NotConvergedException;
import org.randnla.NotPositiveDefiniteException;
import org.randnla.ProgressListener;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Selection;
import org.randnla.internal.random.RandomStream;
import org.randnla.support.RankTarget;
import org.randnla.support.RunContext;

/**
 * Approximates a kernel matrix from k of its columns (§19.2).
 *
 * {@snippet :
 * KernelApproximation nystrom = KernelNystrom.rank(1000).compute(Kernel.gaussian(3).matrix(points, arena), arena);
 * }
 *
 * <p>It evaluates about (k + 1)n entries, and takes nk² operations and nk memory. A point whose residual is zero to
 * working precision, such as a repeated one, is never a landmark. Settings are immutable and thread-safe; each method
 * returns a new object.
 */
public final class KernelNystrom {
    static final int BLOCK = 256;

    private static final int MAX_BLOCK = 2048;
    private static final int DEFAULT_MAX_RANK = 4096;
    private static final int FIRST_CAPACITY = 256;

    /** The ways to choose landmarks. */
    public enum Method {
        /**
         * The default: randomly pivoted Cholesky that keeps the third of its draws that are estimated to reduce the
         * trace error most.
         */
        SCREENED,
        /**
         * Randomly pivoted Cholesky (arXiv:2410.03969): each is drawn in proportion to its residual diagonal entry. It
         * has a proved error bound.
         */
        RANDOMLY_PIVOTED,
        /** Uniformly at random (§19.2.4), which misses small clusters. */
        UNIFORM,
        /**
         * The largest residual diagonal entry (§19.2.2), as in pivoted Cholesky. It favours outliers, and often
         * advances by one column at a time.
         */
        GREEDY,
        /** By approximate ridge leverage scores (§19.2.5), which take about twice the time again. */
        RIDGE_LEVERAGE
    }

    private final RankTarget target;
    private final Method method;
    private final int blockSize;
    private final RunContext context;

    private KernelNystrom(RankTarget target, Method method, int blockSize, RunContext context) {
        this.target = target;
        this.method = method;
        this.blockSize = blockSize;
        this.context = context;
    }

    /**
     * Takes this many landmarks, or fewer if the residual vanishes to working precision first.
     *
     * @param rank from 1 to n
     */
    public static KernelNystrom rank(int rank) {
        return new KernelNystrom(new RankTarget.Fixed(rank), Method.SCREENED, BLOCK, RunContext.DEFAULT);
    }

    /**
     * Takes landmarks until tr(K − FF*) is at most this fraction of tr K. Memory peaks at a few times that of F.
     *
     * @param tolerance above 0 and below 1
     */
    public static KernelNystrom tolerance(double tolerance) {
        return new KernelNystrom(
                new RankTarget.Tolerance(tolerance, DEFAULT_MAX_RANK), Method.SCREENED, BLOCK, RunContext.DEFAULT);
    }

    /**
     * The rank at which a search for a tolerance gives up. The default is 4,096.
     *
     * @throws IllegalArgumentException if it is below 1, or these settings come from {@link #rank}
     */
    public KernelNystrom maxRank(int maxRank) {
        if (!(target instanceof RankTarget.Tolerance tolerance)) {
            throw new IllegalArgumentException("maxRank goes with a tolerance, not with a rank");
        }
        return new KernelNystrom(tolerance.withMaxRank(maxRank), method, blockSize, context);
    }

    /** The way to choose landmarks. The default is {@link Method#SCREENED}. */
    public KernelNystrom method(Method method) {
        return new KernelNystrom(target, Objects.requireNonNull(method, "method"), blockSize, context);
    }

    /**
     * How many pivots are proposed at a time. The default is 256.
     *
     * @param blockSize from 1 to 2,048
     */
    public KernelNystrom blockSize(int blockSize) {
        return new KernelNystrom(target, method, Checks.between("blockSize", blockSize, 1, MAX_BLOCK), context);
    }

    /** The seed. The default is fixed, so results repeat. */
    public KernelNystrom seed(long seed) {
        return new KernelNystrom(target, method, blockSize, context.withSeed(seed));
    }

    /** Reports after each block. */
    public KernelNystrom progress(ProgressListener listener) {
        return new KernelNystrom(target, method, blockSize, context.withListener(listener));
    }

    /**
     * Approximates K.
     *
     * @return the n×k factor and a copy of the k landmarks, in {@code arena}
     * @throws IllegalArgumentException if the rank exceeds n, or a formula is not symmetric or not finite
     * @throws NotPositiveDefiniteException if the columns that it evaluates show K to be indefinite
     * @throws NotConvergedException with the {@link KernelApproximation} so far, if the tolerance is not met at
     *     {@link #maxRank}
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public KernelApproximation compute(KernelMatrix k, Arena arena) {
        int maxRank = target.largestRank(k.rows(), k.rows());
        boolean fixed = target instanceof RankTarget.Fixed;
        context.advance(0);
        try (Scratch scratch = Scratch.open()) {
            // A factor of unknown rank grows in scratch memory, and only the final one is copied to the caller's arena.
            int capacity = fixed ? maxRank : Math.min(maxRank, FIRST_CAPACITY);
            PartialCholesky cholesky = new PartialCholesky(k.points, capacity, fixed ? arena : scratch);
            double start = method == Method.RIDGE_LEVERAGE ? 0.6 : 0;
            PivotRule rule = ruleFor(cholesky, capacity, context.within(0, start));
            PivotRule.run(rule, cholesky, target, blockSize, context.within(start, 1));
            KernelApproximation result = new KernelApproximation(
                    cholesky, fixed ? cholesky.factor() : cholesky.factor().toDense(arena), arena);
            if (target instanceof RankTarget.Tolerance wanted && result.relativeError() > wanted.tolerance()) {
                throw wanted.outOfReach("at the rank limit of " + maxRank, "trace", result.relativeError(), result);
            }
            context.finish();
            return result;
        }
    }

    private PivotRule ruleFor(PartialCholesky cholesky, int samples, RunContext part) {
        int n = cholesky.points.size();
        RandomStream stream = part.stream("order");
        return switch (method) {
            case SCREENED -> new ScreenedPivots(cholesky, part);
            case RANDOMLY_PIVOTED -> new RandomPivots(cholesky, part);
            case UNIFORM -> new OrderedPivots(cholesky, stream.cursor().shuffle(Selection.range(0, n), n));
            case GREEDY -> new GreedyPivots(cholesky);
            case RIDGE_LEVERAGE ->
                OrderedPivots.weighted(
                        cholesky, RidgeLeverage.scores(cholesky.points, Math.max(16, samples), part), stream);
        };
    }
}
