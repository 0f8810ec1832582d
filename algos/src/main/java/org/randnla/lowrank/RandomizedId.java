package org.randnla.lowrank;

import java.lang.foreign.Arena;
import java.util.Objects;
import java.util.function.Function;
import org.randnla.LinearOperator;
import org.randnla.NotConvergedException;
import org.randnla.ProgressListener;
import org.randnla.internal.Scratch;
import org.randnla.sketch.EmbeddingKind;
import org.randnla.support.RankTarget;
import org.randnla.support.RunContext;
import org.randnla.support.operator.Operators;

/**
 * Approximations of any operator by its own columns and rows (§13): the three interpolative decompositions, and CUR.
 *
 * {@snippet :
 * ColumnId id = RandomizedId.rank(50).columns(a, arena);
 * }
 *
 * <p>The default takes a sketch and one product with k vectors, and O((m + n)k) memory. An operator that is not stored
 * takes further products to give the chosen columns and the error. A is left unchanged. Settings are immutable and
 * thread-safe; each method returns a new object, or throws {@link IllegalArgumentException} for a value out of range.
 */
public final class RandomizedId {
    /** The ways to choose columns. More may be added. */
    public enum Method {
        /** From a sketch of 2k + 16 rows (§13.4), or from A if it has no more, by Osinsky's rule on the SVD. */
        SKETCH,
        /** Pivoted QR of a dense copy of A (§13.3). */
        PIVOTED_QR,
        /** Pivoted QR of 4k + 16 columns that are drawn uniformly (§13.5). It may miss a column that is like no other. */
        UNIFORM_SAMPLING,
        /** The same, with columns drawn by their leverage scores, from an SVD of four passes. */
        LEVERAGE_SAMPLING
    }

    private final RankTarget target;
    private final Method method;
    private final RunContext context;

    private RandomizedId(RankTarget target, Method method, RunContext context) {
        this.target = target;
        this.method = method;
        this.context = context;
    }

    /** Chooses so many columns or rows, from 1 to min(m, n). The matrix's own rank may be less. */
    public static RandomizedId rank(int rank) {
        return new RandomizedId(new RankTarget.Fixed(rank), Method.SKETCH, RunContext.DEFAULT);
    }

    /**
     * Chooses as many columns or rows as bring the relative Frobenius error within the tolerance: none for a zero
     * matrix, and in general more than the rank of an SVD with that error.
     *
     * @param tolerance above 0 and below 1
     */
    public static RandomizedId tolerance(double tolerance) {
        return new RandomizedId(new RankTarget.Tolerance(tolerance), Method.SKETCH, RunContext.DEFAULT);
    }

    /**
     * Gives up, with a {@link NotConvergedException}, if the tolerance needs a higher rank.
     *
     * @param maxRank at least 1; by default only min(m, n) limits the rank
     * @throws IllegalArgumentException if these settings have a fixed rank
     */
    public RandomizedId maxRank(int maxRank) {
        if (target instanceof RankTarget.Fixed fixed) {
            throw new IllegalArgumentException(
                    "maxRank goes with a tolerance, but the rank is fixed at " + fixed.rank());
        }
        return new RandomizedId(((RankTarget.Tolerance) target).withMaxRank(maxRank), method, context);
    }

    /** How the columns are chosen. The default is {@link Method#SKETCH}. */
    public RandomizedId method(Method method) {
        return new RandomizedId(target, Objects.requireNonNull(method, "method"), context);
    }

    /** The kind of the sketch of {@link Method#SKETCH}; other methods ignore it. The default is sparse signs. */
    public RandomizedId embedding(EmbeddingKind kind) {
        return new RandomizedId(target, method, context.withEmbedding(kind));
    }

    /** The seed of all randomness. The default is fixed, so results repeat. */
    public RandomizedId seed(long seed) {
        return new RandomizedId(target, method, context.withSeed(seed));
    }

    /** Reports between the stages. */
    public RandomizedId progress(ProgressListener listener) {
        return new RandomizedId(target, method, context.withListener(listener));
    }

