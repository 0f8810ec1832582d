package org.randnla.solve;

import static org.randnla.ElementType.FLOAT64;

import java.util.Arrays;
import java.util.List;
import org.randnla.Blas;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.Order;
import org.randnla.SparseBuilder;
import org.randnla.SparseMatrix;
import org.randnla.StoredMatrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.SparseStorage;
import org.randnla.support.krylov.CgRecurrence;
import org.randnla.support.krylov.Recurrence;
import org.randnla.support.operator.Operators;
import org.randnla.support.operator.Product;
import org.randnla.support.operator.RowScales;

/**
 * Curtis and Reid's scaling, which fits log|aᵢⱼ| by ρᵢ + γⱼ in least squares over the nonzeros, and so finds any scaling
 * of the rows and the columns together.
 */
final class CurtisReidScaling {
    /** What conjugate gradients leave after so many steps varies slowly from column to column, and does little harm. */
    private static final int MAX_STEPS = 60;

    private static final double TOLERANCE = 1e-3;

    private CurtisReidScaling() {}

    /** exp γ, for a square matrix, whose pattern is copied. */
    static double[] columnSizes(StoredMatrix a) {
        int n = a.rows();
        double[] rowCounts = new double[n];
        double[] columnCounts = new double[n];
        double[] rowSums = new double[n];
        double[] columnSums = new double[n];
        try (Scratch scratch = Scratch.open();
                SparseBuilder builder = SparseMatrix.builder(FLOAT64, n, n)) {
            SparseStorage.forEach(a, (i, j, real, imaginary) -> {
                if (real != 0 || imaginary != 0) {
                    double logarithm = Math.log(Math.hypot(real, imaginary));
                    builder.add(i, j, 1);
                    rowCounts[i]++;
                    columnCounts[j]++;
                    rowSums[i] += logarithm;
                    columnSums[j] += logarithm;
                }
            });
            SparseMatrix pattern = builder.build(scratch);
            // The normal equations for γ, with ρ eliminated.
            LinearOperator sumOfRowMeans = new Product(
                    List.of(pattern.transpose(), Operators.diagonal(FLOAT64, RowScales.weights(rowCounts))));
            LinearOperator counts = Operators.diagonal(FLOAT64, columnCounts);
            LinearOperator normal = Operators.hermitian(FLOAT64, n, (x, y) -> {
                try (Scratch inner = Scratch.open()) {
                    counts.apply(x, y);
                    Blas.add(-1, sumOfRowMeans.times(pattern.times(x, inner), inner), 1, y);
                }
            });
            Matrix r = column(columnSums, scratch);
            Blas.add(-1, sumOfRowMeans.times(column(rowSums, scratch), scratch), 1, r);
            Matrix gamma = Matrix.zeros(FLOAT64, n, 1, scratch);
            Recurrence cg = new CgRecurrence(
                    normal, Operators.diagonal(FLOAT64, RowScales.weights(columnCounts)), gamma, r, scratch);
            double[] target = {TOLERANCE * Math.sqrt(n)};
            for (int step = 0; step < MAX_STEPS && !cg.meets(target); step++) {
                if (!cg.step(target)) {
                    break;
                }
            }
            return Arrays.stream(gamma.toArray(Order.COLUMN_MAJOR))
                    .map(Math::exp)
                    .toArray();
        }
    }

    private static Matrix column(double[] values, Scratch scratch) {
        return Matrix.copyOf(values, FLOAT64, values.length, 1, Order.COLUMN_MAJOR, scratch);
    }
}
