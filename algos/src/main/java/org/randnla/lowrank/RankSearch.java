package org.randnla.lowrank;

import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;
import org.randnla.Blas;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.DenseSvd;
import org.randnla.internal.simd.Norms;
import org.randnla.support.RankTarget;
import org.randnla.support.RunContext;
import org.randnla.support.error.ErrorEstimate;
import org.randnla.support.error.ErrorProbes;
import org.randnla.support.error.TruncationError;
import org.randnla.support.error.ValueErrors;
import org.randnla.support.krylov.BlockGolubKahan;
import org.randnla.support.krylov.Projection;
import org.randnla.support.krylov.RitzConvergence;
import org.randnla.support.operator.Operators;
import org.randnla.support.operator.Product;

/** Grows a projection of A until a truncation of it meets a tolerance at nearly the least rank (§12.3, §12.4). */
final class RankSearch {
    /** The rank may exceed what is predicted to be necessary by this factor, which leaves a margin below 1.25. */
    private static final double RANK_SLACK = 1.1;

    /** The Ritz values cost size³, so they are computed only when the bases have grown by this factor. */
    private static final double GROWTH_BETWEEN_TRIALS = 1.06;

    /** Below this multiple of ε, a relative error that no longer falls is put down to rounding. */
    private static final double STALL_EPSILONS = 100;

    /** A step that leaves this fraction of the error, or more, has not reduced it. */
    private static final double STALL_RATIO = 0.9;

    /** So many such steps in a row end the search. */
    private static final int STALLED_STEPS = 2;

    /** The search also ends when the bases hold this multiple of the largest rank, and {@link #EXTRA_BLOCKS} more. */
    private static final long SIZE_OVER_MAX_RANK = 3;

    private static final long EXTRA_BLOCKS = 4;

    /** If the projection's error is this many times below the tolerance, it has missed no value that matters. */
    private static final double NEGLIGIBLE_RESIDUAL = 10;

    /** Missed copies of a repeated value matter if they could lower the error by this fraction. */
    private static final double REPEATED_VALUE_ACCURACY = 1e-3;

    /** Singular values below this multiple of ε·σ₁ are rounding errors. */
    private static final double NUMERICAL_RANK_EPSILONS = 4;

    /**
     * A projection PBV* as it stands.
     *
     * @param size the smaller dimension of B
     * @param norm ‖B‖
     * @param error ‖A − PBV*‖
     */
    private record Measurement(int size, double norm, ErrorEstimate error) {
        double relativeError() {
            return TruncationError.relative(error.likely(), norm);
        }
    }

    private final LinearOperator a;
    private final double normOfA;
    private final RankTarget.Tolerance target;
    private final int maxRank;
    private final Norm norm;
    private final Function<Svd, ?> reached;
    private final RunContext context;
    private final Scratch scratch;
    private @Nullable ErrorProbes probes;
    private double progress;

    /** {@code reached} makes what a failure carries from the best SVD. */
    RankSearch(
            LinearOperator a,
            RankTarget.Tolerance target,
            Norm norm,
            Function<Svd, ?> reached,
            RunContext context,
            Scratch scratch) {
        this.reached = reached;
        this.a = a;
        this.normOfA = Operators.normIfStored(a);
        this.target = target;
        this.maxRank = target.largestRank(a.rows(), a.columns());
        this.norm = norm;
        this.context = context;
        this.scratch = scratch;
    }

    /** Whether bases of this size are so large that a full SVD of A is better. */
    boolean exhausts(long size) {
        return 2 * size > Math.min(a.rows(), a.columns());
    }

    /**
     * Grows the projection by {@code block} vectors at a time, and returns nothing if it {@linkplain #exhausts exhausts}
     * the matrix first.
     *
     * @param onRepeatedValues gets the rank if values that are repeated more than {@code block} times may be missing,
     *     and may return a better result
     */
    Optional<Svd> run(Projection projection, int block, IntFunction<Optional<Svd>> onRepeatedValues, Arena arena) {
        return new Iteration(projection, block, onRepeatedValues).run(arena);
    }

    /** The growth of one projection, with the history of its error and its Ritz values. */
    private final class Iteration {
        private final Projection projection;
        private final int block;
        private final IntFunction<Optional<Svd>> onRepeatedValues;
        private final RitzConvergence convergence = new RitzConvergence(a.type().epsilon(), normOfA);
        private double previousError = Double.POSITIVE_INFINITY;
        private int stalledSteps;
        private double vectorsAtLastTrial;

