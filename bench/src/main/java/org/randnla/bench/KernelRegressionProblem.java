package org.randnla.bench;

import static org.randnla.ElementType.FLOAT64;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.randnla.Blas;
import org.randnla.Matrix;
import org.randnla.Order;
import org.randnla.Triangle;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.Lapack;
import org.randnla.internal.matrix.Selection;
import org.randnla.internal.random.RandomStream;
import org.randnla.io.Npy;
import org.randnla.kernel.Kernel;
import org.randnla.kernel.KernelMatrix;
import org.randnla.kernel.KernelModel;
import org.randnla.kernel.KernelRidge;

/** Kernel ridge regression on Gaussian points in d dimensions, with the bandwidth √d and τ = 10⁻⁶. The coefficients are held to 10⁻³. */
final class KernelRegressionProblem implements DenseProblem {
    private static final double RIDGE = 1e-6;

    private final Matrix points;
    private final Matrix targets;
    private @Nullable KernelModel model;

    KernelRegressionProblem(int count, int dimension, Order order, Arena arena) {
        points = Matrix.zeros(FLOAT64, count, dimension, order, arena);
        RandomStream.of(1, "benchmark").fillGaussian(1, 0, points);
        targets = targets(points, arena);
    }

    /** A smooth function of the first three coordinates. */
    static Matrix targets(Matrix points, Arena arena) {
        Matrix targets = Matrix.zeros(points.type(), points.rows(), 1, arena);
        for (int i = 0; i < points.rows(); i++) {
            targets.set(i, 0, Math.sin(points.get(i, 0) / 2) + points.get(i, 1) * points.get(i, 2) / 4);
        }
        return targets;
    }

    private KernelMatrix matrix(Arena arena) {
        return Kernel.gaussian(Math.sqrt(points.columns())).matrix(points, arena);
    }

    @Override
    public void solve(Arena arena) {
        model = KernelRidge.ridge(RIDGE).fit(matrix(arena), targets, arena);
    }

    /** Against a Cholesky solve in float64. */
    @Override
    public void check() {
        try (Scratch scratch = Scratch.open()) {
            int n = points.rows();
            Matrix r = Matrix.zeros(FLOAT64, n, n, scratch);
            matrix(scratch).read(Selection.range(0, n), Selection.range(0, n), r);
            for (int i = 0; i < n; i++) {
                r.set(i, i, r.get(i, i) + RIDGE * n);
            }
            Results.require("the failures of Cholesky", Lapack.tryCholeskyInPlace(r) ? 0 : 1, 0);
            Matrix exact = targets.toDense(scratch);
            Blas.solveTriangularInPlace(Triangle.LOWER, r.adjoint(), exact);
            Blas.solveTriangularInPlace(Triangle.UPPER, r, exact);
            double norm = exact.frobeniusNorm();
            Blas.add(-1, Objects.requireNonNull(model).coefficients(), 1, exact);
            Results.require("the relative error of the coefficients", exact.frobeniusNorm() / norm, 1e-3);
        }
    }

    @Override
    public void write(Path folder) throws IOException {
        Npy.write(folder.resolve("a.npy"), points);
        Npy.write(folder.resolve("b.npy"), targets);
    }
}
