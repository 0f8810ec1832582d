package org.randnla.support.distributed;

import java.lang.foreign.Arena;
import java.util.List;
import org.randnla.Matrix;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.random.RandomStream;

/**
 * Yields AW for a shipped W, and divides it by a triangle R if one is shipped too. The columns from {@code kept} on are
 * Gaussian instead, which completes a basis past the rank of A.
 */
record ProductPass(int width, int kept, long seed) implements Pass {
    /** Plain AW. */
    static ProductPass of(int width) {
        return new ProductPass(width, width, 0);
    }

    @Override
    public Worker start(BroadcastData.Opened shipment, Arena arena) {
        List<Matrix> factors = shipment.matrices();
        return (block, scratch) -> {
            Matrix y = shipment.operator(block, scratch).times(factors.getFirst(), scratch);
            if (kept < width) {
                RandomStream.of(seed, "distributed completion")
                        .fillGaussian(1, block.positions(), y.columnBlock(kept, width - kept));
            }
            if (factors.size() > 1) {
                Dense.divideByUpper(y, factors.getLast());
            }
            return y;
        };
    }

    @Override
    public long totalsSize(int columns) {
        return 0;
    }
}
