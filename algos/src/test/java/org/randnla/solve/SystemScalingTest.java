package org.randnla.solve;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.randnla.ElementType.FLOAT32;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.assertFails;
import static org.randnla.testing.Expect.distance;
import static org.randnla.testing.Transformations.permutation;
import static org.randnla.testing.Transformations.permuteSymmetrically;
import static org.randnla.testing.Transformations.repeatRows;
import static org.randnla.testing.Transformations.scaleColumns;
import static org.randnla.testing.Transformations.scaleRows;
import static org.randnla.testing.Transformations.scales;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.SingularMatrixException;
import org.randnla.SparseBuilder;
import org.randnla.SparseMatrix;
import org.randnla.internal.matrix.Dense;
import org.randnla.reference.PreciseSvd;
import org.randnla.sketch.EmbeddingKind;
import org.randnla.solve.LinearSystem.Method;
import org.randnla.support.krylov.Convergence;
import org.randnla.testing.Fixture;

/** The forward error of the solvers of square systems, under changes of scale whose effect is known. */
class SystemScalingTest extends Fixture {
    private static final LinearSystem SYSTEM = LinearSystem.defaults();

    enum Change {
        PENALTY,
        ROWS,
        COLUMNS,
        SYMMETRIC,
        GRADED,
        ROWS_AND_COLUMNS
    }

    /** RA₀C·X = RB₀ for a well-conditioned A₀, so that CX = A₀⁻¹B₀. */
    private final class Problem {
        final Matrix a;
        final Matrix b;
        final boolean hermitian;
        final boolean scalesColumns;
        final double tolerance;
        private final double[] columns;
        private final Matrix expected;
        private final double condition;

        Problem(ElementType type, Change change, boolean band, int seed) {
            int n = 8 + seed % 20;
            Matrix plain = wellConditioned(type, n, band);
            double[] ones = scales(n, 0, seed);
            double[] wide = scales(n, 24, seed);
            if (change == Change.GRADED) {
                Arrays.sort(wide);
            } else {
                plain = permuteSymmetrically(permutation(n, seed), plain, arena);
            }
            double[] rows = change == Change.COLUMNS ? ones : wide;
            if (change == Change.PENALTY) {
                rows = ones.clone();
                rows[0] = rows[n / 2] = Math.scalb(1.0, 7 + seed % 60);
                for (int i : new int[] {0, n / 2}) {
                    Blas.scale(1 / rows[i], plain.rowBlock(i, 1));
                    plain.set(i, i, 1);
                }
            }
            columns = switch (change) {
                case PENALTY, ROWS -> ones;
                case ROWS_AND_COLUMNS -> scales(n, 24, seed + 1000);
                default -> wide;
            };
            Matrix rhs = plain.times(random(type, n, 2), arena);
            PreciseSvd svd = PreciseSvd.of(plain);
            expected = svd.solve(rhs, arena);
            condition = svd.values()[0] / svd.values()[n - 1];
            a = scaleColumns(scaleRows(rows, plain, arena), columns, arena);
            b = scaleRows(rows, rhs, arena);
            hermitian = change == Change.PENALTY || change == Change.SYMMETRIC || change == Change.GRADED;
            scalesColumns = change != Change.PENALTY && change != Change.ROWS;
            tolerance = Convergence.defaultTolerance(type);
        }

        void assertSolved(Solution solution, double residual, String by) {
            Matrix x = scaleRows(columns, solution.x().convert(expected.type(), arena), arena);
            assertAtMost(
                    10 * condition * residual, distance(expected, x) / expected.frobeniusNorm(), "the error of " + by);
        }
    }

    private Matrix wellConditioned(ElementType type, int n, boolean band) {
        Matrix a = Matrix.identity(type, n, n, arena);
        if (band) {
            for (int i = 1; i < n; i++) {
                a.set(i, i - 1, -0.25);
                a.set(i - 1, i, -0.25);
            }
        } else {
            Matrix g = random(type, n, n);
            Blas.gemm(0.5 / n, g, g.adjoint(), 1, a);
        }
        return a;
    }

