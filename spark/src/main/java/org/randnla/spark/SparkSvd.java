package org.randnla.spark;

import java.util.function.BiFunction;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.storage.StorageLevel;
import org.randnla.NotConvergedException;
import org.randnla.ProgressListener;
import org.randnla.internal.Checks;
import org.randnla.support.RunContext;
import org.randnla.support.distributed.DistributedSingleView;
import org.randnla.support.distributed.PreparedPass;
import org.randnla.support.distributed.SingleViewPass;
import org.randnla.support.distributed.TallFactors;
import org.randnla.support.distributed.TallMatrix;
import org.randnla.support.distributed.TallSvd;
import org.randnla.support.distributed.TsqrPass;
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

    /**
     * Asks for the leading singular triplets.
     *
     * @param rank k, from 1 to min(m, n); the upper limit is checked by the computation. The rank of A may be less.
     * @throws IllegalArgumentException if it is below 1
     */
    public static SparkSvd rank(int rank) {
        return new SparkSvd(
                Checks.atLeast("rank", rank, 1), LanczosPlan.OVERSAMPLING, SvdStoppingRule.DEFAULT, RunContext.DEFAULT);
    }

    /**
     * Iterates until the Frobenius error is predicted to exceed the optimal one by at most this fraction. The relative error
     * of each singular value is then at most about k times this. This cancels {@link #passes}.
     *
     * @param accuracy above 0 and below 1; the default is 2·10⁻⁴
     * @throws IllegalArgumentException if it is out of range
     */
    public SparkSvd accuracy(double accuracy) {
        return new SparkSvd(rank, oversampling, stopping.withAccuracy(accuracy), context);
    }

    /**
     * Gives up, with a {@link NotConvergedException}, if the iteration has not converged after this many passes. It has no
     * effect with {@link #passes}, and may be exceeded as that may.
     *
     * @param maxPasses at least 2; the default is 1,000
     * @throws IllegalArgumentException if it is below 2
     */
    public SparkSvd maxPasses(int maxPasses) {
        return new SparkSvd(rank, oversampling, stopping.withMaxPasses(maxPasses, TallSvd.MIN_PASSES), context);
    }

    /**
     * Makes a fixed number of passes, with no test of convergence. One more may follow if σₖ is below 3·10⁻⁴·σ₁, one if the
     * relative error is below about 10⁻⁶, and one if ‖A‖ is outside 10⁻⁶⁰ to 10⁶⁰. A matrix with fewer than k + 3(k + p)
     * columns always takes two.
     *
     * @throws IllegalArgumentException if it is below 2
     */
    public SparkSvd passes(int passes) {
        return new SparkSvd(rank, oversampling, stopping.withPasses(passes, TallSvd.MIN_PASSES), context);
    }

    /**
     * The number p of vectors beyond the rank in each pass. The block size k + p is rounded up to a multiple of 8.
     *
     * @param oversampling at least 0; the default is 10
     * @throws IllegalArgumentException if it is negative
     */
    public SparkSvd oversampling(int oversampling) {
        return new SparkSvd(rank, Checks.atLeast("oversampling", oversampling, 0), stopping, context);
    }

    /** The seed of all randomness. The default is 0, so results repeat up to rounding. */
    public SparkSvd seed(long seed) {
        return new SparkSvd(rank, oversampling, stopping, context.withSeed(seed));
    }

    /** Reports between passes, on the calling thread. */
    public SparkSvd progress(ProgressListener listener) {
        return new SparkSvd(rank, oversampling, stopping, context.withListener(listener));
    }

    /**
     * Decomposes A in a few passes. A matrix with fewer than k + 3(k + p) columns is decomposed exactly, by one QR
     * factorization. The rows are cached as {@link SparkMatrix#storageLevel} says, until the call returns.
     *
     * @return Σ and V on the driver, and a U that is computed from A when it is read
     * @throws IllegalArgumentException if the rank exceeds min(m, n); if A is empty, has a bad row, or has a norm close to
     *     overflow; or if a partial result would exceed 1 GiB
     * @throws NotConvergedException with the {@link DistributedSvd} so far, if {@link #maxPasses} is reached
     * @throws IllegalStateException if the number of rows changes between passes
     * @throws java.util.concurrent.CancellationException if the thread is interrupted, which cancels the running job
     */
    public DistributedSvd compute(SparkMatrix a) {
        return compute(
                a,
                TallMatrix.Preprocessing.NONE,
                (tall, factors) -> new DistributedSvd(factors, a.read(tall.columns()), null, context.seed()));
    }

    <T> T compute(
            SparkMatrix a, TallMatrix.Preprocessing preprocessing, BiFunction<TallMatrix, TallFactors, T> result) {
        context.advance(0);
        return a.inPasses(
                a.columns(),
                rows -> TallSvd.compute(rows, preprocessing, rank, oversampling, stopping, context, result));
    }

    /**
     * Decomposes A from one view of each row (§15), as {@link org.randnla.lowrank.SingleViewSvd} does with the sizes
     * ℓ = min(4k + 8, n) and s = 4ℓ. Of the settings only the rank, the seed and the listener apply. It is less
     * accurate than {@link #compute(SparkMatrix)}, and its singular values may exceed the true ones: see {@link DistributedSvd#reliableValues}.
     *
     * <p>The test matrices follow the rows' indices if they have any, and otherwise their positions in the partitions. So
     * without indices another partitioning acts as another seed. Before the pass, a short job reads the first row, for n.
     *
     * @return an SVD whose m×ℓ range sketch stays in Spark's cache, for U, until {@link DistributedSvd#unpersist}
     * @throws IllegalArgumentException if the rank exceeds min(m, n); if A is empty, has a bad row or repeats an index; or if
     *     the sketches would exceed 1 GiB
     * @throws java.util.concurrent.CancellationException if the thread is interrupted, which cancels the running job
     */
    public DistributedSvd computeInOnePass(SparkMatrix a) {
        context.advance(0);
        int columns = a.columns();
        DistributedSingleView view = new DistributedSingleView(columns, rank, context.seed());
        RddPartitions partitions = a.read(columns);
        PreparedPass<TsqrPass.Totals<SingleViewPass.Totals>> prepared = view.pass();
        JavaRDD<TaskOutput<TsqrPass.Totals<SingleViewPass.Totals>>> outputs =
                partitions.outputs(prepared).setName("randnla range sketch").persist(StorageLevel.MEMORY_AND_DISK());
        boolean kept = false;
        try {
            TallFactors factors = view.finish(partitions.sum(outputs, prepared.pass()));
            RddPartitions range = new RddPartitions(RddPartitions.rowsOf(outputs), view.rangeSize());
            if (a.isIndexed()) {
                range.checkPositionsDiffer();
            }
            context.finish();
            kept = true;
            return new DistributedSvd(factors, range, outputs, context.seed());
        } finally {
            if (!kept) {
                SparkJobs.release(outputs);
            }
        }
    }
}
