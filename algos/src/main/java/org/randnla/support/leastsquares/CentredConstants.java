package org.randnla.support.leastsquares;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.Selection;

/**
 * Finds what centring has left of constant columns: the rounding error of the mean, in every row. Scaled to norm 1, such a
 * column would pass for an intercept.
 */
final class CentredConstants {
    /** A mean is in error by at most this many ε of the longest column's entries. */
    static final double ERROR_OF_MEAN = 256;

    private CentredConstants() {}

    /**
     * The columns that are constant and of the size of rounding errors, provided that all others have the mean 0. It takes
     * a product only if some column is that short.
     */
    static int[] of(LinearOperator t, double[] approximateNorms) {
        double epsilon = t.type().epsilon();
        double root = Math.sqrt(t.rows());
        double longest = Arrays.stream(approximateNorms).max().orElse(0);
        // An intercept of ones is kept however long the other columns are.
        double limit = Math.min(ERROR_OF_MEAN * epsilon * longest, Math.sqrt(epsilon) * root);
        if (Arrays.stream(approximateNorms).noneMatch(norm -> norm <= limit)) {
            return new int[0];
        }
        try (Scratch scratch = Scratch.open()) {
            Matrix sums =
                    t.adjoint().times(Dense.ones(t.type(), t.rows(), scratch).asReadOnly(), scratch);
            int[] uncentred = IntStream.range(0, t.columns())
                    .filter(j -> Dense.magnitude(sums, j, 0) / root > Math.sqrt(epsilon) * approximateNorms[j])
                    .toArray();
            boolean areConstants =
                    Arrays.stream(uncentred).allMatch(j -> approximateNorms[j] <= limit && isConstant(t, j));
            return areConstants ? uncentred : new int[0];
        }
    }

    private static boolean isConstant(LinearOperator t, int j) {
        try (Scratch scratch = Scratch.open()) {
            Matrix column = Selection.columns(t, new int[] {j}, scratch);
            return IntStream.range(1, t.rows())
                    .allMatch(i -> column.getReal(i, 0) == column.getReal(0, 0)
                            && column.getImaginary(i, 0) == column.getImaginary(0, 0));
        }
    }
}
