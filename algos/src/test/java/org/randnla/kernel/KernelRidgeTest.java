package org.randnla.kernel;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.Triangle.LOWER;
import static org.randnla.Triangle.UPPER;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.assertRefused;
import static org.randnla.testing.Expect.distance;

import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.Order;
import org.randnla.internal.lapack.Lapack;
import org.randnla.internal.matrix.Selection;

class KernelRidgeTest extends KernelFixture {
    private Matrix solve(Matrix definite, Matrix b) {
        Matrix r = definite.toDense(arena);
        assertTrue(Lapack.tryCholeskyInPlace(r));
        Matrix x = b.convert(FLOAT64, arena);
        Blas.solveTriangularInPlace(LOWER, r.adjoint(), x);
        Blas.solveTriangularInPlace(UPPER, r, x);
        return x;
    }

    private Matrix densePredictions(Kernel.Formula formula, Matrix points, Matrix y, double ridge, Matrix others) {
        int n = points.rows();
        Matrix k = table(formula, points, points);
        Blas.add(ridge * n, Matrix.identity(FLOAT64, n, n, arena), 1, k);
        return table(formula, others, points).times(solve(k, y), arena);
    }

    @ParameterizedTest
    @EnumSource(names = {"FLOAT64", "FLOAT32"})
    void theFullProblemPredictsAsADenseSolveDoes(ElementType type) {
        Matrix points = points(type, 800, 4);
        Matrix y = random(type, 800, 2);
        Matrix others = random(type, 50, 4);
        for (Known known : kernels()) {
            for (double ridge : new double[] {1e-6, 1e-2}) {
                Matrix expected = densePredictions(known.formula(), points, y, ridge, others);
                KernelModel model = KernelRidge.ridge(ridge).fit(known.kernel().matrix(points, arena), y, arena);
                Matrix predictions = model.predict(others, arena);
                assertEquals(type, predictions.type());
                boolean single = model.coefficients().type().isSingle();
                assertAtMost(
                        (single ? 1e-3 : 1e-4) * expected.frobeniusNorm(),
                        distance(expected, predictions),
                        "the error of " + known.kernel());
                assertAtMost(150, model.iterations(), "the iterations");
            }
        }
    }

    @Test
    void aTableAFormulaAndShiftedPointsAgree() {
        Matrix points = points(FLOAT64, 300, 3);
        Matrix y = random(FLOAT64, 300, 1);
        Matrix others = random(FLOAT64, 20, 3);
        Known known = kernels().get(1);
        for (KernelRidge settings :
                List.of(KernelRidge.ridge(1e-6), KernelRidge.ridge(1e-6).landmarks(50))) {
            Matrix expected =
                    settings.fit(known.kernel().matrix(points, arena), y, arena).predict(others, arena);
            for (Matrix predictions : List.of(
                    settings.fit(Kernel.of(known.formula()).matrix(points, arena), y, arena)
                            .predict(others, arena),
                    settings.fit(known.kernel().matrix(shifted(points, 1e6), arena), y, arena)
                            .predict(shifted(others, 1e6), arena),
                    settings.fit(KernelMatrix.precomputed(table(known.formula(), points, points)), y, arena)
                            .predict(table(known.formula(), others, points), arena))) {
                assertAtMost(1e-6, distance(expected, predictions), "the difference");
            }
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"FLOAT64", "FLOAT32"})
    void landmarksSolveTheRestrictedProblem(ElementType type) {
        int n = 17_000;
        Matrix points = points(type, n, 3);
        Matrix y = points.columnBlock(0, 2);
        Known known = kernels().get(1);
        KernelMatrix k = known.kernel().matrix(points, arena);
        KernelModel model = KernelRidge.ridge(1e-6).landmarks(30).fit(k, y, arena);
        Matrix chosen = Selection.rows(points, model.landmarks(), arena);
        Matrix columns = table(known.formula(), points, chosen);
        Matrix normal = table(known.formula(), chosen, chosen);
        Blas.gemm(1, columns.adjoint(), columns, 1e-6 * n, normal);
        Matrix expected =
                columns.times(solve(normal, columns.adjoint().times(y.convert(FLOAT64, arena), arena)), arena);
        assertAtMost(1e-5 * expected.frobeniusNorm(), distance(expected, model.predict(points, arena)), "the error");
        assertAtMost(1e-10, model.relativeResidual(), "the residual");
        assertEquals(
                2,
                KernelRidge.ridge(1e-6)
                        .landmarks(new int[] {0, 5, n - n / 10, 5})
                        .fit(k, y, arena)
                        .landmarks()
                        .length);
    }

