package org.randnla.support.distributed;

import static org.randnla.ElementType.FLOAT64;

import java.io.Serializable;
import java.lang.foreign.Arena;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.randnla.Matrix;
import org.randnla.support.operator.OffsetColumns;

/** Accumulates the sums and the norms of the columns. If an operand is broadcast, it holds offsets to subtract first. */
record ColumnStatisticsPass() implements Pass<ColumnStatisticsPass.Totals> {
    static final class Totals implements Serializable {
        private static final long serialVersionUID = 1;

        final double[] sums;
        final double[] norms;

        Totals(double[] sums, double[] norms) {
            this.sums = sums;
            this.norms = norms;
        }
    }

    @Override
    public Worker<Totals> start(BroadcastData.OffHeap broadcast, Arena arena) {
        Matrix operand = broadcast.operand();
        Matrix offsets = operand == null ? null : operand.transpose();
        Matrix sums = Matrix.zeros(FLOAT64, 1, broadcast.columns(), arena);
        double[] norms = new double[broadcast.columns()];
        return new Worker<>() {
            @Override
            public @Nullable Matrix visit(RowBlock block, Arena scratch) {
                addNorms(OffsetColumns.sumsAndNorms(block.entries(), offsets, sums), norms);
                return null;
            }

            @Override
            public Totals totals() {
                return new Totals(WireArrays.of(sums), norms);
            }
        };
    }

    @Override
    public Totals merge(Totals totals, Totals other) {
        WireArrays.add(other.sums, totals.sums);
        addNorms(other.norms, totals.norms);
        return totals;
    }

    private static void addNorms(double[] other, double[] norms) {
        Arrays.setAll(norms, j -> Math.hypot(norms[j], other[j]));
    }

    @Override
    public int width() {
        return 1;
    }

    @Override
    public long totalsSize(int columns) {
        return 2L * columns;
    }
}
