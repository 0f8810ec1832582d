package org.randnla.spark;

import java.io.Serializable;
import java.util.stream.IntStream;
import org.apache.spark.TaskContext;
import org.jspecify.annotations.Nullable;
import org.randnla.support.operator.Centring;
import org.randnla.support.operator.CentringArrays;

/**
 * Maps one row x to its scores (x − μ)D⁻¹W on the heap, in time proportional to its stored entries. As in a {@link Centring},
 * the offsets are subtracted from the entries, and the shifts from the product.
 */
final class CentredProjection implements Serializable {
    private static final long serialVersionUID = 1;

    /** The rows of D⁻¹W. */
    private final double[][] weights;

    private final double[] offsets;
    private final int[] offsetColumns;

    /** The scores of a row that equals the offsets. */
    private final double[] scoresAtOffsets;

    /** W is given by columns. */
    CentredProjection(CentringArrays centring, double[] w) {
        offsets = centring.offsets();
        int n = offsets.length;
        offsetColumns =
                IntStream.range(0, n).filter(j -> centring.offsets()[j] != 0).toArray();
        scoresAtOffsets = new double[w.length / n];
        weights = new double[n][scoresAtOffsets.length];
        for (int j = 0; j < n; j++) {
            for (int c = 0; c < scoresAtOffsets.length; c++) {
                weights[j][c] = w[c * n + j] / centring.divisors()[j];
            }
            add(-centring.shifts()[j], weights[j], scoresAtOffsets);
        }
    }

    /** The scores of a vector of Spark ML or of MLlib, which is refused unless it is finite and has length n. */
    double[] scores(@Nullable Object vector) {
        NumberedRow row;
        try {
            row = NumberedRow.of(0, vector).checked(offsets.length, "the model");
        } catch (BadRowException e) {
            throw e.of(TaskContext.get() == null ? "the vector" : "a row of partition " + TaskContext.getPartitionId());
        }
        double[] scores = scoresAtOffsets.clone();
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