    @Test
    void degenerateProblemsAreSolved() {
        Matrix zero = Matrix.zeros(FLOAT64, 100, 2, arena);
        Matrix y = random(FLOAT64, 100, 1);
        double mean = Arrays.stream(y.toArray(Order.COLUMN_MAJOR)).average().orElseThrow();
        for (KernelRidge settings :
                List.of(KernelRidge.ridge(1e-6), KernelRidge.ridge(1e-6).landmarks(500))) {
            KernelMatrix same = Kernel.gaussian(1).matrix(zero, arena);
            assertEquals(
                    mean / (1 + 1e-6),
                    settings.fit(same, y, arena).predict(zero, arena).get(3, 0),
                    1e-8);
            assertEquals(0, settings.fit(same, zero, arena).predict(zero, arena).frobeniusNorm());
            assertEquals(
                    0,
                    settings.fit(Kernel.linear().matrix(zero, arena), y, arena)
                            .predict(random(FLOAT64, 3, 2), arena)
                            .frobeniusNorm());
            KernelModel single =
                    settings.fit(Kernel.laplace(1).matrix(zero.rowBlock(0, 1), arena), y.rowBlock(0, 1), arena);
            assertEquals(y.get(0, 0), single.predict(zero, arena).get(0, 0), 1e-5);
            assertEquals(0, single.predict(zero.rowBlock(0, 0), arena).rows());
        }
    }

    @Test
    void aModelOutlivesItsKernelMatrix() {
        Matrix points = random(FLOAT64, 60, 2);
        KernelModel model;
        try (Arena brief = Arena.ofConfined()) {
            model = KernelRidge.ridge(1e-12).fit(Kernel.laplace(1).matrix(points, brief), points, arena);
        }
        assertAtMost(1e-6, distance(points, model.predict(points, arena)), "the error of interpolation");
    }

    @Test
    void aTinyRidgeGoesAsFarAsRoundingAllows() {
        KernelMatrix k = Kernel.gaussian(3).matrix(points(FLOAT64, 500, 2), arena);
        Matrix y = random(FLOAT64, 500, 1);
        assertAtMost(1e-4, KernelRidge.ridge(1e-12).fit(k, y, arena).relativeResidual(), "the residual");
        assertThrows(
                NotConvergedException.class,
                () -> KernelRidge.ridge(1e-12).tolerance(1e-9).fit(k, y, arena));
    }

    @Test
    void badInputIsNamed() {
        KernelMatrix k = Kernel.laplace(1).matrix(random(FLOAT64, 900, 9), arena);
        Matrix y = random(FLOAT64, 900, 1);
        KernelRidge settings = KernelRidge.ridge(1e-6);
        assertReportsAndStops(listener -> settings.progress(listener).fit(k, y, arena));
        assertReportsAndStops(
                listener -> settings.landmarks(20).progress(listener).fit(k, y, arena));
        KernelModel reached = assertThrows(
                        NotConvergedException.class,
                        () -> settings.maxIterations(1).fit(k, y, arena))
                .reached(KernelModel.class);
        assertRefused(() -> reached.predict(random(FLOAT64, 3, 8), arena), "points", "9 columns");
        assertRefused(() -> settings.fit(k, y.rowBlock(0, 7), arena), "targets", "900 rows");
        assertRefused(() -> settings.landmarks(new int[] {900}).fit(k, y, arena), "landmark");
        assertRefused(() -> KernelRidge.ridge(1e-30).fit(k, y, arena), "ridge");
        y.set(5, 0, Double.NaN);
        assertRefused(() -> settings.fit(k, y, arena), "targets has NaN at row 5");
    }
}
