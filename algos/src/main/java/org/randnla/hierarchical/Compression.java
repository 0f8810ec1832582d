package org.randnla.hierarchical;

import java.lang.foreign.Arena;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.randnla.EntrySource;
import org.randnla.LinearOperator;
import org.randnla.NotConvergedException;
import org.randnla.ProgressListener;
import org.randnla.StoredMatrix;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Selection;
import org.randnla.support.RankTarget;
import org.randnla.support.RunContext;

/**
 * Compresses a square matrix whose off-diagonal blocks have low rank, to the HODLR or the HBS format (§20).
 *
 * {@snippet :
 * HierarchicalMatrix h = Compression.tolerance(1e-10).tree(ClusterTree.ofPoints(points)).hbs(a, entries, arena);
 * Matrix x = h.factor(arena).solve(b, arena);
 * }
 *
 * <p>Below, n is the order, k the largest rank plus 10, m the size of the largest leaf and L the number of levels. A
 * product is one of A or A* with a vector; they are requested in blocks, on the calling thread. Each method also takes
 * 20 products as probes, which check the adjoint and estimate the norm and the error. They recognize a Hermitian
 * matrix, which takes half the samples and gives a Hermitian result. A itself is not formed unless n ≤ m.
 *
 * <p>If the probes show rows or columns whose norms differ by more than a factor of about 32, the matrix is
 * equilibrated by powers of two first, for some more products. A tolerance then holds both for A and for the
 * scaled matrix, so that heavy rows cannot meet it alone. A Hermitian matrix whose diagonal has penalties too heavy for
 * the working precision is scaled by rows, and its result is Hermitian only to the tolerance.
 *
 * <p>Settings are immutable and thread-safe; each method returns a new object.
 */
public final class Compression {
    private final RankTarget target;

    /** Whether the caller has limited a tolerance's rank. The default limit depends on the order of the matrix. */
    private final boolean maxRankGiven;

    private final @Nullable ClusterTree tree;
    private final RunContext context;

    private Compression(RankTarget target, boolean maxRankGiven, @Nullable ClusterTree tree, RunContext context) {
        this.target = target;
        this.maxRankGiven = maxRankGiven;
        this.tree = tree;
        this.context = context;
    }

    /**
     * Settings that give each off-diagonal block of HODLR, or each basis of HBS, at most this rank. It may exceed n.
     * The result's {@link HierarchicalMatrix#relativeError} says what accuracy that gave, which may be none: above 1,
     * the result is further from A than zero is.
     *
     * @throws IllegalArgumentException if the rank is below 1
     */
    public static Compression rank(int rank) {
        return new Compression(new RankTarget.Fixed(rank), false, null, RunContext.DEFAULT);
    }

    /**
     * Settings that find each block's rank, so that the relative Frobenius error of the whole matrix is at most this,
     * with high probability.
     *
     * @throws IllegalArgumentException unless the tolerance is above 0 and below 1
     */
    public static Compression tolerance(double tolerance) {
        return new Compression(new RankTarget.Tolerance(tolerance), false, null, RunContext.DEFAULT);
    }

    /**
     * The limit on each block's rank under a {@link #tolerance}. The default is n/4, where compression stops paying,
     * but at least 64 and at most 512.
     *
     * @throws IllegalArgumentException if it is below 1, or if these settings have a fixed {@link #rank}
     */
    public Compression maxRank(int maxRank) {
        if (!(target instanceof RankTarget.Tolerance goal)) {
            throw new IllegalArgumentException("maxRank goes with a tolerance, not with a rank");
        }
        return new Compression(goal.withMaxRank(maxRank), true, tree, context);
    }

    /**
     * The partition into blocks, whose size must be n. The default is {@link ClusterTree#ofRange(int)}. Results are in
     * the caller's order with any tree.
     */
    public Compression tree(ClusterTree tree) {
        return new Compression(target, maxRankGiven, Objects.requireNonNull(tree, "tree"), context);
    }

    /**
     * The seed of all randomness, also of that in {@link HierarchicalMatrix#factor}. The default is fixed, so results
     * repeat.
     */
    public Compression seed(long seed) {
        return new Compression(target, maxRankGiven, tree, context.withSeed(seed));
    }

    /** Reports after each level, on the calling thread. The default is no listener. */
    public Compression progress(ProgressListener listener) {
        return new Compression(target, maxRankGiven, tree, context.withListener(listener));
    }

