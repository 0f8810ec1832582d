package org.randnla.hierarchical;

import java.util.OptionalInt;
import org.randnla.Matrix;

/** Reads a block's rank from the pivoted QR of a Gaussian sample of it. */
final class RankEstimator {
    private final int maxRank;
    private double error;
    private boolean hitRankLimit;

    RankEstimator(int maxRank) {
        this.maxRank = maxRank;
    }

    /** The Frobenius error that the next blocks may have. */
    void setAllowedError(double value) {
        error = value;
    }

    boolean hitRankLimit() {
        return hitRankLimit;
    }

    /**
     * The least rank whose estimated error is allowed, or empty if there are too few samples to tell.
     *
     * @param r has R in its upper triangle
     * @param rows the number of rows of the block
     */
    OptionalInt rank(Matrix r, int rows, int samples) {
        int testable = Math.min(Math.min(samples - Compressor.OVERSAMPLING, rows), maxRank);
        int rank = -1;
        double tail = 0;
        for (int k = Math.min(r.rows(), r.columns()); k >= 0 && tail <= error * Math.sqrt(samples); k--) {
            tail = k < Math.min(r.rows(), r.columns())
                    ? Math.hypot(tail, r.block(k, k, 1, r.columns() - k).frobeniusNorm())
                    : 0;
            // A fit of k terms leaves s − k degrees of freedom, and does worse on new samples by 1 + k/(s − k − 1).
            if (k <= testable && tail * Math.sqrt((samples - 1.0) / (samples - k) / (samples - k - 1)) <= error) {
                rank = k;
            }
        }
        if (rank < 0 && testable == maxRank) {
            hitRankLimit = true;
            rank = maxRank;
        }
        return rank < 0 ? OptionalInt.empty() : OptionalInt.of(rank);
    }
}