        Iteration(Projection projection, int block, IntFunction<Optional<Svd>> onRepeatedValues) {
            this.projection = projection;
            this.block = block;
            this.onRepeatedValues = onRepeatedValues;
        }

        Optional<Svd> run(Arena arena) {
            for (; ; projection.grow(scratch)) {
                Measurement current = measure(projection);
                report(current.relativeError());
                boolean last = hasStalled(current.relativeError())
                        || current.size() >= SIZE_OVER_MAX_RANK * maxRank + EXTRA_BLOCKS * block;
                if (current.size() > 0 && (last || isWorthTrying(current))) {
                    Optional<Svd> found = tryTruncation(current, last, arena);
                    if (found.isPresent()) {
                        return found;
                    }
                }
                Matrix core = projection.core();
                if (exhausts((long) Math.max(core.rows(), core.columns()) + block)) {
                    return Optional.empty();
                }
            }
        }

        /** Records the error of a step, and tells whether it has stagnated at the level of rounding. */
        private boolean hasStalled(double relativeError) {
            boolean stalled =
                    relativeError < STALL_EPSILONS * a.type().epsilon() && relativeError >= STALL_RATIO * previousError;
            stalledSteps = stalled ? stalledSteps + 1 : 0;
            previousError = relativeError;
            return stalledSteps >= STALLED_STEPS;
        }

        /** No truncation meets a Frobenius tolerance before the projection itself does. */
        private boolean isWorthTrying(Measurement current) {
            return (norm == Norm.SPECTRAL || current.relativeError() <= target.tolerance())
                    && vectors() >= GROWTH_BETWEEN_TRIALS * vectorsAtLastTrial;
        }

        private double vectors() {
            return (double) projection.core().rows() + projection.core().columns();
        }

        /**
         * The truncation that meets the tolerance, if there is one of nearly the least rank. The {@code last} trial takes
         * any rank within the limit, and throws if there is none.
         */
        private Optional<Svd> tryTruncation(Measurement current, boolean last, Arena arena) {
            vectorsAtLastTrial = vectors();
            double[] values = DenseSvd.valuesOf(projection.core());
            convergence.observe(values, false);
            ErrorEstimate error = current.error().withRounding(rounding(current.size()) * current.norm());
            RankBounds bounds = RankBounds.of(values, error, target.tolerance(), norm, convergence);
            int rank = bounds.sufficient();
            IntToDoubleFunction valueErrors =
                    projection instanceof BlockGolubKahan lanczos ? lanczos.predictedErrors() : ValueErrors.UNKNOWN;
            if (rank <= Math.min(current.size(), maxRank)
                    && (last
                            || (rank <= RANK_SLACK * bounds.necessary()
                                    && haveSettled(values, rank, error, valueErrors)))
                    && isConfirmed(projection, bounds, values[0])) {
                Optional<Svd> better =
                        mayMissRepeatedValues(current, rank) ? onRepeatedValues.apply(rank) : Optional.empty();
                return better.or(() -> Optional.of(truncated(projection, rank, error, valueErrors, arena)));
            }
            if (last) {
                throw failure(truncated(projection, numericalRank(values), error, valueErrors, arena));
            }
            return Optional.empty();
        }

        /** Under a loose tolerance a truncation can be good enough long before its values are. Only Lanczos improves them. */
        private boolean haveSettled(double[] values, int rank, ErrorEstimate error, IntToDoubleFunction valueErrors) {
            return !(projection instanceof BlockGolubKahan)
                    || ValueErrors.reliableInProjection(values, rank, error.likely(), valueErrors) == rank;
        }

        private boolean mayMissRepeatedValues(Measurement current, int rank) {
            return rank > 0
                    && current.relativeError() > target.tolerance() / NEGLIGIBLE_RESIDUAL
                    && convergence.mayMissRepeatedValues(rank, block, REPEATED_VALUE_ACCURACY);
        }
    }

    /** The error comes from the residual if that is stored, else from ‖A‖ if rounding allows, else from probes. */
    private Measurement measure(Projection projection) {
        Matrix core = projection.core();
        double kept = core.frobeniusNorm();
        double exact = projection.exactError();
        ErrorEstimate error = Double.isNaN(exact)
                ? ErrorEstimate.byPythagoras(
                                normOfA, kept, target.tolerance(), a.type().epsilon())
                        .orElseGet(() -> probes().of(projection.operator()))
                : ErrorEstimate.exact(exact);
        return new Measurement(Math.min(core.rows(), core.columns()), kept, error);
    }

