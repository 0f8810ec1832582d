package org.randnla.spark;

import java.util.function.BiFunction;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.storage.StorageLevel;
import org.randnla.NotConvergedException;
import org.randnla.ProgressListener;
import org.randnla.internal.Checks;
import org.randnla.support.RunContext;
import org.randnla.support.distributed.DistributedSingleView;
import org.randnla.support.distributed.TallFactors;
import org.randnla.support.distributed.TallMatrix;
import org.randnla.support.distributed.TallSvd;
import org.randnla.support.krylov.LanczosPlan;
import org.randnla.support.krylov.SvdStoppingRule;

/**
 * The randomized singular value decomposition (§11.7) of a {@link SparkMatrix}.
 *
 * {@snippet :
 * DistributedSvd svd = SparkSvd.rank(50).seed(7).compute(SparkMatrix.of(dataset, "features"));
 * }
 *
 * <p>A pass is one Spark job, which multiplies k + p vectors by A and then by A*. The driver holds about 10n(k + p)
 * numbers, off its heap, whatever the number of rows. Settings are immutable and thread-safe; each method returns a new
 * object.
 */
public final class SparkSvd {
    private final int rank;
    private final int oversampling;
    private final SvdStoppingRule stopping;
    private final RunContext context;

    private SparkSvd(int rank, int oversampling, SvdStoppingRule stopping, RunContext context) {
        this.rank = rank;
        this.oversampling = oversampling;
        this.stopping = stopping;
        this.context = context;
    }

    /** Asks for the leading {@code rank} singular triplets, from 1 to min(m, n). The matrix's own rank may be less. */
    public static SparkSvd rank(int rank) {
        return new SparkSvd(
                Checks.atLeast("rank", rank, 1), LanczosPlan.OVERSAMPLING, SvdStoppingRule.DEFAULT, RunContext.DEFAULT);
    }

    /**
     * Iterates until the Frobenius error is predicted to be within this share of the least possible. Each singular value
     * is then within about k times this. The default is 2·10⁻⁴. This cancels {@link #passes}.
     */
    public SparkSvd accuracy(double accuracy) {
        return new SparkSvd(rank, oversampling, stopping.withAccuracy(accuracy), context);
    }

    /** Gives up, with a {@link NotConvergedException}, if the answer has not settled by then. The default is 1,000. */
    public SparkSvd maxPasses(int maxPasses) {
        return new SparkSvd(rank, oversampling, stopping.withMaxPasses(maxPasses, TallSvd.LEAST_PASSES), context);
    }

    /**
     * Makes this many passes, at least 2, and does not test the answer. One more follows where σₖ is below 3·10⁻⁴·σ₁,
     * and one where the error is below 10⁻⁶.
     */
    public SparkSvd passes(int passes) {
        return new SparkSvd(rank, oversampling, stopping.withPasses(passes, TallSvd.LEAST_PASSES), context);
    }

    /** The vectors p beyond the rank in each pass. The default is 10, and k + p is rounded up to a multiple of 8. */
    public SparkSvd oversampling(int oversampling) {
        return new SparkSvd(rank, Checks.atLeast("oversampling", oversampling, 0), stopping, context);
    }

    /** The seed of all randomness. The default is fixed, so results repeat. */
    public SparkSvd seed(long seed) {
        return new SparkSvd(rank, oversampling, stopping, context.withSeed(seed));
    }

    /** Reports between passes, on the calling thread. */
    public SparkSvd progress(ProgressListener listener) {
        return new SparkSvd(rank, oversampling, stopping, context.withListener(listener));
    }

    /**
     * Decomposes A in a few passes.
     *
     * @throws IllegalArgumentException if the rank exceeds min(m, n), or A is empty or has a bad row
     * @throws NotConvergedException with the {@link DistributedSvd} so far, if the limit of passes is met
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public DistributedSvd compute(SparkMatrix a) {
        return compute(
                a,
                TallMatrix.Treatment.AS_GIVEN,
                (tall, factors) -> new DistributedSvd(factors, a.read(tall.columns()), null, context.seed()));
    }

    <T> T compute(SparkMatrix a, TallMatrix.Treatment treatment, BiFunction<TallMatrix, TallFactors, T> result) {
        context.advance(0);
        return a.inPasses(
                a.columns(), rows -> TallSvd.compute(rows, treatment, rank, oversampling, stopping, context, result));
    }

    /**
     * Decomposes A from one view of each row (§15), as {@link org.randnla.lowrank.SingleViewSvd} does with the sizes
     * ℓ = 4k + 8 and s = 4ℓ. Of the settings only the rank, the seed and the listener apply. The m×ℓ range sketch stays
     * in Spark's cache, for U, until {@link DistributedSvd#unpersist}.
     *
     * <p>The test matrices follow the rows' indices if they have any, and otherwise their places in the partitions. So
     * without indices another partitioning acts as another seed.
     *
     * @throws IllegalArgumentException if the rank exceeds min(m, n), or A is empty, has a bad row or repeats an index
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public DistributedSvd computeInOnePass(SparkMatrix a) {
        context.advance(0);
        int columns = a.columns();
        DistributedSingleView view = new DistributedSingleView(columns, rank, context.seed());
        RddPartitions partitions = a.read(columns);
        TallFactors.Recipe recipe = view.recipe();
        JavaRDD<Piece> pieces =
                partitions.pieces(recipe).setName("randnla range sketch").persist(StorageLevel.MEMORY_AND_DISK());
        boolean kept = false;
        try {
            TallFactors factors = view.finish(partitions.sum(pieces, recipe.pass()));
            RddPartitions range = new RddPartitions(RddPartitions.rowsOf(pieces), view.rangeSize());
            if (a.isIndexed()) {
                range.checkPositionsDiffer();
            }
            context.finish();
            kept = true;
            return new DistributedSvd(factors, range, pieces, context.seed());
        } finally {
            if (!kept) {
                Jobs.release(pieces);
            }
        }
    }
}
