package org.randnla.lowrank;

import java.lang.foreign.Arena;
import java.util.Objects;
import java.util.function.Function;
import org.randnla.LinearOperator;
import org.randnla.NotConvergedException;
import org.randnla.ProgressListener;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.sketch.EmbeddingKind;
import org.randnla.support.RunContext;
import org.randnla.support.operator.Operators;

/**
 * Approximations of any operator by its own columns and rows (§13): the three interpolative decompositions, and CUR.
 *
 * {@snippet :
 * ColumnId id = RandomizedId.rank(50).columns(a, arena);
 * }
 *
 * <p>The default takes a sketch and one product with k vectors, and O((m + n)k) memory. Each method throws {@link
 * IllegalArgumentException} if the rank exceeds min(m, n) or A holds or returns NaN or infinity, and {@link
 * NotConvergedException}, with the best result of its kind, if a tolerance is out of reach. Settings are immutable and
 * thread-safe; each method returns a new object.
 */
public final class RandomizedId {
    /** The ways to choose columns. More may be added. */
    public enum Method {
        /** From a sketch of 2k + 16 rows (§13.4), by Osinsky's rule on its SVD. */
        SKETCH,
        /** Pivoted QR of a dense copy of A (§13.3). */
        PIVOTED_QR,
        /** Pivoted QR of 4k + 16 columns that are drawn uniformly (§13.5). It may miss a column that is like no other. */
        UNIFORM_SAMPLING,
        /** The same, with columns drawn by their leverage, from a rough SVD. */
        LEVERAGE_SAMPLING
    }

    /** The rank, or its limit if there is a tolerance. */
    private final int rank;

    /** 0 for none. */
    private final double tolerance;

    private final Method method;
    private final RunContext context;

    private RandomizedId(int rank, double tolerance, Method method, RunContext context) {
        this.rank = rank;
        this.tolerance = tolerance;
        this.method = method;
        this.context = context;
    }

    /** Chooses so many, from 1 to min(m, n). The matrix's own rank may be less. */
    public static RandomizedId rank(int rank) {
        return new RandomizedId(Checks.atLeast("rank", rank, 1), 0, Method.SKETCH, RunContext.DEFAULT);
    }

    /** Chooses as many as bring the relative Frobenius error within the tolerance. */
    public static RandomizedId tolerance(double tolerance) {
        return new RandomizedId(
                Integer.MAX_VALUE, Checks.fraction("tolerance", tolerance), Method.SKETCH, RunContext.DEFAULT);
    }

    /** Gives up if the tolerance needs more. It cannot go with a fixed rank. */
    public RandomizedId maxRank(int maxRank) {
        if (tolerance == 0) {
            throw new IllegalArgumentException("maxRank goes with a tolerance, but the rank is fixed at " + rank);
        }
        return new RandomizedId(Checks.atLeast("maxRank", maxRank, 1), tolerance, method, context);
    }

    /** The default is {@code SKETCH}. */
    public RandomizedId method(Method method) {
        return new RandomizedId(rank, tolerance, Objects.requireNonNull(method, "method"), context);
    }

    /** The kind of the sketch. The default is sparse signs. */
    public RandomizedId embedding(EmbeddingKind kind) {
        return new RandomizedId(rank, tolerance, method, context.withEmbedding(kind));
    }

    /** The seed of all randomness. The default is fixed, so results repeat. */
    public RandomizedId seed(long seed) {
        return new RandomizedId(rank, tolerance, method, context.withSeed(seed));
    }

    /** Reports between the stages. */
    public RandomizedId progress(ProgressListener listener) {
        return new RandomizedId(rank, tolerance, method, context.withListener(listener));
    }

    /** A ≈ CZ, into {@code arena}. */
    public ColumnId columns(LinearOperator a, Arena arena) {
        ColumnId id = search(a, tolerance, context, arena);
        context.finish();
        return id;
    }

    /** A ≈ XR, into {@code arena}. */
    public RowId rows(LinearOperator a, Arena arena) {
        check(a);
        Operators.requireFinite(a);
        return finished(derive(a.adjoint(), tolerance, context, id -> new RowId(id, arena)));
    }

    /** A ≈ X·A[I, J]·Z, into {@code arena}. The rows are chosen to interpolate the chosen columns exactly. */
    public TwoSidedId twoSided(LinearOperator a, Arena arena) {
        return finished(derive(
                a,
                tolerance,
                context,
                id -> new TwoSidedId(id.indices(), rowsOf(id, arena), id.z().toDense(arena), id.relativeError())));
    }

    /** A ≈ CUR, into {@code arena}, with the rows and columns of {@link #twoSided}. */
    public Cur cur(LinearOperator a, Arena arena) {
        // Projecting on the rows adds to the error, so the columns aim lower, until the sum is within the tolerance.
        double aim = tolerance / 2;
        for (int round = 0; ; round++) {
            try (Scratch scratch = Scratch.open()) {
                RunContext stage = context.within(1 - Math.scalb(1.0, -round), 1 - Math.scalb(0.5, -round));
                ColumnId id;
                boolean last = tolerance == 0;
                try {
                    id = search(a, aim, stage, scratch);
                } catch (NotConvergedException e) {
                    id = e.reached(ColumnId.class);
                    last = true;
                }
                int[] rows = rowsOf(id, scratch).indices();
                double error = last ? 0 : Cur.of(a, id, rows, scratch).relativeError();
                if (error <= tolerance) {
                    Cur cur = Cur.of(a, id, rows, arena);
                    if (tolerance > 0 && cur.relativeError() > tolerance) {
                        throw Tolerances.outOfReach(
                                tolerance, cur.rank(), cur.rank() == rank, cur.relativeError(), cur);
                    }
                    return finished(cur);
                }
                aim *= 0.8 * tolerance / error;
            }
        }
    }

    private void check(LinearOperator a) {
        Checks.rankFits(tolerance == 0 ? rank : 0, a.rows(), a.columns());
    }

    private ColumnId search(LinearOperator a, double aim, RunContext stage, Arena arena) {
        check(a);
        stage.advance(0);
        try (Scratch scratch = Scratch.open()) {
            ColumnSearch search = new ColumnSearch(a, method, stage, scratch);
            return tolerance == 0 ? search.toRank(rank, arena) : search.toTolerance(aim, rank, arena);
        }
    }

    /** Makes another kind of result from the column ID, also from the one that a failure carries. */
    private <S extends Skeleton> S derive(
            LinearOperator a, double aim, RunContext stage, Function<ColumnId, S> conversion) {
        try (Scratch scratch = Scratch.open()) {
            try {
                return conversion.apply(search(a, aim, stage, scratch));
            } catch (NotConvergedException e) {
                throw new NotConvergedException(
                        String.valueOf(e.getMessage()), conversion.apply(e.reached(ColumnId.class)));
            }
        }
    }

    private RowId rowsOf(ColumnId id, Arena arena) {
        try (Scratch scratch = Scratch.open()) {
            RunContext quiet = RunContext.DEFAULT.withSeed(context.seed());
            return new RowId(
                    new ColumnSearch(id.c().adjoint(), Method.PIVOTED_QR, quiet, scratch).toRank(id.rank(), scratch),
                    arena);
        }
    }

    private <S extends Skeleton> S finished(S result) {
        context.finish();
        return result;
    }
}
