package org.randnla.lowrank;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertClose;
import static org.randnla.testing.Expect.assertRefused;

import java.io.IOException;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.StoredMatrix;
import org.randnla.internal.lapack.DenseSvd;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Dense;
import org.randnla.io.MatrixMarket;
import org.randnla.testing.Fixture;
import org.randnla.testing.Layout;
import org.randnla.testing.SharedData;

class RandomizedPcaTest extends Fixture {
    /** The features of Alpaydin and Kaynak's handwritten digits. */
    static double[][] digits() throws IOException {
        return Files.readAllLines(SharedData.path("dense/optdigits.tra")).stream()
                .map(line -> Arrays.stream(line.split(","))
                        .limit(64)
                        .mapToDouble(Double::parseDouble)
                        .toArray())
                .toArray(double[][]::new);
    }

    /** In double precision, about the first row, so that a large mean costs nothing. */
    private Matrix centred(Matrix a, boolean scaled) {
        Matrix c = a.convert(a.type().toDouble(), arena);
        Matrix ones = Dense.ones(c.type(), c.rows(), arena);
        Blas.gemm(-1, ones, c.rowBlock(0, 1).toDense(arena), 1, c);
        Blas.gemm(-1.0 / c.rows(), ones, ones.adjoint().times(c, arena), 1, c);
        Columns.scale(
                Arrays.stream(Columns.norms(c))
                        .map(norm -> scaled && norm > 0 ? Math.sqrt(c.rows() - 1.0) / norm : 1)
                        .toArray(),
                c);
        return c;
    }

    private static void assertValues(Matrix centred, Pca pca, double tolerance) {
        double[] sigma = DenseSvd.valuesOf(centred);
        for (int j = 0; j < pca.rank(); j++) {
            assertEquals(1, pca.variances()[j] * (centred.rows() - 1) / (sigma[j] * sigma[j]), tolerance);
        }
    }

    @Test
    void findsTheVariancesOfTheDigits() throws IOException {
        Matrix a = Matrix.copyOf(digits(), arena);
        double[] expected = SharedData.expected(
                "dense/optdigits.tra", "five largest PCA variances of the 64 features (divisor n-1)");
        for (LinearOperator input : List.of(a, sparseCopy(a), opaque(a))) {
            assertArrayEquals(
                    expected, RandomizedPca.rank(5).compute(input, arena).variances(), 1e-8);
            assertValues(centred(a, true), RandomizedPca.rank(5).scaled().compute(input, arena), 1e-10);
        }
        Pca most = RandomizedPca.tolerance(Math.sqrt(0.1)).compute(a, arena);
        assertTrue(Arrays.stream(most.varianceShares()).sum() >= 0.9);
        assertTrue(Arrays.stream(most.varianceShares()).limit(most.rank() - 1).sum() < 0.9);
    }

    @ParameterizedTest
    @EnumSource
    void transformAndItsInverseAgreeWithTheFit(ElementType type) {
        Matrix a = withSpectrum(type, 400, 200, j -> j <= 6 ? 1.0 / j : 0);
        Blas.gemm(0.01, Dense.ones(type, 400, arena), random(type, 1, 200), 1, a);
        for (RandomizedPca settings :
                List.of(RandomizedPca.rank(6), RandomizedPca.rank(6).scaled())) {
            for (LinearOperator input :
                    List.of(Layout.CONJUGATED_ROWS.copyOf(a, arena).asReadOnly(), sparseCopy(a), opaque(a))) {
                Pca pca = settings.compute(input, arena);
                assertClose(pca.scores(arena), pca.transform(input, arena), 200);
                assertClose(pca.scores(arena).rowBlock(7, 1), pca.transform(a.rowBlock(7, 1), arena), 400);
                assertClose(a, pca.inverseTransform(pca.scores(arena), arena), 200);
            }
        }
    }

    @Test
    void scoresMatchTheTransformWhereTheSpectrumIsFlat() {
        Matrix a = random(FLOAT64, 900, 500);
        Pca pca = RandomizedPca.rank(8).compute(a, arena);
        assertClose(pca.scores(arena), pca.transform(a, arena), 100);
    }

    /** The oracle has the same rounded data, so nothing but rounding at the scale of the spread may show. */
    @ParameterizedTest
    @CsvSource({"FLOAT64, 1e5, 1e-5", "COMPLEX128, 1e5, 1e-5", "FLOAT64, 1e150, 1e140", "FLOAT32, 1000, 0.1"})
    void aHugeMeanCostsNothing(ElementType type, double mean, double spread) {
        Matrix a = withSpectrum(type, 3000, 200, j -> spread * 500 * Math.pow(0.7, j));
        Blas.gemm(mean, Dense.ones(type, 3000, arena), random(type, 1, 150), 1, a.columnBlock(0, 150));
        a.columnBlock(3, 1).copyFrom(Dense.ones(type, 3000, arena));
        Blas.scale(mean / 3, a.columnBlock(3, 1));
        for (StoredMatrix input : List.of(a, sparseCopy(a))) {
            Pca pca = RandomizedPca.rank(4).compute(input, arena);
            assertValues(centred(a, false), pca, 1000 * type.epsilon());
            assertClose(pca.scores(arena), pca.transform(input, arena), 100);
            Pca scaled = RandomizedPca.rank(4).scaled().compute(input, arena);
            assertValues(centred(a, true), scaled, 1000 * type.epsilon());
            assertEquals(1, scaled.scales()[3]);
        }
    }

    /** A dense copy would take 11 GB. Centring is a change of rank 1, so the values interlace with the graph's. */
    @Test
    void aSparseGraphStaysSparse() throws IOException {
        String name = "graphs/email-Enron_conv.mtx.gz";
        double[] plain = SharedData.expected(name, "five largest singular values");
        double[] values = RandomizedPca.rank(4)
                .compute(MatrixMarket.read(SharedData.path(name), arena), arena)
                .svd()
                .singularValues();
        for (int j = 0; j < 4; j++) {
            assertTrue(plain[j + 1] <= values[j] && values[j] <= plain[j]);
        }
    }

    @Test
    void takesConstantDataAndRefusesBadInput() {
        assertArrayEquals(
                new double[1],
                RandomizedPca.rank(1)
                        .scaled()
                        .compute(Dense.ones(FLOAT64, 5, arena), arena)
                        .varianceShares());
        assertEquals(
                0,
                RandomizedPca.tolerance(0.1)
                        .compute(Dense.ones(FLOAT64, 5, arena), arena)
                        .rank());
        Matrix a = random(FLOAT64, 7, 3);
        Pca pca = RandomizedPca.rank(2).compute(a, arena);
        assertRefused(() -> RandomizedPca.rank(1).compute(a.rowBlock(0, 1), arena), "rows", "at least 2");
        assertRefused(() -> pca.transform(a.transpose(), arena), "3 columns", "7");
        assertRefused(() -> pca.inverseTransform(a, arena), "scores", "2 columns");
        a.set(5, 2, Double.NaN);
        assertRefused(() -> pca.transform(a, arena), "NaN at row 5, column 2");
        assertRefused(() -> RandomizedPca.rank(2).compute(a, arena), "NaN at row 5, column 2");
    }
}
