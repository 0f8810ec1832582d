package org.randnla.hierarchical;

import java.lang.foreign.Arena;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.randnla.EntrySource;
import org.randnla.LinearOperator;
import org.randnla.NotConvergedException;
import org.randnla.ProgressListener;
import org.randnla.StoredMatrix;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.SlabAllocator;
import org.randnla.internal.matrix.Selection;
import org.randnla.support.RunContext;
import org.randnla.support.error.ErrorEstimate;

/**
 * Compresses a square matrix whose off-diagonal blocks have low rank, to the HODLR or the HBS format (§20).
 *
 * {@snippet :
 * HierarchicalMatrix h = Compression.tolerance(1e-10).tree(ClusterTree.ofPoints(points)).hbs(a, entries, arena);
 * Matrix x = h.factor(arena).solve(b, arena);
 * }
 *
 * <p>Below, k is the largest rank plus 10, m the largest leaf and L the number of levels. Each method also takes 20
 * products as probes: of the adjoint, of the norm and of the result. A Hermitian matrix is recognized by them, takes half
 * the samples, and gives a Hermitian result. No n×n array is formed unless n ≤ m.
 *
 * <p>Settings are immutable and thread-safe; each method returns a new object. All methods that compress throw
 *
 * <ul>
 *   <li>{@link IllegalArgumentException} if the matrix is not square or does not fit the tree, has NaN or infinity, or
 *       has an adjoint or entries that do not match it;
 *   <li>{@link NotConvergedException}, with the {@link HierarchicalMatrix} so far, if the limit on the rank or rounding
 *       rules out the tolerance;
 *   <li>{@link java.util.concurrent.CancellationException} if the thread is interrupted.
 * </ul>
 *
 * <p>HBS stores O(nk) entries and takes O(nk²) operations beside its products; HODLR takes L times as many of each.
 */
public final class Compression {
    private static final int FIRST_RANK = 22;
    private static final int MOST_ATTEMPTS = 4;

    /** The share of the tolerance that is aimed at, since the check needs room for its own uncertainty. */
    private static final double AIM = 0.5;

    /** 0 if the rank is given. */
    private final double tolerance;

    /** 0 for the default. */
    private final int maxRank;

    private final @Nullable ClusterTree tree;
    private final RunContext context;

    @FunctionalInterface
    private interface Method {
        Compressor start(ProbedOperator subject, Compressor.Ranks ranks, Arena kept);
    }

    private Compression(double tolerance, int maxRank, @Nullable ClusterTree tree, RunContext context) {
        this.tolerance = tolerance;
        this.maxRank = maxRank;
        this.tree = tree;
        this.context = context;
    }

    /** Gives each block this rank, or less if it has less. */
    public static Compression rank(int rank) {
        return new Compression(0, Checks.atLeast("rank", rank, 1), null, RunContext.DEFAULT);
    }

    /** Finds each block's rank, so that the relative Frobenius error of the whole is at most this. */
    public static Compression tolerance(double tolerance) {
        return new Compression(Checks.fraction("tolerance", tolerance), 0, null, RunContext.DEFAULT);
    }

    /**
     * The rank at which a search for a tolerance gives up. The default is n/4, where compression stops paying, but at
     * least 64 and at most 512.
     */
    public Compression maxRank(int maxRank) {
        if (tolerance == 0) {
            throw new IllegalArgumentException("maxRank goes with a tolerance, not with a rank");
        }
        return new Compression(tolerance, Checks.atLeast("maxRank", maxRank, 1), tree, context);
    }

    /** The blocks. The default is {@link ClusterTree#ofRange(int)}. Results are in the caller's order with any tree. */
    public Compression tree(ClusterTree tree) {
        return new Compression(tolerance, maxRank, Objects.requireNonNull(tree, "tree"), context);
    }

    /** The seed. The default is fixed, so results repeat. */
    public Compression seed(long seed) {
        return new Compression(tolerance, maxRank, tree, context.withSeed(seed));
    }

    /** Reports after each level. */
    public Compression progress(ProgressListener listener) {
        return new Compression(tolerance, maxRank, tree, context.withListener(listener));
    }

