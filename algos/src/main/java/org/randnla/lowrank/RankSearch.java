package org.randnla.lowrank;

import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import org.randnla.Blas;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.DenseSvd;
import org.randnla.internal.simd.Norms;
import org.randnla.support.RunContext;
import org.randnla.support.error.ErrorEstimate;
import org.randnla.support.error.ErrorProbes;
import org.randnla.support.error.TruncationError;
import org.randnla.support.krylov.Projection;
import org.randnla.support.krylov.RitzConvergence;
import org.randnla.support.operator.Operators;
import org.randnla.support.operator.Product;

/** One run that grows a projection of A until a truncation of it meets a tolerance at nearly the least rank. */
final class RankSearch {
    /** The rank may exceed what is predicted to be necessary by this factor, which leaves a margin below 1.25. */
    private static final double SLACK = 1.1;

    /** The Ritz values cost size³, so they are looked at only when the bases have grown by this factor. */
    private static final double SPACING = 1.06;

    /** Below this many roundings, an error that no longer falls is rounding. */
    private static final double FLOOR = 100;

    /**
     * What to reach.
     *
     * @param maxRank at most min(m, n)
     */
    record Goal(double tolerance, Norm norm, int maxRank) {}

    private final LinearOperator a;
    private final double normOfA;
    private final Goal goal;
    private final RunContext context;
    private final Scratch scratch;
    private @Nullable ErrorProbes probes;
    private double progress;

    RankSearch(LinearOperator a, double normOfA, Goal goal, RunContext context, Scratch scratch) {
        this.a = a;
        this.normOfA = normOfA;
        this.goal = goal;
        this.context = context;
        this.scratch = scratch;
    }

    /** Whether bases of this size are so large that factoring A whole is better. */
    boolean exhausts(long size) {
        return 2 * size > Math.min(a.rows(), a.columns());
    }

    /**
     * Grows the projection, and returns nothing if it is exhausted first. {@code onCopies} gets the rank and may return
     * a replacement for the projection, if values that are repeated more than {@code block} times may be missing.
     */
    Optional<Svd> run(Projection projection, int block, IntFunction<Optional<Svd>> onCopies, Arena arena) {
        RitzConvergence settling = new RitzConvergence(a.type().epsilon(), normOfA);
        double before = Double.POSITIVE_INFINITY;
        double observed = 0;
        for (int stalls = 0; ; projection.grow(scratch)) {
            Matrix core = projection.core();
            int size = Math.min(core.rows(), core.columns());
            double kept = core.frobeniusNorm();
            ErrorEstimate error = errorOf(projection, kept);
            double relative = TruncationError.relative(error.likely(), kept);
            report(relative);
            stalls = relative < FLOOR * a.type().epsilon() && relative >= 0.9 * before ? stalls + 1 : 0;
            before = relative;
            boolean last = stalls >= 2 || size >= 3L * goal.maxRank() + 4L * block;
            boolean hopeful = goal.norm() == Norm.SPECTRAL || relative <= goal.tolerance();
            if (size > 0 && (last || (hopeful && core.rows() + core.columns() >= SPACING * observed))) {
                observed = (double) core.rows() + core.columns();
                double[] values = DenseSvd.valuesOf(core);
                settling.observe(values, false);
                error = error.with(rounding(size) * kept);
                RankVerdict verdict = RankVerdict.of(values, error, goal.tolerance(), goal.norm(), settling);
                int rank = verdict.sufficient();
                if (rank <= Math.min(size, goal.maxRank())
                        && (last || rank <= SLACK * verdict.necessary())
                        && isConfirmed(projection, verdict, values[0])) {
                    if (rank > 0 && relative > goal.tolerance() / 10 && settling.mayHideCopies(rank, block, 1e-3)) {
                        Optional<Svd> better = onCopies.apply(rank);
                        if (better.isPresent()) {
                            return better;
                        }
                    }
                    return Optional.of(truncated(projection, rank, error, arena));
                }
                if (last) {
                    throw failure(truncated(projection, usefulRank(values), error, arena));
                }
            }
            if (exhausts((long) Math.max(core.rows(), core.columns()) + block)) {
                return Optional.empty();
            }
        }
    }

    private ErrorEstimate errorOf(Projection projection, double kept) {
        double exact = projection.exactError();
        if (!Double.isNaN(exact)) {
            return ErrorEstimate.exact(exact);
        }
        return ErrorEstimate.byPythagoras(
                        normOfA, kept, goal.tolerance(), a.type().epsilon())
                .orElseGet(() -> probes().of(projection.operator()));
    }

    private ErrorProbes probes() {
        if (probes == null) {
            probes = new ErrorProbes(a, ErrorProbes.FOR_TOLERANCE, context, scratch);
        }
        return probes;
    }

    /** A predicted spectral error is put to the test, on the residual itself. */
    private boolean isConfirmed(Projection projection, RankVerdict verdict, double largest) {
        if (!verdict.predicted()) {
            return true;
        }
        try (Scratch trial = Scratch.open()) {
            DenseSvd small = DenseSvd.of(projection.core(), trial);
            Matrix u = small.u().columnBlock(0, verdict.sufficient());
            Matrix taken = u.times(u.adjoint().times(projection.core(), trial), trial);
            if (!Double.isNaN(projection.exactError())) {
                // Updating has already taken the whole projection from A.
                Blas.add(-1, projection.core(), 1, taken);
            }
            Product part = new Product(List.of(
                    projection.leftBasis(), taken, projection.rightBasis().adjoint()));
            return LeadingValue.ofDifference(a, part, context) <= goal.tolerance() * largest;
        }
    }

    private Svd truncated(Projection projection, int rank, ErrorEstimate error, Arena arena) {
        return new SvdProblem(a, rank, normOfA, context).fromProjection(projection, error.likely(), arena);
    }

    /** By LAPACK. Its own rounding counts as error. */
    Svd whole(Arena arena) {
        DenseSvd.checkSize(a.type(), a.rows(), a.columns());
        DenseSvd full = DenseSvd.of(Operators.entriesOf(a, scratch), scratch);
        double[] values = full.values();
        ErrorEstimate error = ErrorEstimate.exact(0).with(rounding(values.length) * Norms.of(values));
        RankVerdict verdict = RankVerdict.of(values, error, goal.tolerance(), goal.norm(), RitzConvergence.NONE);
        boolean met = verdict.sufficient() <= goal.maxRank();
        Svd svd = new SvdProblem(a, met ? verdict.sufficient() : usefulRank(values), normOfA, context)
                .fromWhole(full, error.likely(), arena);
        if (!met) {
            throw failure(svd);
        }
        return svd;
    }

    /** A bound of the relative error that LAPACK's SVD of this order adds, with the products with its vectors. */
    private double rounding(int order) {
        return (8 + 2.5 * Math.sqrt(order)) * a.type().epsilon();
    }

    private int usefulRank(double[] values) {
        return (int) Arrays.stream(values)
                .filter(value -> value > 4 * a.type().epsilon() * values[0])
                .limit(goal.maxRank())
                .count();
    }

    private NotConvergedException failure(Svd reached) {
        return Tolerances.outOfReach(
                goal.tolerance(),
                reached.rank(),
                goal.maxRank() < Math.min(a.rows(), a.columns()) && reached.rank() == goal.maxRank(),
                reached.relativeError(),
                reached);
    }

    private void report(double relative) {
        progress = context.within(0, 0.9).advanceByDigits(relative, goal.tolerance(), progress);
    }
}
