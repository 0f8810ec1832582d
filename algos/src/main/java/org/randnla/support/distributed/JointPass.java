package org.randnla.support.distributed;

import java.lang.foreign.Arena;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.randnla.Matrix;

/**
 * Two passes in one view of the rows.
 *
 * @param split the number of arrays in the totals of the first, which lead
 */
record JointPass(Pass first, int split, Pass second) implements Pass {
    @Override
    public Worker start(BroadcastData.Opened shipment, Arena arena) {
        Worker one = first.start(shipment, arena);
        Worker other = second.start(shipment, arena);
        return new Worker() {
            @Override
            public @Nullable Matrix visit(RowBlock block, Arena scratch) {
                one.visit(block, scratch);
                return other.visit(block, scratch);
            }

            @Override
            public double[][] totals() {
                return WireArrays.join(one.totals(), other.totals());
            }
        };
    }

    @Override
    public double[][] merge(double[][] totals, double[][] more) {
        return WireArrays.join(
                first.merge(Arrays.copyOf(totals, split), Arrays.copyOf(more, split)),
                second.merge(ofSecond(totals), ofSecond(more)));
    }

    double[][] ofSecond(double[][] totals) {
        return Arrays.copyOfRange(totals, split, totals.length);
    }

    @Override
    public int width() {
        return Math.max(first.width(), second.width());
    }

    @Override
    public long totalsSize(int columns) {
        return first.totalsSize(columns) + second.totalsSize(columns);
    }
}
