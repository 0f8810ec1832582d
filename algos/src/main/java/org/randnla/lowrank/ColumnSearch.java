package org.randnla.lowrank;

import java.lang.foreign.Arena;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Selection;
import org.randnla.support.RunContext;
import org.randnla.support.error.ErrorEstimate;
import org.randnla.support.error.ErrorProbes;
import org.randnla.support.error.TruncationError;
import org.randnla.support.operator.Operators;
import org.randnla.support.operator.Product;

/** Finds column IDs of one matrix: it chooses columns, fits A to them, and exchanges those that make the fit large. */
final class ColumnSearch {
    private static final int FIRST_COUNT = 32;

    /** Each round of exchanges costs a pass over A. Past this many, Z stays small and is no longer quite the best. */
    private static final int MOST_REFITS = 8;

    private final LinearOperator a;
    private final double norm;
    private final RandomizedId.Method method;
    private final RunContext context;
    private final Scratch scratch;
    private @Nullable ErrorProbes probes;

    /** A result in the search's scratch, with a bound of its error. */
    private static final class Draft {
        final int[] indices;
        final Matrix z;
        final double error;
        final double bound;

        Draft(int[] indices, Matrix z, double error, double bound) {
            this.indices = indices;
            this.z = z;
            this.error = error;
            this.bound = bound;
        }
    }

    ColumnSearch(LinearOperator a, RandomizedId.Method method, RunContext context, Scratch scratch) {
        this.a = a;
        this.norm = Operators.normIfStored(a);
        this.method = method;
        this.context = context;
        this.scratch = scratch;
    }

    ColumnId toRank(int rank, Arena arena) {
        int[] chosen = rank == 0 ? new int[0] : ColumnChoice.of(a, rank, method, context).indices;
        context.advance(0.4);
        return finish(interpolate(fit(chosen, 0, scratch), rank, 0, scratch), arena);
    }

    /** Doubles the columns until enough of them meet the tolerance. A failure carries a {@link ColumnId}. */
    ColumnId toTolerance(double tolerance, int maxRank, Arena arena) {
        int most = Math.min(maxRank, Math.min(a.rows(), a.columns()));
        if (most == 0) {
            return toRank(0, arena);
        }
        double rounding = 100 * a.type().epsilon();
        for (int count = Math.min(FIRST_COUNT, most), round = 1; ; count = (int) Math.min(2L * count, most), round++) {
            context.advance(round / (round + 3.0));
            ColumnChoice choice = ColumnChoice.of(a, count, method, context.forStep(round));
            if (choice.optimistic > Math.max(tolerance, rounding) && count < most) {
                continue;
            }
            try (Scratch attempt = Scratch.open()) {
                ColumnFit fit = fit(choice.indices, tolerance, attempt);
                for (int k = TruncationError.firstWithin(fit.bounds(), tolerance);
                        k <= count;
                        k += 1 + (count - k) / 4) {
                    Draft draft = interpolate(fit, k, tolerance, attempt);
                    if (draft.bound <= tolerance) {
                        return finish(draft, arena);
                    }
                }
                if (count == most || (fit.independent() < count && fit.error(count) < rounding)) {
                    ColumnId reached = finish(interpolate(fit, fit.independent(), tolerance, attempt), arena);
                    throw Tolerances.outOfReach(
                            tolerance, reached.rank(), reached.rank() == maxRank, reached.relativeError(), reached);
                }
            }
        }
    }

    private ColumnFit fit(int[] chosen, double tolerance, Scratch room) {
        return new ColumnFit(a, chosen, (q, kept) -> outside(q, kept, tolerance), room);
    }

    private ErrorEstimate outside(Matrix q, double kept, double tolerance) {
        return ErrorEstimate.byPythagoras(norm, kept, tolerance, a.type().epsilon())
                .orElseGet(() -> probes().outside(q));
    }

    private ErrorProbes probes() {
        if (probes == null) {
            probes = new ErrorProbes(a, ErrorProbes.FOR_TOLERANCE, context, scratch);
        }
        return probes;
    }

    private Draft interpolate(ColumnFit first, int rank, double tolerance, Scratch room) {
        ColumnFit fit = first;
        for (int refits = 0; ; refits++) {
            int[] indices = fit.indices(rank);
            Matrix z = fit.coefficients(rank, room);
            if (!MaxVolumeSwaps.shrink(z, indices)) {
                return new Draft(indices, z, fit.error(rank), fit.bounds()[rank]);
            }
            if (refits == MOST_REFITS) {
                ErrorEstimate error = probes().of(new Product(List.of(Selection.columns(a, indices, room), z)));
                double whole = Double.isNaN(norm) ? probes().norm() : norm;
                return new Draft(indices, z, Math.min(1, error.likely() / whole), error.bound() / whole);
            }
            fit = fit(indices, tolerance, room);
        }
    }

    private ColumnId finish(Draft draft, Arena arena) {
        return new ColumnId(
                draft.indices, Selection.columns(a, draft.indices, arena), draft.z.toDense(arena), draft.error);
    }
}
