package org.randnla.support.distributed;

import static org.randnla.ElementType.FLOAT64;

import java.lang.foreign.Arena;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.randnla.Matrix;
import org.randnla.support.operator.OffsetColumns;

/** Gathers the sums and the norms of the columns, less the offsets if a row of them is shipped. */
record ColumnStatisticsPass() implements Pass {
    static final int SUMS = 0;
    static final int NORMS = 1;
    static final int ARRAYS = 2;

    @Override
    public Worker start(BroadcastData.Opened shipment, Arena arena) {
        Matrix offsets =
                shipment.matrices().isEmpty() ? null : shipment.matrices().getFirst();
        Matrix sums = Matrix.zeros(FLOAT64, 1, shipment.columns(), arena);
        double[] norms = new double[shipment.columns()];
        return new Worker() {
            @Override
            public @Nullable Matrix visit(RowBlock block, Arena scratch) {
                addNorms(OffsetColumns.measure(block.entries(), offsets, sums), norms);
                return null;
            }

            @Override
            public double[][] totals() {
                return new double[][] {WireArrays.of(sums), norms};
            }
        };
    }

    @Override
    public double[][] merge(double[][] totals, double[][] more) {
        Arrays.setAll(totals[SUMS], j -> totals[SUMS][j] + more[SUMS][j]);
        addNorms(more[NORMS], totals[NORMS]);
        return totals;
    }

    private static void addNorms(double[] more, double[] norms) {
        Arrays.setAll(norms, j -> Math.hypot(norms[j], more[j]));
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
