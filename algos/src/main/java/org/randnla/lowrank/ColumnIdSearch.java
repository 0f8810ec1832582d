package org.randnla.lowrank;

import java.lang.foreign.Arena;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Selection;
import org.randnla.support.RankTarget;
import org.randnla.support.RunContext;
import org.randnla.support.error.ErrorEstimate;
import org.randnla.support.error.ErrorProbes;
import org.randnla.support.error.TruncationError;
import org.randnla.support.operator.Operators;
import org.randnla.support.operator.Product;

/** Finds column IDs of one matrix: it selects columns, fits A to them, and swaps columns until Z has no large entry. */
final class ColumnIdSearch {
    private static final int FIRST_COUNT = 32;

    /** Each refit after swaps costs a pass over A. After this many, Z is kept: small, but not the least-squares fit. */
    private static final int MAX_REFITS = 8;

    private final LinearOperator a;
    private final double norm;
    private final RandomizedId.Method method;
    private final RunContext context;
    private final Scratch scratch;
    private @Nullable ErrorProbes probes;

    /** A column ID in the search's workspace, with an estimate of its relative error and a bound on it. */
    private static final class Candidate {
        final int[] indices;
        final Matrix z;
        final double error;
        final double bound;

        Candidate(int[] indices, Matrix z, double error, double bound) {
            this.indices = indices;
            this.z = z;
            this.error = error;
            this.bound = bound;
        }
    }

    /** A column ID, which is the best that was found unless it {@code meetsTarget}. */
    record Outcome(ColumnId id, boolean meetsTarget) {}

    ColumnIdSearch(LinearOperator a, RandomizedId.Method method, RunContext context, Scratch scratch) {
        this.a = a;
        this.norm = Operators.normIfStored(a);
        this.method = method;
        this.context = context;
        this.scratch = scratch;
    }

    ColumnId toRank(int rank, Arena arena) {
        int[] chosen = rank == 0 ? new int[0] : ColumnSelection.of(a, rank, method, context).indices;
        context.advance(0.4);
        return finish(interpolate(fit(chosen, 0, scratch), rank, 0, scratch), arena);
    }

    /** Doubles the number of columns until a leading subset meets the tolerance. */
    Outcome toTolerance(RankTarget.Tolerance target, Arena arena) {
        double tolerance = target.tolerance();
        int maxRank = target.largestRank(a.rows(), a.columns());
        if (maxRank == 0) {
            return new Outcome(toRank(0, arena), true);
        }
        double rounding = 100 * a.type().epsilon();
        for (int count = Math.min(FIRST_COUNT, maxRank), round = 1;
                ;
                count = (int) Math.min(2L * count, maxRank), round++) {
            context.advance(round / (round + 3.0));
            ColumnSelection selection = ColumnSelection.of(a, count, method, context.forStep(round));
            if (selection.optimisticError > Math.max(tolerance, rounding) && count < maxRank) {
                continue;
            }
            try (Scratch attempt = Scratch.open()) {
                ColumnFit fit = fit(selection.indices, tolerance, attempt);
                for (int k = TruncationError.firstWithin(fit.bounds(), tolerance);
                        k <= count;
                        k += 1 + (count - k) / 4) {
                    Candidate candidate = interpolate(fit, k, tolerance, attempt);
                    if (candidate.bound <= tolerance) {
                        return new Outcome(finish(remeasured(candidate, attempt), arena), true);
                    }
                }
                if (count == maxRank || (fit.independent() < count && fit.error(count) < rounding)) {
                    return new Outcome(finish(interpolate(fit, fit.independent(), tolerance, attempt), arena), false);
                }
            }
        }
    }

    private ColumnFit fit(int[] chosen, double tolerance, Scratch workspace) {
        return new ColumnFit(a, chosen, (q, kept) -> projectionError(q, kept, tolerance), workspace);
    }

    private ErrorEstimate projectionError(Matrix q, double kept, double tolerance) {
        return ErrorEstimate.byPythagoras(norm, kept, tolerance, a.type().epsilon())
                .orElseGet(() -> probes().ofProjection(q));
    }

    private ErrorProbes probes() {
        if (probes == null) {
            probes = new ErrorProbes(a, ErrorProbes.FOR_TOLERANCE, context, scratch);
        }
        return probes;
    }

    private Candidate interpolate(ColumnFit first, int rank, double tolerance, Scratch workspace) {
        ColumnFit fit = first;
        for (int refits = 0; ; refits++) {
            int[] indices = fit.indices(rank);
            Matrix z = fit.coefficients(rank, workspace);
            if (!MaxVolumeSwaps.boundCoefficients(z, indices)) {
                return new Candidate(indices, z, fit.error(rank), fit.bounds()[rank]);
            }
            if (refits == MAX_REFITS) {
                return byProbes(indices, z, workspace);
            }
            fit = fit(indices, tolerance, workspace);
        }
    }

    /** An error that is far below the tolerance may be too small to follow from ‖A‖, and is then measured again. */
    private Candidate remeasured(Candidate candidate, Scratch workspace) {
        return probes == null
                        && norm > 0
                        && !ErrorEstimate.followsFromNorm(
                                candidate.error, a.type().epsilon())
                ? byProbes(candidate.indices, candidate.z, workspace)
                : candidate;
    }

    private Candidate byProbes(int[] indices, Matrix z, Scratch workspace) {
        ErrorEstimate error = probes().of(new Product(List.of(Selection.columns(a, indices, workspace), z)));
        double normOfA = Double.isNaN(norm) ? probes().norm() : norm;
        return new Candidate(indices, z, Math.min(1, error.likely() / normOfA), error.bound() / normOfA);
    }

    private ColumnId finish(Candidate candidate, Arena arena) {
        return new ColumnId(
                candidate.indices,
                Selection.columns(a, candidate.indices, arena),
                candidate.z.toDense(arena),
                candidate.error);
    }
}
