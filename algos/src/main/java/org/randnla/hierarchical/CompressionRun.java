package org.randnla.hierarchical;

import java.lang.foreign.Arena;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.randnla.EntrySource;
import org.randnla.LinearOperator;
import org.randnla.NotConvergedException;
import org.randnla.internal.Scratch;
import org.randnla.internal.SlabAllocator;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Dense;
import org.randnla.support.RankTarget;
import org.randnla.support.RunContext;
import org.randnla.support.error.ErrorEstimate;
import org.randnla.support.operator.TwoSidedScaling;

/**
 * One call of a {@link Compression}. A few heavy rows or columns can meet a Frobenius tolerance by themselves, so such
 * a matrix is equilibrated first, and the tolerance holds for it both as it is and scaled.
 */
final class CompressionRun {
    /** With a tolerance, the first samples are drawn for this rank. */
    private static final int INITIAL_RANK = 22;

    private static final int MAX_ATTEMPTS = 4;

    /** An attempt aims at this fraction of the tolerance, since the error estimate that checks it is uncertain. */
    private static final double SAFETY_FACTOR = 0.5;

    /** The fraction of the progress that the first attempt reports. */
    private static final double FIRST_ATTEMPT = 0.95;

    /** A relative error of this multiple of ε is within reach. */
    private static final double REACHABLE_EPSILONS = 100;

    /** At a fixed rank, a relative error above this leaves no digit. */
    private static final double USELESS_ERROR = 0.1;

    /** What a compressor keeps from one attempt to the next goes into {@code persistent}. */
    @FunctionalInterface
    interface CompressorFactory {
        Compressor create(
                ProbedOperator probed, @Nullable EntrySource entries, Compressor.Ranks ranks, Arena persistent);
    }

    private final LinearOperator a;
    private final @Nullable EntrySource entries;
    private final CompressorFactory factory;
    private final RankTarget target;
    private final int maxRank;
    private final RunContext context;

    /** The caller's, or at a fixed rank what the products must agree to. */
    private final double tolerance;

    private final ProbedOperator original;
    private double progress;

    /** A compression of RAC, with its error as that and as a compression of A. */
    private record Attempt(
            CompressedMatrix compressed,
            TwoSidedScaling scaling,
            double scaledNorm,
            ErrorEstimate scaledError,
            ErrorEstimate error,
            boolean hitRankLimit) {}

    CompressionRun(
            LinearOperator a,
            @Nullable EntrySource entries,
            CompressorFactory factory,
            ClusterTree tree,
            RankTarget target,
            int maxRank,
            RunContext context,
            Scratch scratch) {
        this.a = a;
        this.entries = entries;
        this.factory = factory;
        this.target = target;
        this.maxRank = maxRank;
        this.context = context;
        tolerance = target instanceof RankTarget.Tolerance goal
                ? goal.tolerance()
                : Math.sqrt(a.type().epsilon());
        original = new ProbedOperator(a, tree, tolerance, context, scratch);
        if (entries != null) {
            original.checkEntries(entries, context);
        }
    }

    HierarchicalMatrix compress(Arena arena) {
        TwoSidedScaling scaling = original.seemsBadlyScaled ? TwoSidedScaling.of(a, context) : TwoSidedScaling.NONE;
        if (scaling.isIdentity()) {
            return asItIs(1, arena);
        }
        // The light rows are then noise or do not compress. Products are still accurate, but solves may not be.
        double maxSolutionError = isFixed() ? USELESS_ERROR : Math.sqrt(tolerance);
        return keptHermitian(scaling, arena)
                .or(() -> equilibrated(scaling, arena))
                .orElseGet(() -> asItIs(maxSolutionError, arena));
    }

    /** Scaling the rows would cost the symmetry, so a tolerance that the light rows meet is tried instead. */
    private Optional<HierarchicalMatrix> keptHermitian(TwoSidedScaling scaling, Arena arena) {
        double forLightRows = tolerance / scaling.rowSpread();
        if (!(scaling.isForPenalties()
                && original.hermitian
                && forLightRows * original.norm >= REACHABLE_EPSILONS * original.noise)) {
            return Optional.empty();
        }
        try (Scratch scratch = Scratch.open()) {
            Attempt attempt = attempts(original, TwoSidedScaling.NONE, forLightRows, scratch);
            return isFixed() || meets(attempt, forLightRows)
                    ? Optional.of(result(attempt, 1, arena))
                    : Optional.empty();
        }
    }

