package org.randnla.internal.lapack;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.randnla.testing.Expect.assertAtMost;

import java.lang.foreign.Arena;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.Triangle;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.random.RandomStream;

/** Calls each bound routine in each type, at a size that OpenBLAS threads. A new binding gets a call here. */
public final class EveryRoutine {
    private static final int M = 700;
    private static final int N = 330;

    private EveryRoutine() {}

    public static void run() {
        for (ElementType type : ElementType.values()) {
            try (Arena arena = Arena.ofConfined()) {
                run(type, arena);
            }
        }
    }

    private static void run(ElementType type, Arena arena) {
        Matrix a = RandomStream.of(1, "test").gaussian(type, M, N, arena);
        double tolerance = 1000 * type.epsilon();

        Matrix r = Matrix.zeros(type, N, N, arena);
        Blas.gram(1, a, 0, Triangle.UPPER, r);
        assertTrue(Lapack.tryCholeskyInPlace(r));
        Matrix q = a.toDense(arena);
        Blas.solveTriangularInPlace(Triangle.LOWER, r.transpose(), q.transpose());
        assertNorm(Math.sqrt(N), q, tolerance);
        assertNorm(1, q.adjoint().times(q.columnBlock(0, 1), arena), tolerance);
        assertNorm(1, q.times(Matrix.identity(type, N, 1, arena), arena), tolerance);
        Blas.multiplyTriangularInPlace(Triangle.LOWER, r.transpose(), q.transpose());
        assertNorm(a.frobeniusNorm(), q, tolerance);

        Lapack.qrInPlace(a.toDense(arena), arena).form(q);
        assertNorm(a.frobeniusNorm(), q.adjoint().times(a, arena), tolerance);
        Matrix pivoted = a.toDense(arena);
        Pivoting.swapColumns(pivoted, 0, N - 1);
        Pivoting.qrInPlace(pivoted, arena).q.form(q);
        assertNorm(a.frobeniusNorm(), q.adjoint().times(a, arena), tolerance);
        Matrix lu = a.rowBlock(0, N).toDense(arena);
        assertEquals(N, Pivoting.luInPlace(lu).length);
        Matrix unit = Matrix.identity(type, N, N, arena);
        Lapack.solveUnitLowerInPlace(lu, unit);
        assertNorm(Math.sqrt(N), Dense.upperTriangle(unit, arena), tolerance);
        Matrix column = r.columnBlock(N - 1, 1).toDense(arena);
        Blas.solveTriangularInPlace(Triangle.UPPER, r, column);
        assertNorm(1, column, tolerance);
        Matrix rightHandSides = a.toDense(arena);
        Lapack.leastSquaresInPlace(a.toDense(arena), rightHandSides);
        assertNorm(Math.sqrt(N), rightHandSides.rowBlock(0, N), tolerance);
        assertNorm(
                Math.sqrt(N), DenseEigen.of(a.adjoint().times(a, arena), arena).vectors(), tolerance);
        assertEquals(N, Pivoting.choleskyInPlace(a.adjoint().times(a, arena)).length);
        Matrix inverse = r.toDense(arena);
        assertTrue(Lapack.tryInvertTriangleInPlace(inverse));
        assertNorm(Math.sqrt(N), r.times(inverse, arena), tolerance);
        assertNorm(Math.sqrt(N), DenseSvd.of(a, arena).u(), tolerance);
        assertAtMost(tolerance, Math.abs(DenseSvd.valuesOf(q)[N - 1] - 1), "the error of a value");
        assertNorm(
                Math.sqrt(N),
                DenseSvd.compute(a, true, (_, _, _, _, _) -> 1, arena).u(),
                tolerance);
    }

    private static void assertNorm(double expected, Matrix a, double tolerance) {
        assertAtMost(tolerance, Math.abs(a.frobeniusNorm() / expected - 1), "the error of a norm");
    }
}
