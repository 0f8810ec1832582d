package org.randnla.solve;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.randnla.ElementType.COMPLEX128;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.assertClose;
import static org.randnla.testing.Expect.assertContains;
import static org.randnla.testing.Expect.assertFails;
import static org.randnla.testing.Expect.assertRefused;
import static org.randnla.testing.Expect.distance;

import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.NotPositiveDefiniteException;
import org.randnla.NumericalException;
import org.randnla.ProgressListener;
import org.randnla.StoredMatrix;
import org.randnla.io.MatrixMarket;
import org.randnla.testing.SharedData;

class ConjugateGradientTest extends SolverContract {
    private static final ConjugateGradient CG = ConjugateGradient.tolerance(1e-10);

    @Override
    Solution solve(StoredMatrix a, Matrix b, ProgressListener listener) {
        return ConjugateGradient.tolerance(tolerance(a.type()))
                .progress(listener)
                .solve(a, b, arena);
    }

    /** The residual falls at least as 2√κ·((√κ − 1)/(√κ + 1))ᵏ. */
    @Test
    void meetsTheChebyshevBound() {
        Matrix a = positiveDefinite(COMPLEX128, 300, j -> 1 + 99 * (j - 1) / 299.0);
        double[] history =
                CG.solve(opaque(a), random(COMPLEX128, 300, 2), arena).history();
        for (int k = 0; k < history.length; k++) {
            assertAtMost(20 * Math.pow(9.0 / 11, k), history[k], "the residual");
        }
    }

    /** With a rank past the effective dimension the condition number is below 28 on average (arXiv:2110.02820). */
    @ParameterizedTest
    @EnumSource(names = {"FLOAT64", "COMPLEX128"})
    void nystromRemovesTheLargeEigenvalues(ElementType type) {
        Matrix a = positiveDefinite(type, 400, j -> Math.pow(j, -4));
        Matrix b = random(type, 400, 1);
        ConjugateGradient ridge = ConjugateGradient.tolerance(1e-8).shift(1e-6);
        Solution plain = ridge.solve(a, b, arena);
        Solution fast = ridge.nystrom(100).solve(opaque(a), b, arena);
        assertAtMost(12, fast.iterations(), "the iterations");
        assertTrue(plain.iterations() > 10 * fast.iterations());
        assertAtMost(1e-7, distance(plain.x(), fast.x()) / plain.x().frobeniusNorm(), "the difference");
    }

    @Test
    void nystromPastTheRankStillPreconditions() {
        Matrix a = positiveDefinite(FLOAT64, 60, j -> j <= 5 ? j : 0);
        assertAtMost(
                1e-10,
                CG.nystrom(20)
                        .solve(a, a.times(random(FLOAT64, 60, 1), arena), arena)
                        .relativeResidual(),
                "the residual");
        assertAtMost(
                4,
                CG.nystrom(99)
                        .shift(0.01)
                        .solve(a, random(FLOAT64, 60, 1), arena)
                        .iterations(),
                "the iterations");
    }

    @Test
    void aRidgeSolutionDoesNotDependOnTheGuess() {
        Matrix a = positiveDefinite(FLOAT64, 60, j -> j <= 20 ? 1.0 / j : 0);
        Matrix b = random(FLOAT64, 60, 2);
        b.columnBlock(1, 1).clear();
        Matrix x = CG.shift(0.1).solve(a, b, arena).x();
        Matrix guess = random(FLOAT64, 60, 2);
        Blas.scale(1e12, guess);
        assertClose(x, CG.shift(0.1).solve(a, b, guess, arena).x(), 1e7);
        assertEquals(0, CG.shift(0.1).solve(a, b, x, arena).iterations());
    }

    @ParameterizedTest
    @ValueSource(strings = {"1138_bus.mtx", "494_bus.mtx", "LFAT5.mtx", "bcsstk16_conv.mtx.gz"})
    void solvesPublicMatrices(String name) throws IOException {
        StoredMatrix a = MatrixMarket.read(SharedData.path("spd/" + name), arena);
        Matrix b = a.times(random(FLOAT64, a.rows(), 1), arena);
        Solution solution = CG.preconditioner(Preconditioners.jacobi(a)).solve(a, b, arena);
        assertAtMost(1.01e-10 * b.frobeniusNorm(), distance(b, a.times(solution.x(), arena)), "the residual");
    }

    @Test
    void aLimitOrAStallCarriesTheBestIterate() {
        Matrix a = positiveDefinite(FLOAT64, 80, j -> 1.0 / j);
        Matrix b = random(FLOAT64, 80, 1);
        NotConvergedException limit = assertThrows(
                NotConvergedException.class, () -> CG.maxIterations(9).solve(a, b, arena));
        assertContains(limit.getMessage(), "limit of 9");
        Solution reached = limit.reached(Solution.class);
        assertEquals(distance(b, a.times(reached.x(), arena)), reached.residualNorm(), 1e-12);
        assertAtMost(0.5, reached.relativeResidual(), "the residual");
        assertFails(
                NotConvergedException.class,
                () -> ConjugateGradient.tolerance(1e-18).solve(a, b, arena),
                "stalled");
    }

    @Test
    void whatIsNotPositiveDefiniteIsAnException() {
        Matrix b = Matrix.copyOf(new double[][] {{1}, {0}}, arena);
        Matrix swap = Matrix.copyOf(new double[][] {{0, 1}, {1, 0}}, arena);
        assertEquals(
                1,
                assertThrows(NotPositiveDefiniteException.class, () -> CG.solve(swap, b, arena))
                        .reached(Solution.class)
                        .relativeResidual());
        assertFails(NotPositiveDefiniteException.class, () -> Preconditioners.jacobi(swap), "(0, 0)");
        assertFails(
                NotPositiveDefiniteException.class,
                () -> CG.solve(random(FLOAT64, 30, 30), random(FLOAT64, 30, 1), arena),
                "Hermitian");
        Matrix singular = positiveDefinite(FLOAT64, 30, j -> j < 30 ? 1 : 0);
        NumericalException none =
                assertThrows(NumericalException.class, () -> CG.solve(singular, random(FLOAT64, 30, 1), arena));
        assertAtMost(1, none.reached(Solution.class).relativeResidual(), "the residual");
    }

    @Test
    void refusesAFaultyOperatorOrPreconditioner() {
        Matrix b = random(FLOAT64, 3, 1);
        LinearOperator faulty = LinearOperator.of(FLOAT64, 3, 3, (_, y) -> y.set(0, 0, Double.NaN), (_, _) -> {});
        assertRefused(() -> CG.solve(faulty, b, arena), "NaN");
        assertRefused(() -> CG.preconditioner(faulty).solve(random(FLOAT64, 3, 3), b, arena), "NaN");
        assertRefused(() -> CG.preconditioner(b).solve(random(FLOAT64, 3, 3), b, arena), "preconditioner", "3x1");
        assertRefused(() -> CG.solve(b, b, arena), "square");
    }
}
