package org.randnla.support.distributed;

import java.lang.foreign.Arena;
import java.util.Objects;
import org.randnla.Matrix;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.random.RandomStream;

/**
 * Yields AW for the broadcast operand W, or AWR⁻¹ if a triangle R is broadcast too. The columns of AW from {@code rank} on
 * are replaced by Gaussian ones, which completes a basis beyond the numerical rank of A.
 */
record ProductPass(int width, int rank, long seed) implements Pass<Pass.NoTotals> {
    /** With no column replaced. */
    static ProductPass of(int width) {
        return new ProductPass(width, width, 0);
    }

    @Override
    public Worker<NoTotals> start(BroadcastData.OffHeap broadcast, Arena arena) {
        Matrix w = Objects.requireNonNull(broadcast.operand());
        Matrix r = broadcast.triangle();
        return new Worker<>() {
            @Override
            public Matrix visit(RowBlock block, Arena scratch) {
                Matrix y = broadcast.operator(block, scratch).times(w, scratch);
                if (rank < width) {
                    RandomStream.of(seed, "distributed completion")
                            .fillGaussian(1, block.positions(), y.columnBlock(rank, width - rank));
                }
                if (r != null) {
                    Dense.divideByUpper(y, r);
                }
                return y;
            }

            @Override
            public NoTotals totals() {
                return NoTotals.NONE;
            }
        };
    }

    @Override
    public NoTotals merge(NoTotals totals, NoTotals other) {
        return totals;
    }

    @Override
    public long totalsSize(int columns) {
        return 0;
    }
}
