package org.randnla.kernel;

import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.distance;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.randnla.Blas;
import org.randnla.Matrix;
import org.randnla.internal.matrix.Selection;
import org.randnla.solve.LinearSystem;
import org.randnla.testing.Fixture;

class DenseRidgeSystemTest extends Fixture {
    /** A factor in float64 for few points, in float32, and in float64 for a small ridge; then a kernel of low rank. */
    @ParameterizedTest
    @CsvSource({"300, 12, 1e-6, 2", "1100, 12, 1e-6, 6", "1100, 12, 1e-8, 2", "2100, 1, 1e-6, 20"})
    void fewIterationsGiveTheSolutionOfLu(int n, int dimension, double ridge, int iterations) {
        KernelMatrix k = Kernel.gaussian(Math.sqrt(dimension)).matrix(random(FLOAT64, n, dimension), arena);
        Matrix y = random(FLOAT64, n, 2);
        KernelModel model = KernelRidge.ridge(ridge).fit(k, y, arena);
        assertAtMost(iterations, model.iterations(), "the iterations");
        Matrix system = k.columns(Selection.range(0, n), arena);
        Blas.add(ridge * n, Matrix.identity(FLOAT64, n, n, arena), 1, system);
        Matrix exact = LinearSystem.defaults().solve(system, y, arena).x();
        assertAtMost(1e-7 * exact.frobeniusNorm(), distance(exact, model.coefficients()), "the error");
    }
}
