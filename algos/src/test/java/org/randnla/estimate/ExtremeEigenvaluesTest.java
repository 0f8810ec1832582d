package org.randnla.estimate;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.assertFails;
import static org.randnla.testing.Expect.assertOrthonormal;
import static org.randnla.testing.Expect.assertRefused;

import java.io.IOException;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.StoredMatrix;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.random.SyntheticMatrices;
import org.randnla.io.MatrixMarket;
import org.randnla.testing.SharedData;

class ExtremeEigenvaluesTest extends EstimateFixture {
    private void assertPairs(LinearOperator a, Eigenpairs pairs, double norm, double... expected) {
        double slack = (a.type().isSingle() ? 2e-5 : 2e-10) * norm;
        assertArrayEquals(expected, pairs.eigenvalues(), slack);
        assertOrthonormal(pairs.u());
        Matrix residuals = a.times(pairs.u(), arena);
        Columns.combine(j -> -pairs.eigenvalues()[j], pairs.u(), _ -> 1, residuals);
        assertArrayEquals(
                Columns.norms(residuals), pairs.residualNorms(), 30 * a.type().epsilon() * norm);
        assertAtMost(slack, Arrays.stream(pairs.residualNorms()).max().orElseThrow(), "the residual");
    }

    @ParameterizedTest
    @EnumSource
    void bothEndsOfAnIndefiniteMatrixAtAnyScale(ElementType type) {
        Matrix a = hermitian(
                type,
                SyntheticMatrices.spectrum(
                        150, j -> j <= 2 ? 3 : j == 3 ? 2 : j == 150 ? -3 : j == 149 ? -2 : Math.sin(j)));
        for (double scale : type.isSingle() ? new double[] {1, 1e30, 1e-25} : new double[] {1, 1e290, 1e-290}) {
            Matrix b = a.toDense(arena);
            Blas.scale(scale, b);
            for (ExtremeEigenvalues.Method method : ExtremeEigenvalues.Method.values()) {
                assertPairs(b, ExtremeEigenvalues.largest(1).method(method).compute(b, arena), 3 * scale, 3 * scale);
                assertPairs(
                        b,
                        ExtremeEigenvalues.largest(3).method(method).compute(opaque(b), arena),
                        3 * scale,
                        3 * scale,
                        3 * scale,
                        2 * scale);
                assertPairs(
                        b,
                        ExtremeEigenvalues.smallest(2)
                                .blockSize(5)
                                .method(method)
                                .compute(b, arena),
                        3 * scale,
                        -3 * scale,
                        -2 * scale);
            }
        }
    }

    @Test
    void restartsReachAnEndWithoutAGap() {
        double[] values = SyntheticMatrices.spectrum(2000, j -> j);
        Eigenpairs pairs = ExtremeEigenvalues.smallest(3).blockSize(1).compute(diagonal(values), arena);
        assertPairs(diagonal(values), pairs, 2000, 1, 2, 3);
        assertAtMost(800, (double) pairs.products(), "the products");
    }

    @ParameterizedTest
    @EnumSource
    void errorsAreWithinTheSurveysBounds(ExtremeEigenvalues.Method method) {
        int q = 30;
        LinearOperator a = diagonal(SyntheticMatrices.spectrum(1000, j -> 1 - (j - 1) / 999.0));
        double mean = IntStream.range(0, 30)
                .mapToDouble(seed -> 1
                        - assertThrows(
                                        NotConvergedException.class,
                                        () -> ExtremeEigenvalues.largest(1)
                                                .method(method)
                                                .maxIterations(q + 1)
                                                .seed(seed)
                                                .compute(a, arena))
                                .reached(Eigenpairs.class)
                                .eigenvalues()[0])
                .average()
                .orElseThrow();
        double rate = Math.log(1000) / (q - 1);
        assertAtMost(
                method == ExtremeEigenvalues.Method.POWER ? 0.871 * rate : 2.575 * rate * rate, mean, "the mean error");
        assertTrue(mean > 0);
    }

    @ParameterizedTest
    @EnumSource
    void breakdownGivesTheExactAnswer(ExtremeEigenvalues.Method method) {
        for (int n : new int[] {2, 200}) {
            Matrix rankOne = hermitian(FLOAT64, SyntheticMatrices.spectrum(n, j -> j == 1 ? 5 : 0));
            assertPairs(rankOne, ExtremeEigenvalues.largest(2).method(method).compute(rankOne, arena), 5, 5, 0);
            assertPairs(rankOne, ExtremeEigenvalues.smallest(1).method(method).compute(rankOne, arena), 5, 0);
            for (double value : new double[] {0, 1}) {
                LinearOperator a = diagonal(SyntheticMatrices.spectrum(n, _ -> value));
                assertPairs(
                        a,
                        ExtremeEigenvalues.largest(2)
                                .blockSize(1)
                                .method(method)
                                .compute(a, arena),
                        value,
                        value,
                        value);
            }
        }
    }

    @Test
    void aPublicMatrixGivesItsValues() throws IOException {
        StoredMatrix a = MatrixMarket.read(SharedData.path("spd/1138_bus.mtx"), arena);
        assertPairs(
                a,
                ExtremeEigenvalues.largest(5).compute(a, arena),
                30_149,
                SharedData.expected("spd/1138_bus.mtx", "five largest singular values"));
    }

    @Test
    void badInputIsNamed() {
        Matrix a = hermitian(FLOAT64, Spectrum.FLAT.values(100));
        assertReportsAndStops(
                listener -> ExtremeEigenvalues.largest(1).progress(listener).compute(a, arena));
        assertFails(
                NotConvergedException.class,
                () -> ExtremeEigenvalues.largest(1).tolerance(1e-19).compute(a, arena),
                "tolerance");
        assertRefused(() -> ExtremeEigenvalues.largest(0), "count");
        assertRefused(() -> ExtremeEigenvalues.largest(101).compute(a, arena), "count", "101");
        assertRefused(() -> ExtremeEigenvalues.smallest(1).compute(random(FLOAT64, 7, 3), arena), "square");
        assertRefused(() -> ExtremeEigenvalues.smallest(1).compute(random(FLOAT64, 7, 7), arena), "not symmetric");
        a.set(5, 2, Double.NaN);
        assertRefused(() -> ExtremeEigenvalues.smallest(1).compute(a, arena), "row 5, column 2");
    }
}
