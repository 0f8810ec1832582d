package org.randnla.kernel;

import java.lang.foreign.Arena;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.Order;

/**
 * The principal submatrix of K − FF* on a few proposed pivots, in float64. Each pivot that is accepted is eliminated
 * from it by one step of Cholesky.
 */
final class ResidualBlock {
    private final int size;
    private final double[] h;
    private final List<Integer> pivots = new ArrayList<>();

    /** The columns of the Cholesky factor, with a row for each proposal. */
    private final List<double[]> columns = new ArrayList<>();

    ResidualBlock(Matrix residual) {
        size = residual.rows();
        h = residual.toArray(Order.COLUMN_MAJOR);
    }

    /** The diagonal entry of proposal i in the current Schur complement. */
    double residual(int i) {
        return h[i * size + i];
    }

    /** The number of pivots that have been eliminated. */
    int count() {
        return pivots.size();
    }

    void eliminate(int pivot) {
        double root = Math.sqrt(residual(pivot));
        double[] column = new double[size];
        Arrays.setAll(column, i -> h[pivot * size + i] / root);
        for (int j = 0; j < size; j++) {
            for (int i = 0; i < size; i++) {
                h[j * size + i] -= column[i] * column[j];
            }
        }
        h[pivot * size + pivot] = 0;
        pivots.add(pivot);
        columns.add(column);
    }

    /** The proposals that were accepted, in order. */
    int[] pivotsAmong(int[] proposals) {
        return pivots.stream().mapToInt(i -> proposals[i]).toArray();
    }

    /** The upper Cholesky factor of the residual on them. */
    Matrix factor(ElementType type, Arena arena) {
        Matrix r = Matrix.zeros(type, count(), count(), arena);
        for (int i = 0; i < count(); i++) {
            for (int j = i; j < count(); j++) {
                r.set(i, j, columns.get(i)[pivots.get(j)]);
            }
        }
        return r;
    }
}