    @Property(tries = 60, seed = "1", shrinking = ShrinkingMode.OFF)
    void theErrorIsThatOfTheUnscaledSystem(
            @ForAll ElementType type,
            @ForAll Change change,
            @ForAll boolean band,
            @ForAll @IntRange(max = 999) int seed) {
        Problem p = new Problem(type, change, band, seed);
        for (Method method : List.of(Method.PIVOTED_LU, Method.PIVOT_FREE_LU)) {
            p.assertSolved(SYSTEM.method(method).solve(p.a, p.b, arena), 2 * type.epsilon(), method.name());
        }
        p.assertSolved(
                SYSTEM.method(Method.NORMAL_CG).solve(sparseCopy(p.a), p.b, arena), p.tolerance, "Craig's method");
        Gmres gmres = Gmres.tolerance(p.tolerance);
        p.assertSolved(gmres.solve(p.a, p.b, arena), p.tolerance, "GMRES");
        if (!p.scalesColumns) {
            p.assertSolved(gmres.solve(opaque(p.a), p.b, arena), p.tolerance, "GMRES on an operator");
        }
        if (p.hermitian) {
            for (Method method : List.of(Method.CG, Method.NYSTROM_CG)) {
                p.assertSolved(SYSTEM.method(method).solve(p.a, p.b, arena), p.tolerance, method.name());
            }
            ConjugateGradient cg = ConjugateGradient.tolerance(p.tolerance);
            p.assertSolved(cg.solve(p.a, p.b, arena), p.tolerance, "plain CG");
            p.assertSolved(cg.solve(opaque(p.a), p.b, arena), p.tolerance, "CG on an operator");
        }
    }

    @Property(tries = 8, seed = "1", shrinking = ShrinkingMode.OFF)
    void kaczmarzIgnoresTheScalesAndRepeatsOfRows(
            @ForAll ElementType type, @ForAll boolean penalty, @ForAll @IntRange(max = 999) int seed) {
        Problem p = new Problem(type, penalty ? Change.PENALTY : Change.ROWS, false, seed);
        Kaczmarz plain = Kaczmarz.tolerance(p.tolerance);
        Kaczmarz blocks = plain.blockSize(7);
        for (Kaczmarz variant : List.of(plain, plain.extended(), blocks, blocks.embedding(EmbeddingKind.gaussian()))) {
            p.assertSolved(
                    variant.solve(repeatRows(p.a, 2, arena), repeatRows(p.b, 2, arena), arena),
                    p.tolerance,
                    "Kaczmarz");
        }
        p.assertSolved(blocks.solve(opaque(p.a), p.b, arena), p.tolerance, "Kaczmarz on an operator");
    }

    @Test
    void theExtendedMethodSolvesWithALightRowAndThrowsWithAHeavyOne() {
        Kaczmarz extended = Kaczmarz.tolerance(1e-6).extended();
        Matrix a = random(FLOAT64, 60, 8);
        Matrix b = random(FLOAT64, 60, 1);
        Blas.scale(1e-17, a.rowBlock(0, 1));
        Matrix expected = PreciseSvd.of(a).solve(b, arena);
        for (Kaczmarz variant : List.of(extended, extended.blockSize(8))) {
            assertAtMost(
                    1e-5 * expected.frobeniusNorm(),
                    distance(expected, variant.solve(a, b, arena).x()),
                    "the error");
        }
        Blas.scale(1e8, a.rowBlock(1, 1));
        Blas.scale(1e8, b.rowBlock(1, 1));
        assertFails(
                NotConvergedException.class,
                () -> extended.maxIterations(50).solve(a, b, arena),
                "scaled gradient",
                "least squares");
    }

    /** tridiag(−1, 2, −1) with 1 + penalty in both corners. */
    private SparseMatrix chain(ElementType type, int n, double penalty) {
        try (SparseBuilder builder = SparseMatrix.builder(type, n, n)) {
            IntStream.range(0, n).forEach(i -> builder.add(i, i, i == 0 || i == n - 1 ? 1 + penalty : 2));
            IntStream.range(1, n).forEach(i -> builder.add(i, i - 1, -1).add(i - 1, i, -1));
            return builder.build(arena);
        }
    }

    /** A k×k grid, grounded along row 0, whose edges have the lesser conductance of the rows that they join. */
    private SparseMatrix grid(int k, IntToDoubleFunction conductance) {
        try (SparseBuilder builder = SparseMatrix.builder(FLOAT64, k * k, k * k)) {
            for (int p = 0; p < k * k; p++) {
                for (int q : new int[] {p % k == 0 ? -1 : p - 1, p - k}) {
                    if (q >= 0) {
                        double w = Math.min(conductance.applyAsDouble(p / k), conductance.applyAsDouble(q / k));
                        builder.add(p, p, w).add(q, q, w).add(p, q, -w).add(q, p, -w);
                    }
                }
                builder.add(p, p, p < k ? 1 : 0);
            }
            return builder.build(arena);
        }
    }