    /**
     * HODLR by peeling (§20.5), from about 4Lk + m products, in O(nk²L²) further time and O(nkL) memory.
     *
     * @param a n×n, of any type; both its product and its adjoint's are used
     * @param arena owns all of the result, which does not refer to the input
     * @throws IllegalArgumentException if A is empty, not square or not of the tree's size, has NaN or infinity, or has
     *     an adjoint that a probe shows not to match it
     * @throws NotConvergedException with the last {@link HierarchicalMatrix}, if the limit on the rank or rounding
     *     rules out the tolerance
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public HierarchicalMatrix hodlr(LinearOperator a, Arena arena) {
        return compress(
                a, null, (probed, _, ranks, persistent) -> new Peeling(probed, ranks, context, persistent), arena);
    }

    /**
     * HBS, which has nested bases, in O(nk²) further time and O(nk) memory. An operator that is a {@link StoredMatrix}
     * or an {@link EntrySource} goes to {@link #hbs(LinearOperator, EntrySource, Arena)} with its own entries. Any
     * other is compressed from about 2·max(3k, k + m) products alone (Levitt and Martinsson, arXiv:2205.02990).
     *
     * @param a n×n, of any type; both its product and its adjoint's are used
     * @param arena owns all of the result, which does not refer to the input
     * @throws IllegalArgumentException if A is empty, not square or not of the tree's size, has NaN or infinity, or has
     *     an adjoint or entries that a probe shows not to match it
     * @throws NotConvergedException with the last {@link HierarchicalMatrix}, if the limit on the rank or rounding
     *     rules out the tolerance
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public HierarchicalMatrix hbs(LinearOperator a, Arena arena) {
        return switch (a) {
            case StoredMatrix stored ->
                hbs(a, (rows, columns, block) -> Selection.block(stored, rows, columns, block), arena);
            case EntrySource entries -> hbs(a, entries, arena);
            default -> compress(a, null, this::hbsCompressor, arena);
        };
    }

    /**
     * HBS from about 2k products and O(n(k + m)) entries (§20.7), in O(nk²) further time and O(nk) memory. It is the
     * fastest method.
     *
     * @param a n×n, of any type; both its product and its adjoint's are used
     * @param entries those of A, by the caller's indices; one random column is compared with a further product
     * @param arena owns all of the result, which does not refer to the input
     * @throws IllegalArgumentException if A is empty, not square or not of the tree's size, has NaN or infinity, or has
     *     an adjoint or entries that a probe shows not to match it
     * @throws NotConvergedException with the last {@link HierarchicalMatrix}, if the limit on the rank or rounding
     *     rules out the tolerance
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public HierarchicalMatrix hbs(LinearOperator a, EntrySource entries, Arena arena) {
        return compress(a, Objects.requireNonNull(entries, "entries"), this::hbsCompressor, arena);
    }

    private Compressor hbsCompressor(
            ProbedOperator probed, @Nullable EntrySource entries, Compressor.Ranks ranks, Arena persistent) {
        return entries == null
                ? new HbsCompressor<>(probed, new BlockNullification(probed), ranks, context, persistent)
                : new HbsCompressor<>(
                        probed, new Skeletonization(probed, entries, persistent), ranks, context, persistent);
    }

    private HierarchicalMatrix compress(
            LinearOperator a, @Nullable EntrySource entries, CompressionRun.CompressorFactory factory, Arena arena) {
        int n = Checks.atLeast("the order of the matrix", Checks.square("the matrix", a.rows(), a.columns()), 1);
        ClusterTree blocks = tree != null ? tree : ClusterTree.ofRange(n);
        if (blocks.size() != n) {
            throw new IllegalArgumentException(
                    "the tree has " + blocks.size() + " indices, but the matrix is " + n + "x" + n);
        }
        context.advance(0);
        HierarchicalMatrix result;
        try (Scratch scratch = Scratch.open()) {
            result = new CompressionRun(a, entries, factory, blocks, target, rankLimit(n), context, scratch)
                    .compress(arena);
        }
        context.finish();
        return result;
    }

    /** The rank that no block exceeds. It is not {@link RankTarget#largestRank}, which refuses a fixed rank above n. */
    private int rankLimit(int n) {
        int limit = switch (target) {
            case RankTarget.Complete _ -> n;
            case RankTarget.Fixed fixed -> fixed.rank();
            case RankTarget.Tolerance goal -> maxRankGiven ? goal.maxRank() : Math.clamp(n / 4, 64, 512);
        };
        return Math.min(limit, n);
    }
}