    private Optional<HierarchicalMatrix> equilibrated(TwoSidedScaling scaling, Arena arena) {
        try (Scratch scratch = Scratch.open()) {
            ProbedOperator probed =
                    new ProbedOperator(scaling.scaled(a), original.tree, Double.POSITIVE_INFINITY, context, scratch);
            Attempt attempt = attempts(probed, scaling, tolerance, scratch);
            boolean accepted = isFixed()
                    ? attempt.error().likely() <= USELESS_ERROR * original.norm
                    : meets(attempt, tolerance) && !(attempt.hitRankLimit() && excess(attempt, tolerance) > 1);
            return accepted ? Optional.of(result(attempt, 1, arena)) : Optional.empty();
        }
    }

    private HierarchicalMatrix asItIs(double maxSolutionError, Arena arena) {
        try (Scratch scratch = Scratch.open()) {
            Attempt attempt = attempts(original, TwoSidedScaling.NONE, tolerance, scratch);
            HierarchicalMatrix result = result(attempt, maxSolutionError, arena);
            if (!isFixed() && !meets(attempt, tolerance)) {
                throw outOfReach(attempt.hitRankLimit(), result);
            }
            return result;
        }
    }

    /**
     * Compresses to ever smaller errors, until the probes' bounds meet the relative {@code goal} or cannot. A fixed rank
     * takes one attempt at an error of zero, so that only rounding and that rank truncate a block.
     */
    private Attempt attempts(ProbedOperator probed, TwoSidedScaling scaling, double goal, Scratch scratch) {
        Compressor compressor = factory.create(
                probed,
                entries == null || scaling.isIdentity() ? entries : scaled(entries, scaling),
                new Compressor.Ranks(maxRank, isFixed() ? maxRank : Math.min(maxRank, INITIAL_RANK)),
                new SlabAllocator(scratch));
        double aim = isFixed() ? 0 : SAFETY_FACTOR * goal * probed.norm;
        for (int count = 1; ; count++) {
            CompressedMatrix compressed =
                    compressor.attempt(aim, context.within(progress, FIRST_ATTEMPT), new SlabAllocator(scratch));
            progress = FIRST_ATTEMPT;
            ErrorEstimate scaledError = probed.errorOf(compressed.operator());
            ClusterTree tree = probed.tree;
            ErrorEstimate error = scaling.isIdentity()
                    ? scaledError
                    : original.errorOf(tree.toTreeOrder(scaling.unscaled(tree.toCallersOrder(compressed.operator()))));
            Attempt attempt =
                    new Attempt(compressed, scaling, probed.norm, scaledError, error, compressor.hitRankLimit());
            double excess = excess(attempt, goal);
            if (excess <= 1 || attempt.hitRankLimit() || aim <= probed.noise || count == MAX_ATTEMPTS) {
                return attempt;
            }
            aim *= SAFETY_FACTOR / excess;
        }
    }

    private static EntrySource scaled(EntrySource entries, TwoSidedScaling scaling) {
        return (rows, columns, block) -> {
            double[] rowFactors = scaling.rowFactors(rows);
            double[] columnFactors = scaling.columnFactors(columns);
            entries.read(rows, columns, block);
            Dense.scaleRows(rowFactors, block);
            Columns.scale(columnFactors, block);
        };
    }

    private boolean isFixed() {
        return !(target instanceof RankTarget.Tolerance);
    }

    /** Whether it meets the goal as a compression of A. */
    private boolean meets(Attempt attempt, double goal) {
        return attempt.error().bound() <= goal * original.norm;
    }

    /** The larger of the two relative errors' bounds, over the goal. */
    private double excess(Attempt attempt, double goal) {
        return attempt.scaledError().bound() == 0
                ? 0
                : Math.max(
                                attempt.scaledError().bound() / attempt.scaledNorm(),
                                attempt.error().bound() / original.norm)
                        / goal;
    }

    private HierarchicalMatrix result(Attempt attempt, double maxSolutionError, Arena arena) {
        double error = attempt.error().likely();
        return new HierarchicalMatrix(
                attempt.compressed().copy(new SlabAllocator(arena)),
                attempt.scaling(),
                new HierarchicalMatrix.Accuracy(
                        attempt.scaledNorm(),
                        attempt.scaledError().likely(),
                        error == 0 ? 0 : error / original.norm,
                        maxSolutionError),
                context.seed());
    }

    private NotConvergedException outOfReach(boolean hitRankLimit, HierarchicalMatrix reached) {
        return new NotConvergedException(
                String.format(
                        Locale.ROOT,
                        "the tolerance %.2e is out of reach: %s, and the relative Frobenius error is %.2e; %s",
                        tolerance,
                        hitRankLimit
                                ? "the matrix does not compress within the rank limit of " + maxRank
                                : "rounding sets in",
                        reached.relativeError(),
                        hitRankLimit
                                ? "raise that limit, loosen the tolerance, or cluster the rows by their points"
                                : "loosen the tolerance" + (a.type().isSingle() ? ", or use double precision" : "")),
                reached);
    }
}
