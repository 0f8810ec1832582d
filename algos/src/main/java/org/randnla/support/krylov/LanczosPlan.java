package org.randnla.support.krylov;

import org.randnla.LinearOperator;
import org.randnla.support.operator.Operators;

/**
 * The sizes of a block Lanczos run for a given rank.
 *
 * @param block the vectors in one product
 * @param keep the Ritz vectors that survive a restart
 * @param capacity the most vectors in each basis
 */
public record LanczosPlan(int block, int keep, int capacity) {
    /** The default number of vectors beyond the rank in a block that spans it. */
    public static final int OVERSAMPLING = 10;

    /** The sparse kernels take eight columns at a time. */
    private static final int SPARSE_KERNEL_WIDTH = 8;

    /** The kernels of {@code gemm} take up to sixteen. */
    private static final int DENSE_KERNEL_WIDTH = 16;

    /** From this width on, {@code gemm} is near its peak. */
    private static final int DENSE_PEAK_WIDTH = 48;

    /**
     * Narrow blocks reach a given error with fewer vectors, and wide ones multiply each vector faster. A sparse product
     * gains nothing from width, and its cost is soon below that of orthogonalizing.
     */
    public static LanczosPlan adaptive(LinearOperator a, int rank) {
        return withBlock(
                rank,
                Operators.isSparse(a)
                        ? nearestMultiple(rank / 6, SPARSE_KERNEL_WIDTH)
                        : nearestMultiple(
                                Math.max(Math.min(rank / 2, DENSE_PEAK_WIDTH), rank / 4), DENSE_KERNEL_WIDTH));
    }

    private static int nearestMultiple(int value, int width) {
        return Math.max(1, (value + width / 2) / width) * width;
    }

    public static LanczosPlan withBlock(int rank, long block) {
        long keep = rank + Math.max(block, rank / 2);
        return new LanczosPlan(saturated(block), saturated(keep), saturated(keep + Math.max(5 * block, 3L * rank / 2)));
    }

    /** The same plan, with no more capacity than so many passes can fill. */
    public LanczosPlan forPasses(int passes) {
        return new LanczosPlan(block, keep, saturated(Math.min(capacity, Math.ceilDiv(passes, 2) * (long) block)));
    }

    /** Whether the bases could span the whole range, so that a full SVD is both cheaper and exact. */
    public boolean exhausts(LinearOperator a) {
        return capacity >= Math.min(a.rows(), a.columns());
    }

    private static int saturated(long value) {
        return (int) Math.min(value, Integer.MAX_VALUE);
    }
}
