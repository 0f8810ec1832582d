package org.randnla.support.krylov;

import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.randnla.Matrix;
import org.randnla.internal.lapack.DenseEigen;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Selection;

/** The eigenpairs of a projection Q*AQ, from one end inwards. */
public final class RitzPairs {
    public final double[] values;

    /** The eigenvectors, which are the coordinates of the Ritz vectors in Q. */
    public final Matrix vectors;

    /** In descending order for the sign 1, and in ascending order for −1. */
    public RitzPairs(Matrix projection, int sign, Arena arena) {
        DenseEigen eigen = DenseEigen.of(projection, arena);
        int size = projection.rows();
        int[] order =
                IntStream.range(0, size).map(j -> sign > 0 ? size - 1 - j : j).toArray();
        values = Arrays.stream(order).mapToDouble(j -> eigen.values()[j]).toArray();
        vectors = Selection.columns(eigen.vectors(), order, arena);
    }

    /** A lower bound on ‖A‖. */
    public double norm() {
        return Math.max(Math.abs(values[0]), Math.abs(values[values.length - 1]));
    }

    /** Sets {@code to} to the leading Ritz vectors. */
    public void lift(Matrix q, Matrix to) {
        q.apply(vectors.columnBlock(0, to.columns()), to);
    }

    /** ‖y − λx‖ for leading Ritz vectors and their images, which are overwritten. */
    public double[] residuals(Matrix x, Matrix images) {
        Columns.combine(j -> -values[j], x, _ -> 1, images);
        return Columns.norms(images);
    }
}
