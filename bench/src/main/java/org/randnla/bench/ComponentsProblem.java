package org.randnla.bench;

import static org.randnla.ElementType.FLOAT64;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.randnla.Blas;
import org.randnla.Matrix;
import org.randnla.Order;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.DenseEigen;
import org.randnla.internal.lapack.Lapack;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.random.RandomStream;
import org.randnla.internal.random.SyntheticMatrices;
import org.randnla.io.Npy;
import org.randnla.lowrank.RandomizedPca;
import org.randnla.lowrank.RandomizedSvd;

/**
 * Ten singular values or principal components, or n/2 if that is fewer, each to 10⁻³. The rows are Gaussian, with the
 * variances 1/j along up to 1,000 random orthogonal directions.
 */
final class ComponentsProblem implements DenseProblem {
    private final boolean centred;
    private final Matrix a;
    private final Matrix exact;
    private double[] values = {};

    ComponentsProblem(boolean centred, int rows, int columns, Order order, Arena arena) {
        this.centred = centred;
        int directions = Math.min(columns, 1000);
        int rank = Math.min(10, columns / 2);
        RandomStream stream = RandomStream.of(1, "benchmark");
        a = Matrix.zeros(FLOAT64, rows, columns, order, arena);
        try (Scratch scratch = Scratch.open()) {
            Matrix coordinates = stream.gaussian(FLOAT64, rows, directions, scratch);
            Columns.scale(SyntheticMatrices.spectrum(directions, j -> 1 / Math.sqrt(j)), coordinates);
            Matrix basis = stream.child(0).gaussian(FLOAT64, columns, directions, scratch);
            Lapack.qrInPlace(basis, scratch).form(basis);
            coordinates.apply(basis.transpose(), a);

            Matrix gram = coordinates.transpose().times(coordinates, scratch);
            Matrix sums = coordinates.transpose().times(Dense.ones(FLOAT64, rows, scratch), scratch);
            Blas.gemm(centred ? -1.0 / rows : 0, sums, sums.transpose(), 1, gram);
            double[] squares = DenseEigen.of(gram, scratch).values();
            double[] leading = IntStream.range(0, rank)
                    .mapToDouble(j -> Math.sqrt(squares[directions - 1 - j]))
                    .toArray();
            exact = Matrix.copyOf(leading, FLOAT64, rank, 1, Order.COLUMN_MAJOR, arena);
        }
    }

    @Override
    public void solve(Arena arena) {
        values = (centred
                        ? RandomizedPca.rank(exact.rows()).compute(a, arena).svd()
                        : RandomizedSvd.rank(exact.rows()).compute(a, arena))
                .singularValues();
    }

    @Override
    public void check() {
        for (int j = 0; j < exact.rows(); j++) {
            Results.require("the relative error of value " + j, Math.abs(values[j] / exact.get(j, 0) - 1), 1e-3);
        }
    }

    @Override
    public void write(Path folder) throws IOException {
        Npy.write(folder.resolve("a.npy"), a);
        Npy.write(folder.resolve("exact.npy"), exact);
    }
}
