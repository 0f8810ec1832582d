package org.randnla.kernel;

import java.lang.foreign.Arena;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.Order;

/** The residual kernel matrix on a few proposed pivots, in float64, and its elimination as some of them are taken. */
final class Candidates {
    private final int size;
    private final double[] h;
    private final List<Integer> taken = new ArrayList<>();

    /** The columns of the Cholesky factor, over all the candidates. */
    private final List<double[]> columns = new ArrayList<>();

    Candidates(Matrix residual) {
        size = residual.rows();
        h = residual.toArray(Order.COLUMN_MAJOR);
    }

    /** What is left of a candidate's diagonal entry. */
    double residual(int i) {
        return h[i * size + i];
    }

    int count() {
        return taken.size();
    }

    void take(int pivot) {
        double root = Math.sqrt(residual(pivot));
        double[] column = new double[size];
        Arrays.setAll(column, i -> h[pivot * size + i] / root);
        for (int j = 0; j < size; j++) {
            for (int i = 0; i < size; i++) {
                h[j * size + i] -= column[i] * column[j];
            }
        }
        h[pivot * size + pivot] = 0;
        taken.add(pivot);
        columns.add(column);
    }

    /** The proposals that were taken, in order. */
    int[] takenFrom(int[] proposals) {
        return taken.stream().mapToInt(i -> proposals[i]).toArray();
    }

    /** The upper Cholesky factor of the residual on them. */
    Matrix factor(ElementType type, Arena arena) {
        Matrix r = Matrix.zeros(type, count(), count(), arena);
        for (int i = 0; i < count(); i++) {
            for (int j = i; j < count(); j++) {
                r.set(i, j, columns.get(i)[taken.get(j)]);
            }
        }
        return r;
    }
}