    /**
     * A ≈ CZ, with k columns of A in C.
     *
     * @return C of m×k and Z of k×n, in {@code arena}
     * @throws IllegalArgumentException if the rank exceeds min(m, n), or A holds or returns NaN or infinity
     * @throws NotConvergedException with the best {@link ColumnId}, if rounding errors or {@link #maxRank} rule out the
     *     tolerance
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public ColumnId columns(LinearOperator a, Arena arena) {
        ColumnIdSearch.Outcome outcome = search(a, target, context, arena);
        return finished(outcome.id(), outcome.meetsTarget());
    }

    /**
     * A ≈ XR, with k rows of A in R.
     *
     * @return X of m×k and R of k×n, in {@code arena}
     * @throws IllegalArgumentException if the rank exceeds min(m, n), or A holds or returns NaN or infinity
     * @throws NotConvergedException with the best {@link RowId}, if rounding errors or {@link #maxRank} rule out the
     *     tolerance
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public RowId rows(LinearOperator a, Arena arena) {
        // Checked on A itself, so that a message gives the caller's shape and positions, and not those of A*.
        int _ = target.largestRank(a.rows(), a.columns());
        Operators.requireFinite(a);
        return derive(a.adjoint(), id -> new RowId(id, arena));
    }

    /**
     * A ≈ X·A[I, J]·Z. The rows I are chosen to interpolate the chosen columns J exactly.
     *
     * @return X of m×k, the k×k core and Z of k×n, in {@code arena}
     * @throws IllegalArgumentException if the rank exceeds min(m, n), or A holds or returns NaN or infinity
     * @throws NotConvergedException with the best {@link TwoSidedId}, if rounding errors or {@link #maxRank} rule out
     *     the tolerance
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public TwoSidedId twoSided(LinearOperator a, Arena arena) {
        return derive(
                a, id -> new TwoSidedId(id.indices(), rowsOf(id, arena), id.z().toDense(arena), id.relativeError()));
    }

    /**
     * A ≈ CUR, with rows and columns that are chosen as by {@link #twoSided}. The same tolerance may take more of them.
     *
     * @return C of m×k, U of k×k and R of k×n, in {@code arena}
     * @throws IllegalArgumentException if the rank exceeds min(m, n), or A holds or returns NaN or infinity
     * @throws NotConvergedException with the best {@link Cur}, if rounding errors or {@link #maxRank} rule out the
     *     tolerance
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public Cur cur(LinearOperator a, Arena arena) {
        if (target instanceof RankTarget.Tolerance tolerance) {
            Cur cur = curWithin(a, tolerance, arena);
            return finished(cur, cur.relativeError() <= tolerance.tolerance());
        }
        try (Scratch scratch = Scratch.open()) {
            ColumnId id = search(a, target, context.within(0, 0.5), scratch).id();
            return finished(Cur.of(a, id, rowsOf(id, scratch).indices(), arena), true);
        }
    }

    /** Projecting on the rows adds to the error, so the column ID gets a tighter tolerance, until the sum meets this one. */
    private Cur curWithin(LinearOperator a, RankTarget.Tolerance overall, Arena arena) {
        double tolerance = overall.tolerance();
        double columnTolerance = tolerance / 2;
        for (int round = 0; ; round++) {
            try (Scratch scratch = Scratch.open()) {
                RunContext stage = context.within(1 - Math.scalb(1.0, -round), 1 - Math.scalb(0.5, -round));
                // A tolerance must be positive, and tightening the least one underflows.
                RankTarget ofColumns =
                        new RankTarget.Tolerance(Math.max(columnTolerance, Double.MIN_VALUE), overall.maxRank());
                ColumnIdSearch.Outcome outcome = search(a, ofColumns, stage, scratch);
                ColumnId id = outcome.id();
                int[] rows = rowsOf(id, scratch).indices();
                double error =
                        outcome.meetsTarget() ? Cur.of(a, id, rows, scratch).relativeError() : 0;
                if (error <= tolerance) {
                    return Cur.of(a, id, rows, arena);
                }
                columnTolerance *= 0.8 * tolerance / error;
            }
        }
    }

    private ColumnIdSearch.Outcome search(LinearOperator a, RankTarget ofColumns, RunContext stage, Arena arena) {
        int rank = ofColumns.largestRank(a.rows(), a.columns());
        stage.advance(0);
        try (Scratch scratch = Scratch.open()) {
            ColumnIdSearch search = new ColumnIdSearch(a, method, stage, scratch);
            return ofColumns instanceof RankTarget.Tolerance tolerance
                    ? search.toTolerance(tolerance, arena)
                    : new ColumnIdSearch.Outcome(search.toRank(rank, arena), true);
        }
    }

    /** Makes another kind of result from the column ID, also for a failure to carry. */
    private <S extends Skeleton> S derive(LinearOperator a, Function<ColumnId, S> conversion) {
        try (Scratch scratch = Scratch.open()) {
            ColumnIdSearch.Outcome outcome = search(a, target, context, scratch);
            return finished(conversion.apply(outcome.id()), outcome.meetsTarget());
        }
    }

    /** The row ID of the k chosen columns, at rank k, which is exact. */
    private RowId rowsOf(ColumnId id, Arena arena) {
        try (Scratch scratch = Scratch.open()) {
            RunContext withoutProgress = RunContext.DEFAULT.withSeed(context.seed());
            return new RowId(
                    new ColumnIdSearch(id.c().adjoint(), Method.PIVOTED_QR, withoutProgress, scratch)
                            .toRank(id.rank(), scratch),
                    arena);
        }
    }

    private <S extends Skeleton> S finished(S result, boolean meetsTarget) {
        if (!meetsTarget && target instanceof RankTarget.Tolerance tolerance) {
            boolean limited =
                    result.rank() == tolerance.maxRank() && result.rank() < Math.min(result.rows(), result.columns());
            double error = result.relativeError();
            throw tolerance.outOfReach(result.type(), result.rank(), limited, error, error, result);
        }
        context.finish();
        return result;
    }
}
