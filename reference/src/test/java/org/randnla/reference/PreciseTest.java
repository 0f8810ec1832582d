package org.randnla.reference;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.randnla.ElementType.COMPLEX128;
import static org.randnla.ElementType.FLOAT64;

import java.lang.foreign.Arena;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.Order;
import org.randnla.internal.lapack.DenseEigen;
import org.randnla.internal.lapack.DenseSvd;
import org.randnla.internal.lapack.Lapack;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.random.RandomStream;

class PreciseTest {
    private final Arena arena = Arena.ofAuto();

    @ParameterizedTest
    @CsvSource({"FLOAT64, 9, 4", "FLOAT64, 4, 9", "COMPLEX128, 9, 4", "COMPLEX128, 4, 9"})
    void theSvdAgreesWithLapack(ElementType type, int m, int n) {
        Matrix a = RandomStream.of(1, "a").gaussian(type, m, n, arena);
        Matrix b = RandomStream.of(1, "b").gaussian(type, m, 2, arena);
        PreciseSvd svd = PreciseSvd.of(a);
        assertArrayEquals(DenseSvd.valuesOf(a), svd.values(), 1e-13);
        Matrix x = Dense.zeroPadded(b, 9, 2, arena);
        Lapack.leastSquaresInPlace(a, x);
        Blas.add(-1, svd.solve(b, arena), 1, x.rowBlock(0, n));
        assertEquals(0, x.rowBlock(0, n).frobeniusNorm(), 1e-13);
    }

    @Test
    void theEigenvaluesAgreeWithLapack() {
        Matrix a = RandomStream.of(1, "a").gaussian(COMPLEX128, 8, 8, arena);
        Dense.makeHermitian(a);
        assertArrayEquals(DenseEigen.of(a, arena).values(), PreciseEigenvalues.of(a), 1e-13);
    }

    /** Pascal's matrix of order 14 has a condition number of 2·10¹⁴, and its eigenvalues come in reciprocal pairs. */
    @Test
    void nothingIsLostWhereFloat64LosesAll() {
        int n = 14;
        Matrix a = Matrix.zeros(FLOAT64, n, n, arena);
        for (int i = 0; i < n; i++) {
            for (int j = 0; j < n; j++) {
                a.set(i, j, i == 0 || j == 0 ? 1 : a.get(i - 1, j) + a.get(i, j - 1));
            }
        }
        Matrix ones = Dense.ones(FLOAT64, n, arena);
        PreciseSvd svd = PreciseSvd.of(a);
        assertArrayEquals(
                ones.toArray(Order.ROW_MAJOR),
                svd.solve(a.times(ones, arena), arena).toArray(Order.ROW_MAJOR),
                1e-15);
        assertEquals(1, svd.values()[0] * svd.values()[n - 1], 1e-15);
        assertEquals(1, PreciseEigenvalues.of(a)[0] * svd.values()[0], 1e-15);
    }

    @Test
    void centringAndDependentColumnsAreExact() {
        Matrix a = Matrix.copyOf(new double[][] {{1e15, 2, 7}, {1e15 + 1, 4, 7}, {1e15 + 2, 6, 7}}, arena);
        assertArrayEquals(
                new double[] {Math.sqrt(10), 0, 0},
                PreciseSvd.ofCentred(a, false).values(),
                1e-15);
        assertArrayEquals(new double[] {2, 0, 0}, PreciseSvd.ofCentred(a, true).values(), 1e-15);
    }
}
