package org.randnla.solve;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.randnla.ElementType.COMPLEX128;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.assertClose;
import static org.randnla.testing.Expect.assertContains;
import static org.randnla.testing.Expect.assertRefused;
import static org.randnla.testing.Expect.distance;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.ProgressListener;
import org.randnla.SingularMatrixException;
import org.randnla.SparseBuilder;
import org.randnla.SparseMatrix;
import org.randnla.StoredMatrix;
import org.randnla.internal.lapack.DenseSvd;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.random.SyntheticMatrices;
import org.randnla.support.RunContext;

class LinearSystemTest extends SolverContract {
    private static final LinearSystem SYSTEM = LinearSystem.defaults();
    private static final List<LinearSystem.Method> DIRECT =
            List.of(LinearSystem.Method.PIVOTED_LU, LinearSystem.Method.PIVOT_FREE_LU);

    @Override
    Solution solve(StoredMatrix a, Matrix b, ProgressListener listener) {
        return SYSTEM.progress(listener).solve(a, b, arena);
    }

    @Nested
    class PivotFree extends SolverContract {
        @Override
        Solution solve(StoredMatrix a, Matrix b, ProgressListener listener) {
            SystemSolution solution = SYSTEM.method(LinearSystem.Method.PIVOT_FREE_LU)
                    .progress(listener)
                    .solve(a, b, arena);
            assertEquals(Optional.empty(), solution.fallback());
            return solution;
        }
    }

    @Nested
    class Normal extends SolverContract {
        @Override
        Solution solve(StoredMatrix a, Matrix b, ProgressListener listener) {
            return SYSTEM.method(LinearSystem.Method.NORMAL_CG)
                    .tolerance(tolerance(a.type()))
                    .progress(listener)
                    .solve(a, b, arena);
        }
    }

    private SystemSolution assertBackwardStable(LinearSystem.Method method, Matrix a) {
        Matrix b = a.times(random(a.type(), a.rows(), 1), arena);
        SystemSolution solution = SYSTEM.method(method).solve(a, b, arena);
        double error = distance(b, product(a, solution.x()))
                / (DenseSvd.valuesOf(a)[0] * solution.x().frobeniusNorm() + b.frobeniusNorm());
        assertAtMost(4 * a.type().epsilon(), error, "the backward error");
        assertAtMost(2 * a.type().epsilon(), solution.backwardError(), "the reported backward error");
        return solution;
    }

    @Property(tries = 40, seed = "1")
    void anyOrderIsSolvedStably(@ForAll ElementType type, @ForAll @IntRange(min = 1, max = 70) int n) {
        Matrix a = withSpectrum(type, n, n, j -> Math.pow(type.isSingle() ? 1e-3 : 1e-12, (double) j / n));
        DIRECT.forEach(method -> assertBackwardStable(method, a));
    }

    /** Every leading block of the reversal up to half its order is zero. */
    @ParameterizedTest
    @ValueSource(ints = {2, 37, 64, 129, 300})
    void theTransformMakesPivotingNeedless(int n) {
        Matrix reversal = Matrix.zeros(FLOAT64, n, n, arena);
        IntStream.range(0, n).forEach(i -> reversal.set(i, n - 1 - i, 1));
        assertEquals(
                LinearSystem.Method.PIVOT_FREE_LU,
                assertBackwardStable(LinearSystem.Method.PIVOT_FREE_LU, reversal)
                        .method());
    }

    /** A matrix built against the seed, whose transform has a zero in its corner. */
    @Test
    void aBadDrawFallsBackOnPivotingAndSaysSo() {
        Matrix a = withSpectrum(FLOAT64, 20, 20, _ -> 1);
        a.set(0, 0, 0);
        new Butterfly(RunContext.DEFAULT.stream("left butterfly"), 20, arena).applyAdjointInPlace(a);
        new Butterfly(RunContext.DEFAULT.stream("right butterfly"), 20, arena).applyAdjointInPlace(a.transpose());
        SystemSolution solution = assertBackwardStable(LinearSystem.Method.PIVOT_FREE_LU, a);
        assertEquals(LinearSystem.Method.PIVOTED_LU, solution.method());
        assertContains(solution.fallback().orElseThrow(), "without pivoting");
    }

    /** Partial pivoting grows the entries of Wilkinson's matrix by 2ⁿ⁻¹. */
    @ParameterizedTest
    @ValueSource(ints = {20, 35, 50, 60, 200, 1100})
    void growthUnderPivotingIsCaught(int n) {
        Matrix a = Matrix.identity(FLOAT64, n, n, arena);
        for (int i = 0; i < n; i++) {
            for (int j = 0; j < i; j++) {
                a.set(i, j, -1);
            }
            a.set(i, n - 1, 1);
        }
        assertBackwardStable(LinearSystem.Method.AUTOMATIC, a);
    }