    private ErrorProbes probes() {
        if (probes == null) {
            probes = new ErrorProbes(a, ErrorProbes.FOR_TOLERANCE, context, scratch);
        }
        return probes;
    }

    /** Checks a spectral error that is only predicted, by Lanczos on the residual of the truncation. */
    private boolean isConfirmed(Projection projection, RankBounds bounds, double largest) {
        if (!bounds.predicted()) {
            return true;
        }
        try (Scratch trial = Scratch.open()) {
            DenseSvd small = DenseSvd.of(projection.core(), trial);
            Matrix u = small.u().columnBlock(0, bounds.sufficient());
            Matrix truncatedCore = u.times(u.adjoint().times(projection.core(), trial), trial);
            if (!Double.isNaN(projection.exactError())) {
                // Updating has already subtracted the whole projection from A.
                Blas.add(-1, projection.core(), 1, truncatedCore);
            }
            Product subtrahend = new Product(List.of(
                    projection.leftBasis(),
                    truncatedCore,
                    projection.rightBasis().adjoint()));
            return LargestSingularValue.isAtMost(a, subtrahend, target.tolerance() * largest, context);
        }
    }

    /** An error that is far below the tolerance may be too small to follow from ‖A‖, and is then measured again. */
    private Svd truncated(
            Projection projection, int rank, ErrorEstimate error, IntToDoubleFunction valueErrors, Arena arena) {
        SvdProblem problem = new SvdProblem(a, rank, normOfA, context);
        double epsilon = a.type().epsilon();
        double residual = error.likely();
        if (probes == null
                && normOfA > 0
                && Double.isNaN(projection.exactError())
                && !ErrorEstimate.followsFromNorm(residual / normOfA, epsilon)
                && Double.isNaN(
                        TruncationError.fromNorm(normOfA, DenseSvd.valuesOf(projection.core()), rank, epsilon))) {
            residual = probes().of(projection.operator()).likely();
        }
        return problem.fromProjection(projection, residual, valueErrors, arena);
    }

    /** Truncates LAPACK's SVD of A, whose rounding errors count toward the tolerance. */
    Svd byFullSvd(Arena arena) {
        DenseSvd.checkSize(a.type(), a.rows(), a.columns());
        DenseSvd full = DenseSvd.of(Operators.entriesOf(a, scratch), scratch);
        double[] values = full.values();
        ErrorEstimate error = ErrorEstimate.exact(0).withRounding(rounding(values.length) * Norms.of(values));
        RitzConvergence noHistory = new RitzConvergence(a.type().epsilon(), normOfA);
        RankBounds bounds = RankBounds.of(values, error, target.tolerance(), norm, noHistory);
        boolean met = bounds.sufficient() <= maxRank;
        Svd svd = new SvdProblem(a, met ? bounds.sufficient() : numericalRank(values), normOfA, context)
                .fromFullSvd(full, error.likely(), arena);
        if (!met) {
            throw failure(svd);
        }
        return svd;
    }

    /** A bound on the relative error that LAPACK's SVD of this order adds, with the products with its vectors. */
    private double rounding(int order) {
        return (8 + 2.5 * Math.sqrt(order)) * a.type().epsilon();
    }

    private int numericalRank(double[] values) {
        return (int) Arrays.stream(values)
                .filter(value -> value > NUMERICAL_RANK_EPSILONS * a.type().epsilon() * values[0])
                .limit(maxRank)
                .count();
    }

    private NotConvergedException failure(Svd best) {
        boolean limited = maxRank < Math.min(a.rows(), a.columns()) && best.rank() == maxRank;
        double[] values = best.singularValues();
        // The Frobenius error bounds the spectral one, but a spectral tolerance is a fraction of σ₁.
        double ofNorm = norm == Norm.SPECTRAL && values.length > 0 ? Norms.of(values) / values[0] : 1;
        return target.outOfReach(
                a.type(),
                best.rank(),
                limited,
                best.relativeError(),
                ofNorm * best.relativeError(),
                reached.apply(best));
    }

    private void report(double relativeError) {
        progress = context.within(0, 0.9).advanceByDigits(relativeError, target.tolerance(), progress);
    }
}