    private Matrix sideOfOnes(SparseMatrix a) {
        return a.times(Dense.ones(a.type(), a.rows(), arena), arena);
    }

    private void assertOnes(Solution solution, double error) {
        Matrix x = solution.x();
        IntStream.range(0, x.rows()).forEach(i -> assertEquals(1, x.get(i, 0), error));
    }

    @ParameterizedTest
    @CsvSource({"FLOAT64, 1e6, 1e-10", "FLOAT32, 100, 1e-4"})
    void aPenaltyImposesItsBoundaryValue(ElementType type, double penalty, double error) {
        SparseMatrix a = chain(type, 2001, penalty);
        SystemSolution solution = SYSTEM.solve(a, sideOfOnes(a), arena);
        assertEquals(Method.CG, solution.method());
        assertOnes(solution, error);
    }

    @Test
    void aWeakRegionAndAStrongOneBehindItAreSolved() {
        SparseMatrix half = grid(50, row -> row < 25 ? 1 : 1e-8);
        assertOnes(SYSTEM.solve(half, sideOfOnes(half), arena), 1e-10);
        SparseMatrix layer = grid(15, row -> row < 5 || row > 9 ? 1 : 1e-8);
        assertOnes(SYSTEM.method(Method.CG).solve(layer, sideOfOnes(layer), arena), 1e-5);
    }

    @Test
    void neitherAGuessNorAPreconditionerEndsItEarly() {
        SparseMatrix a = chain(FLOAT64, 60, 1e12);
        Matrix guess = Matrix.zeros(FLOAT64, 60, 1, arena);
        guess.set(0, 0, 1);
        guess.set(59, 0, 1);
        ConjugateGradient cg = ConjugateGradient.tolerance(1e-8);
        assertOnes(cg.solve(a, sideOfOnes(a), guess, arena), 1e-5);
        assertOnes(
                cg.preconditioner(Matrix.identity(FLOAT64, 60, 60, arena)).solve(opaque(a), sideOfOnes(a), arena),
                1e-5);
        assertOnes(
                Gmres.tolerance(1e-8).preconditioner(Preconditioners.jacobi(a)).solve(a, sideOfOnes(a), arena), 1e-5);
    }

    /** The load makes x large, so that rounding leaves the light rows a residual far above the tolerance. */
    @Test
    void aScaledResidualAtItsFloorIsAccepted() {
        SparseMatrix a = chain(FLOAT32, 400, 1e12);
        Matrix b = sideOfOnes(a);
        Matrix load = Dense.ones(FLOAT32, 400, arena);
        Blas.add(0.37, load, 1, b);
        Matrix expected = SYSTEM.solve(a.convert(FLOAT64, arena), b.convert(FLOAT64, arena), arena)
                .x();
        Matrix x = SYSTEM.method(Method.CG).solve(a, b, arena).x().convert(FLOAT64, arena);
        assertAtMost(1e-2 * expected.frobeniusNorm(), distance(expected, x), "the error");
    }

    @Test
    void aShortfallInTheLightRowsIsAnExceptionWithALargeBackwardError() {
        SparseMatrix a = chain(FLOAT64, 100, 1e12);
        LinearSystem brief = SYSTEM.method(Method.CG).maxIterations(5);
        assertFails(
                NotConvergedException.class,
                () -> brief.solve(a, sideOfOnes(a), arena),
                "scaled residual",
                "more iterations");
        SystemSolution reached = assertThrows(NotConvergedException.class, () -> brief.solve(a, sideOfOnes(a), arena))
                .reached(SystemSolution.class);
        assertAtMost(1e-12, reached.relativeResidual(), "the residual");
        assertTrue(reached.backwardError() > 1e-3);
    }

    @Test
    void whatIsSingularInSinglePrecisionSaysThatDoubleServes() {
        Matrix a = withSpectrum(FLOAT64, 20, 20, j -> j < 20 ? 1 : 1e-10);
        Matrix b = random(FLOAT64, 20, 1);
        assertFails(
                SingularMatrixException.class,
                () -> SYSTEM.solve(a.convert(FLOAT32, arena), b.convert(FLOAT32, arena), arena),
                "condition number",
                "double precision");
        assertEquals(
                10, Math.log10(SYSTEM.solve(a, b, arena).conditionEstimate().orElseThrow()), 1);
    }
}