    @Test
    void badScalingIsNotSingularity() {
        Matrix a = random(FLOAT64, 30, 30);
        Matrix x = random(FLOAT64, 30, 1);
        double[] scales = SyntheticMatrices.spectrum(30, j -> Math.pow(10, j % 7 * 5));
        Dense.scaleRows(scales, a);
        Matrix b = a.times(x, arena);
        DIRECT.forEach(method ->
                assertClose(x, SYSTEM.method(method).solve(a, b, arena).x(), 1e4));
        DIRECT.forEach(method -> assertBackwardStable(method, a.transpose()));
    }

    @ParameterizedTest
    @EnumSource
    void aSingularMatrixGivesTheLeastSquaresSolutionInAnException(ElementType type) {
        List<Matrix> singular = new ArrayList<>(List.of(
                Matrix.zeros(type, 3, 3, arena),
                Matrix.copyOf(new double[][] {{1, 2, 3}, {4, 5, 6}, {7, 8, 9}}, arena)
                        .convert(type, arena)));
        IntStream.range(2, 40).forEach(n -> singular.add(withSpectrum(type, n, n, j -> j < n ? 1 : 0)));
        for (Matrix a : singular) {
            Matrix b = random(type, a.rows(), 1);
            for (LinearSystem.Method method : DIRECT) {
                SystemSolution reached = assertThrows(
                                SingularMatrixException.class,
                                () -> SYSTEM.method(method).solve(a, b, arena),
                                a::toString)
                        .reached(SystemSolution.class);
                assertClose(a.adjoint().times(b, arena), a.adjoint().times(a.times(reached.x(), arena), arena), 1000);
            }
            assertFalse(assertThrows(SingularMatrixException.class, () -> SYSTEM.factor(a, arena))
                    .hasReached());
        }
    }

    @Test
    void aFactorizationServesLaterSides() {
        Matrix a = random(COMPLEX128, 50, 50);
        Matrix x = random(COMPLEX128, 50, 3);
        Lu lu = SYSTEM.factor(a, arena);
        assertClose(x, lu.solve(a.times(x, arena), arena).x(), 1e4);
        assertRefused(() -> SYSTEM.method(LinearSystem.Method.CG).factor(a, arena), "CG");
        assertRefused(() -> SYSTEM.factor(x, arena), "square", "50x3");
        assertThrows(NotConvergedException.class, () -> SYSTEM.tolerance(1e-20).solve(a, x, arena));
    }

    private SparseMatrix tridiagonal(int n, double below, double diagonal, double above) {
        try (SparseBuilder builder = SparseMatrix.builder(FLOAT64, n, n)) {
            IntStream.range(0, n).forEach(i -> builder.add(i, i, diagonal));
            IntStream.range(1, n).forEach(i -> builder.add(i, i - 1, below).add(i - 1, i, above));
            return builder.build(arena);
        }
    }

    @Test
    void choosesByStructureAndReportsAFallback() {
        Matrix b = random(FLOAT64, 50_000, 1);
        assertEquals(
                LinearSystem.Method.CG,
                SYSTEM.solve(tridiagonal(50_000, -1, 3, -1), b, arena).method());
        assertEquals(
                LinearSystem.Method.NORMAL_CG,
                SYSTEM.solve(tridiagonal(50_000, -1, 3, 1), b, arena).method());
        SystemSolution indefinite = SYSTEM.solve(tridiagonal(2100, -1, 0.5, -1), b.rowBlock(0, 2100), arena);
        assertEquals(LinearSystem.Method.PIVOTED_LU, indefinite.method());
        assertContains(indefinite.fallback().orElseThrow(), "indefinite");
    }

    @Test
    void aLargeIndefiniteSystemGoesToTheNormalEquations() {
        try (SparseBuilder builder = SparseMatrix.builder(FLOAT64, 20_000, 20_000)) {
            IntStream.range(0, 20_000).forEach(i -> builder.add(i, i, 1).add(i, i ^ 1, 3));
            SystemSolution solution = SYSTEM.solve(builder.build(arena), random(FLOAT64, 20_000, 1), arena);
            assertEquals(LinearSystem.Method.NORMAL_CG, solution.method());
            assertContains(solution.fallback().orElseThrow(), "indefinite");
        }
    }
}