    /** HODLR by peeling (§20.5), from 4Lk + m products, in O(nk²L²) further time and O(nkL) memory. */
    public HierarchicalMatrix hodlr(LinearOperator a, Arena arena) {
        return compress(a, (subject, ranks, kept) -> new Peeling(subject, ranks, context, kept), arena);
    }

    /**
     * HBS with nested bases, in O(nk²) further time and O(nk) memory. A {@link StoredMatrix} or an {@link EntrySource}
     * lends its entries to {@link #hbs(LinearOperator, EntrySource, Arena)}. Any other operator is compressed from about
     * 2·max(3k, k + m) products alone (Levitt and Martinsson, arXiv:2205.02990).
     */
    public HierarchicalMatrix hbs(LinearOperator a, Arena arena) {
        return switch (a) {
            case StoredMatrix stored ->
                hbs(a, (rows, columns, block) -> Selection.block(stored, rows, columns, block), arena);
            case EntrySource entries -> hbs(a, entries, arena);
            default ->
                compress(
                        a,
                        (subject, ranks, kept) ->
                                new HbsCompressor<>(subject, new BlockNullification(subject), ranks, context, kept),
                        arena);
        };
    }

    /** HBS from 2k products and O(nk) entries (§20.7), which is the fastest way. */
    public HierarchicalMatrix hbs(LinearOperator a, EntrySource entries, Arena arena) {
        Objects.requireNonNull(entries, "entries");
        return compress(
                a,
                (subject, ranks, kept) -> {
                    subject.checkEntries(entries, context);
                    return new HbsCompressor<>(
                            subject, new Skeletonization(subject, entries, kept), ranks, context, kept);
                },
                arena);
    }

    private HierarchicalMatrix compress(LinearOperator a, Method method, Arena arena) {
        int n = Checks.atLeast("the order of the matrix", Checks.square("the matrix", a.rows(), a.columns()), 1);
        ClusterTree blocks = tree != null ? tree : ClusterTree.ofRange(n);
        if (blocks.size() != n) {
            throw new IllegalArgumentException(
                    "the tree has " + blocks.size() + " indices, but the matrix is " + n + "x" + n);
        }
        int most = Math.min(maxRank > 0 ? maxRank : Math.clamp(n / 4, 64, 512), n);
        Compressor.Ranks ranks = new Compressor.Ranks(most, tolerance == 0 ? most : Math.min(most, FIRST_RANK));
        context.advance(0);
        try (Scratch scratch = Scratch.open()) {
            ProbedOperator subject = new ProbedOperator(
                    a, blocks, tolerance > 0 ? tolerance : Math.sqrt(a.type().epsilon()), context, scratch);
            return search(subject, method.start(subject, ranks, new SlabAllocator(scratch)), most, arena);
        }
    }

    /** Tightens the aim until the probes are satisfied. */
    private HierarchicalMatrix search(ProbedOperator subject, Compressor compressor, int most, Arena arena) {
        double allowed = tolerance * subject.norm;
        double aim = AIM * allowed;
        for (int attempt = 1; ; attempt++) {
            try (Scratch scratch = Scratch.open()) {
                Format format = compressor.attempt(
                        aim, context.within(attempt == 1 ? 0 : 0.95, 0.95), new SlabAllocator(scratch));
                ErrorEstimate error = subject.errorOf(format);
                boolean met = tolerance == 0 || error.bound() <= allowed;
                if (met || compressor.metLimit() || aim <= subject.noise || attempt == MOST_ATTEMPTS) {
                    HierarchicalMatrix result = new HierarchicalMatrix(
                            format.copy(new SlabAllocator(arena)), subject.norm, error.likely(), context.seed());
                    if (!met) {
                        throw outOfReach(result, compressor.metLimit(), most);
                    }
                    context.finish();
                    return result;
                }
                aim *= AIM * allowed / error.bound();
            }
        }
    }

    private NotConvergedException outOfReach(HierarchicalMatrix result, boolean limited, int most) {
        return new NotConvergedException(
                String.format(
                        Locale.ROOT,
                        "the tolerance %.2e is out of reach: %s, and the relative Frobenius error is %.2e",
                        tolerance,
                        limited ? "the matrix does not compress within the rank limit of " + most : "rounding sets in",
                        result.relativeError()),
                result);
    }
}
