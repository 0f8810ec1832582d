package org.randnla.kernel;

import static org.randnla.ElementType.FLOAT64;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.EntrySource;
import org.randnla.Matrix;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.Selection;
import org.randnla.testing.Fixture;

/** Kernels beside their definitions. */
abstract class KernelFixture extends Fixture {
    record Known(Kernel kernel, Kernel.Formula formula) {}

    static List<Known> kernels() {
        return List.of(
                new Known(Kernel.gaussian(2), (x, y) -> Math.exp(-Math.pow(apart(x, y), 2) / 8)),
                new Known(Kernel.laplace(2), (x, y) -> Math.exp(-apart(x, y) / 2)),
                new Known(Kernel.matern(1.5, 2), (x, y) -> matern(Math.sqrt(3) * apart(x, y) / 2, 0)),
                new Known(Kernel.matern(2.5, 2), (x, y) -> matern(Math.sqrt(5) * apart(x, y) / 2, 1.0 / 3)),
                new Known(Kernel.linear(), KernelFixture::dot),
                new Known(Kernel.polynomial(3, 0.25, 2), (x, y) -> Math.pow(dot(x, y) / 4 + 2, 3)),
                new Known(
                        Kernel.angular(),
                        (x, y) -> Arrays.equals(x, y)
                                ? 1
                                : 2 / Math.PI * Math.asin(dot(x, y) / Math.sqrt(dot(x, x) * dot(y, y)))));
    }

    private static double matern(double s, double square) {
        return (1 + s + square * s * s) * Math.exp(-s);
    }

    private static double dot(double[] x, double[] y) {
        return IntStream.range(0, x.length).mapToDouble(i -> x[i] * y[i]).sum();
    }

    private static double apart(double[] x, double[] y) {
        return Math.sqrt(IntStream.range(0, x.length)
                .mapToDouble(i -> (x[i] - y[i]) * (x[i] - y[i]))
                .sum());
    }

    /** In float64, by the definition. */
    Matrix table(Kernel.Formula formula, Matrix left, Matrix right) {
        double[][] x = left.toArray();
        double[][] y = right.toArray();
        Matrix table = Matrix.zeros(FLOAT64, x.length, y.length, arena);
        EntrySource.of((i, j) -> formula.at(x[i], y[j]))
                .read(Selection.range(0, x.length), Selection.range(0, y.length), table);
        return table;
    }

    /** Gaussian points, of which the last tenth repeat the first. */
    Matrix points(ElementType type, int count, int dimension) {
        Matrix points = random(type, count, dimension);
        points.rowBlock(count - count / 10, count / 10)
                .copyFrom(points.rowBlock(0, count / 10).toDense(arena));
        return points;
    }

    Matrix shifted(Matrix points, double shift) {
        Matrix moved = points.toDense(arena);
        Blas.gemm(
                shift,
                Dense.ones(points.type(), points.rows(), arena),
                Dense.ones(points.type(), points.columns(), arena).adjoint(),
                1,
                moved);
        return moved;
    }

    Matrix gram(Matrix z) {
        return z.times(z.adjoint(), arena);
    }
}
