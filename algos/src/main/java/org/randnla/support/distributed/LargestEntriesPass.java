package org.randnla.support.distributed;

import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.randnla.Matrix;
import org.randnla.support.operator.OffsetColumns;

/** Finds the largest magnitude in each column, less the offset that the broadcast operand holds for it. */
record LargestEntriesPass() implements Pass<double[]> {
    @Override
    public Worker<double[]> start(BroadcastData.OffHeap broadcast, Arena arena) {
        Matrix offsets = Objects.requireNonNull(broadcast.operand()).transpose();
        double[] largest = new double[broadcast.columns()];
        return new Worker<>() {
            @Override
            public @Nullable Matrix visit(RowBlock block, Arena scratch) {
                merge(largest, OffsetColumns.largestEntries(block.entries(), offsets));
                return null;
            }

            @Override
            public double[] totals() {
                return largest;
            }
        };
    }

    @Override
    public double[] merge(double[] totals, double[] other) {
        Arrays.setAll(totals, j -> Math.max(totals[j], other[j]));
        return totals;
    }

    @Override
    public int width() {
        return 1;
    }

    @Override
    public long totalsSize(int columns) {
        return columns;
    }
}
