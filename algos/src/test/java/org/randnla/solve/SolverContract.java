package org.randnla.solve;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.randnla.ElementType.COMPLEX128;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.assertRefused;
import static org.randnla.testing.Expect.assertSameEntries;
import static org.randnla.testing.Expect.distance;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.function.IntToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.ProgressListener;
import org.randnla.StoredMatrix;
import org.randnla.internal.matrix.Columns;
import org.randnla.testing.Fixture;
import org.randnla.testing.Layout;

/** What every solver of square positive definite systems does. Those that take more have tests of their own. */
abstract class SolverContract extends Fixture {
    static final int ORDER = 45;

    /** Solves to a relative residual of 10⁻¹⁰, or 10⁻⁴ in single precision. */
    abstract Solution solve(StoredMatrix a, Matrix b, ProgressListener listener);

    static double tolerance(ElementType type) {
        return type.isSingle() ? 1e-4 : 1e-10;
    }

    Matrix positiveDefinite(ElementType type, int n, IntToDoubleFunction lambda) {
        Matrix root = withSpectrum(type, n, n, j -> Math.sqrt(lambda.applyAsDouble(j)));
        return root.adjoint().times(root, arena);
    }

    private Matrix easy(ElementType type, int n) {
        return positiveDefinite(type, n, j -> 1 + 1.0 / j);
    }

    private void assertSolves(StoredMatrix a, Matrix b) {
        Solution solution = solve(a, b, _ -> {});
        Matrix ax = a.times(solution.x(), arena);
        for (int j = 0; j < b.columns(); j++) {
            double size = b.columnBlock(j, 1).frobeniusNorm();
            double residual = distance(b.columnBlock(j, 1), ax.columnBlock(j, 1));
            assertAtMost(1.05 * tolerance(a.type()) * size, residual, "the residual");
            assertEquals(residual, solution.residualNorms()[j], 20 * a.type().epsilon() * size);
        }
        assertEquals(solution.iterations() + 1, solution.history().length);
    }

    @ParameterizedTest
    @EnumSource
    void takesEveryLayoutAndLeavesItUntouched(ElementType type) {
        Matrix a = easy(type, ORDER);
        Matrix b = random(type, ORDER, 2);
        for (Layout layout : Layout.values()) {
            assertSolves(
                    layout.copyOf(a, arena).asReadOnly(),
                    layout.copyOf(b, arena).asReadOnly());
        }
        assertSolves(sparseCopy(a), b.columnBlock(0, 1));
        assertSolves(sparseCopy(a).adjoint(), b.columnBlock(0, 1));
        assertSolves(easy(type, 1), random(type, 1, 1));
        assertSolves(a, b.columnBlock(0, 0));
    }

    @ParameterizedTest
    @EnumSource
    void eachSideHasItsOwnScaleAndZeroGivesZero(ElementType type) {
        Matrix b = random(type, ORDER, 3);
        Columns.scale(new double[] {1e-20, 0, 1e20}, b);
        assertSolves(easy(type, ORDER), b);
        Matrix zero = Matrix.zeros(type, ORDER, 1, arena);
        assertSameEntries(zero, solve(easy(type, ORDER), zero, _ -> {}).x());
    }

    @ParameterizedTest
    @EnumSource
    void followsTheScaleOfItsInput(ElementType type) {
        for (double scale : type.isSingle() ? new double[] {1e15, 1e-15} : new double[] {1e150, 1e-150}) {
            Matrix a = easy(type, ORDER);
            Matrix b = random(type, ORDER, 1);
            Blas.scale(scale, a);
            assertSolves(a, b);
            Blas.scale(scale, b);
            assertSolves(a, b);
        }
    }

    @Test
    void refusesBadInput() {
        Matrix a = easy(FLOAT64, ORDER);
        Matrix b = random(FLOAT64, ORDER, 1);
        assertRefused(() -> solve(a, b.rowBlock(0, 3), _ -> {}), "45 rows", "3x1");
        assertRefused(() -> solve(a, random(COMPLEX128, ORDER, 1), _ -> {}), "float64", "complex128");
        b.set(3, 0, Double.POSITIVE_INFINITY);
        assertRefused(() -> solve(a, b, _ -> {}), "b has Infinity at row 3");
        a.set(5, 2, Double.NaN);
        assertRefused(() -> solve(a, random(FLOAT64, ORDER, 1), _ -> {}), "NaN at row 5, column 2");
    }

    @Test
    void repeatsItselfReportsProgressAndStopsWhenInterrupted() {
        Matrix a = easy(FLOAT64, ORDER);
        Matrix b = random(FLOAT64, ORDER, 1);
        List<Double> heard = new ArrayList<>();
        assertSameEntries(solve(a, b, _ -> {}).x(), solve(a, b, heard::add).x());
        assertEquals(heard.stream().sorted().toList(), heard);
        assertEquals(1, heard.getLast());
        try {
            assertThrows(
                    CancellationException.class,
                    () -> solve(a, b, _ -> Thread.currentThread().interrupt()));
        } finally {
            assertTrue(Thread.interrupted());
        }
    }
}
