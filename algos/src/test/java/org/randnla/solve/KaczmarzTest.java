package org.randnla.solve;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.distance;

import java.util.List;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.ProgressListener;
import org.randnla.StoredMatrix;
import org.randnla.internal.lapack.DenseSvd;
import org.randnla.sketch.EmbeddingKind;

class KaczmarzTest extends SolverContract {
    private static final List<UnaryOperator<Kaczmarz>> VARIANTS = List.of(
            k -> k,
            k -> k.blockSize(7),
            k -> k.blockSize(7).embedding(EmbeddingKind.gaussian()),
            k -> k.blockSize(500));

    @Override
    Solution solve(StoredMatrix a, Matrix b, ProgressListener listener) {
        return Kaczmarz.tolerance(tolerance(a.type())).progress(listener).solve(a, b, arena);
    }

    private void assertFindsTheLeastNormSolution(Kaczmarz settings, Matrix a, Matrix b) {
        Matrix expected = LeastSquares.defaults().solve(a, b, arena).x();
        for (UnaryOperator<Kaczmarz> variant : VARIANTS) {
            for (LinearOperator input : List.of(a, sparseCopy(a), opaque(a))) {
                double error = distance(
                        expected, variant.apply(settings).solve(input, b, arena).x());
                assertAtMost(1e-3 * expected.frobeniusNorm(), error, "the error");
            }
        }
    }

    @ParameterizedTest
    @EnumSource
    void solvesConsistentSystemsOfAnyShape(ElementType type) {
        for (Matrix a : List.of(random(type, 60, 12), random(type, 12, 60))) {
            a.rowBlock(3, 1).clear();
            assertFindsTheLeastNormSolution(Kaczmarz.tolerance(1e-4), a, a.times(random(type, a.columns(), 2), arena));
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"FLOAT64", "COMPLEX128"})
    void onlyTheExtendedMethodSolvesLeastSquares(ElementType type) {
        Matrix a = withSpectrum(type, 60, 12, j -> j <= 9 ? 1 + 1.0 / j : 0);
        Matrix b = random(type, 60, 1);
        assertFindsTheLeastNormSolution(Kaczmarz.tolerance(1e-5).extended(), a, b);
        NotConvergedException limit = assertThrows(
                NotConvergedException.class,
                () -> Kaczmarz.tolerance(1e-5).maxIterations(20).solve(a, b, arena));
        assertEquals(20, limit.reached(Solution.class).iterations());
        assertAtMost(1, limit.reached(Solution.class).relativeResidual(), "the residual");
    }

    /** Strohmer and Vershynin: each step takes a fraction σ²/‖A‖² off the mean squared error. Rows of unequal norms test the weights. */
    @Test
    void convergesAtTheProvedRate() {
        Matrix a = random(FLOAT64, 200, 40);
        Blas.scale(0.01, a.rowBlock(0, 80));
        Matrix x = random(FLOAT64, 40, 1);
        Matrix b = a.times(x, arena);
        double mean = 0;
        for (int seed = 0; seed < 30; seed++) {
            Kaczmarz once = Kaczmarz.tolerance(1e-14).maxIterations(1).seed(seed);
            Matrix reached = assertThrows(NotConvergedException.class, () -> once.solve(a, b, arena))
                    .reached(Solution.class)
                    .x();
            mean += Math.pow(distance(x, reached) / x.frobeniusNorm(), 2) / 30;
        }
        assertAtMost(
                Math.pow(1 - Math.pow(DenseSvd.valuesOf(a)[39] / a.frobeniusNorm(), 2), 200),
                mean,
                "the mean squared error");
    }

    @Test
    void theZeroMatrixSolvesNothing() {
        Matrix zero = Matrix.zeros(FLOAT64, 3, 2, arena);
        assertThrows(
                NotConvergedException.class, () -> Kaczmarz.tolerance(0.1).solve(zero, random(FLOAT64, 3, 1), arena));
        assertEquals(
                0,
                Kaczmarz.tolerance(0.1)
                        .extended()
                        .solve(zero, random(FLOAT64, 3, 1), arena)
                        .x()
                        .frobeniusNorm());
    }
}
