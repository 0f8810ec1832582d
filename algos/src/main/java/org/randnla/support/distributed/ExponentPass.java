package org.randnla.support.distributed;

import java.io.Serializable;
import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.randnla.Matrix;
import org.randnla.support.leastsquares.RowWeights;

/** Accumulates statistics of the binary exponents of the nonzeros of A in [A b], which show whether its rows are weighted. */
record ExponentPass() implements Pass<ExponentPass.Totals> {
    /** Each array has an entry for each column. A row's exponent is the mean of those of its entries. */
    static final class Totals implements Serializable {
        private static final long serialVersionUID = 1;

        final double[] counts;
        final double[] sums;
        final double[] largest;

        /** The sums of the exponents of the rows in which the column is not zero. */
        final double[] sumsOfRows;

        double lightestRow = Double.POSITIVE_INFINITY;
        double heaviestRow = Double.NEGATIVE_INFINITY;

        Totals(int n) {
            counts = new double[n];
            sums = new double[n];
            sumsOfRows = new double[n];
            largest = new double[n];
            Arrays.fill(largest, Double.NEGATIVE_INFINITY);
        }

        /** The exponents of the columns' scales, apart from the weights of the rows. */
        double[] columnExponents() {
            return IntStream.range(0, counts.length)
                    .mapToDouble(j -> (sums[j] - sumsOfRows[j]) / Math.max(1, counts[j]))
                    .toArray();
        }

        /** The most by which an exponent is above the mean of its column. */
        double largestExcess() {
            return IntStream.range(0, counts.length)
                    .filter(j -> counts[j] > 0)
                    .mapToDouble(j -> largest[j] - sums[j] / counts[j])
                    .max()
                    .orElse(0);
        }
    }

    @Override
    public Worker<Totals> start(BroadcastData.OffHeap broadcast, Arena arena) {
        int n = broadcast.columns() - 1;
        Totals totals = new Totals(n);
        return new Worker<>() {
            @Override
            public @Nullable Matrix visit(RowBlock block, Arena scratch) {
                double[] rows = new double[block.entries().rows()];
                int[] nonzeros = new int[rows.length];
                RowWeights.forEachExponent(block.entries(), (i, j, exponent) -> {
                    if (j < n) {
                        rows[i] += exponent;
                        nonzeros[i]++;
                    }
                });
                RowWeights.forEachExponent(block.entries(), (i, j, exponent) -> {
                    if (j < n) {
                        double row = rows[i] / nonzeros[i];
                        totals.counts[j]++;
                        totals.sums[j] += exponent;
                        totals.sumsOfRows[j] += row;
                        totals.largest[j] = Math.max(totals.largest[j], exponent);
                        totals.lightestRow = Math.min(totals.lightestRow, row);
                        totals.heaviestRow = Math.max(totals.heaviestRow, row);
                    }
                });
                return null;
            }

            @Override
            public Totals totals() {
                return totals;
            }
        };
    }

    @Override
    public Totals merge(Totals totals, Totals other) {
        WireArrays.add(other.counts, totals.counts);
        WireArrays.add(other.sums, totals.sums);
        WireArrays.add(other.sumsOfRows, totals.sumsOfRows);
        Arrays.setAll(totals.largest, j -> Math.max(totals.largest[j], other.largest[j]));
        totals.lightestRow = Math.min(totals.lightestRow, other.lightestRow);
        totals.heaviestRow = Math.max(totals.heaviestRow, other.heaviestRow);
        return totals;
    }

    @Override
    public int width() {
        return 2;
    }

    @Override
    public long totalsSize(int columns) {
        return 4L * columns;
    }
}
