package org.randnla.spark;

import java.io.Serializable;
import java.util.stream.IntStream;
import org.apache.spark.TaskContext;
import org.jspecify.annotations.Nullable;
import org.randnla.support.operator.Centring;

/**
 * Maps one row x to (x − μ)D⁻¹W on the heap, in time that follows its stored entries. As in a {@link Centring}, a mean
 * that dwarfs its column's spread is taken from the entry, and any other from the product.
 */
final class Scorer implements Serializable {
    private static final long serialVersionUID = 1;

    /** The rows of D⁻¹W. */
    private final double[][] weights;

    private final double[] offsets;
    private final int[] offsetColumns;

    /** The scores of a row that equals the offsets. */
    private final double[] base;

    /** From {@link Centring#toArrays}, and W by columns. */
    Scorer(double[][] centring, double[] w) {
        offsets = centring[0];
        int n = offsets.length;
        offsetColumns = IntStream.range(0, n).filter(j -> centring[0][j] != 0).toArray();
        base = new double[w.length / n];
        weights = new double[n][base.length];
        for (int j = 0; j < n; j++) {
            for (int c = 0; c < base.length; c++) {
                weights[j][c] = w[c * n + j] / centring[2][j];
            }
            add(-centring[1][j], weights[j], base);
        }
    }

    /** The scores of a vector of Spark ML or of MLlib, which is refused unless it is finite and fits. */
    double[] scores(@Nullable Object vector) {
        NumberedRow row;
        try {
            row = NumberedRow.of(0, vector).checked(offsets.length, "the model");
        } catch (BadRowException e) {
            throw e.of(TaskContext.get() == null ? "the vector" : "a row of partition " + TaskContext.getPartitionId());
        }
        double[] scores = base.clone();
        for (int e = 0; e < row.values.length; e++) {
            if (offsets[row.column(e)] == 0) {
                add(row.values[e], weights[row.column(e)], scores);
            }
        }
        for (int j : offsetColumns) {
            add(row.get(j) - offsets[j], weights[j], scores);
        }
        return scores;
    }

    private static void add(double factor, double[] term, double[] sum) {
        for (int c = 0; c < sum.length; c++) {
            sum[c] += factor * term[c];
        }
    }
}
