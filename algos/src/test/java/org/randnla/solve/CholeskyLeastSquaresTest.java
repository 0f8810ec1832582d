package org.randnla.solve;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.solve.LeastSquares.Method.CHOLESKY;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.assertClose;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.internal.lapack.Lapack;
import org.randnla.reference.BackwardError;
import org.randnla.reference.PreciseSvd;
import org.randnla.sketch.EmbeddingKind;
import org.randnla.testing.Fixture;
import org.randnla.testing.Layout;

class CholeskyLeastSquaresTest extends Fixture {
    @ParameterizedTest
    @CsvSource({"1, true", "1e2, true", "2e3, true", "1e6, false", "1e10, false"})
    void theDefaultIsAsStableAsGelsOnBothSidesOfTheLimit(double condition, boolean byCholesky) {
        Matrix a = withSpectrum(FLOAT64, 3000, 30, j -> Math.pow(condition, (1.0 - j) / 29));
        for (double noise : new double[] {1e-14, 1e-6, 1}) {
            Matrix b = a.times(random(FLOAT64, 30, 1), arena);
            Blas.add(noise / 50, random(FLOAT64, 3000, 1), 1, b);
            LeastSquaresSolution solution = LeastSquares.defaults().solve(a, b, arena);
            assertEquals(byCholesky, solution.method() == CHOLESKY);
            Matrix gels = b.toDense(arena);
            Lapack.leastSquaresInPlace(a.toDense(arena), gels);
            BackwardError error = new BackwardError(a, a, b, arena);
            assertAtMost(10 * error.of(gels.rowBlock(0, 30)), error.of(solution.x()), "the backward error");
        }
    }

    @ParameterizedTest
    @EnumSource
    void everyLayoutGivesTheRidgeSolution(ElementType type) {
        Matrix a = random(type, 200, 9);
        Matrix b = random(type, 200, 6);
        Matrix exact = PreciseSvd.of(a).solve(b, 9, 40, arena).convert(type, arena);
        for (Layout layout : Layout.values()) {
            LeastSquaresSolution solution =
                    LeastSquares.defaults().ridge(40).solve(layout.copyOf(a, arena), layout.copyOf(b, arena), arena);
            assertEquals(CHOLESKY, solution.method());
            assertClose(exact, solution.x(), 20);
        }
    }

    @Test
    void aSampleOfRowsSparesAWideFailure() {
        assertTrue(CholeskyLeastSquares.suits(random(FLOAT64, 1000, 260), 0));
        assertFalse(CholeskyLeastSquares.suits(withSpectrum(FLOAT64, 1000, 260, j -> Math.pow(j, -3)), 0));
    }

    @Test
    void itGivesWayToDependentColumnsAndToSettings() {
        Matrix a = random(FLOAT64, 300, 6);
        Matrix b = random(FLOAT64, 300, 1);
        assertNotEquals(
                CHOLESKY,
                LeastSquares.defaults()
                        .embedding(EmbeddingKind.gaussian())
                        .solve(a, b, arena)
                        .method());
        a.columnBlock(5, 1).copyFrom(a.columnBlock(0, 1));
        LeastSquaresSolution solution = LeastSquares.defaults().method(CHOLESKY).solve(a, b, arena);
        assertEquals(5, solution.rank());
        assertClose(PreciseSvd.of(a).solve(b, 5, 0, arena), solution.x(), 100);
    }
}
