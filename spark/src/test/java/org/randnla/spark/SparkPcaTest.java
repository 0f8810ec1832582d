package org.randnla.spark;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.assertClose;
import static org.randnla.testing.Expect.assertRefused;
import static org.randnla.testing.Expect.assertSameEntries;
import static org.randnla.testing.Expect.distance;

import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.randnla.Blas;
import org.randnla.Matrix;
import org.randnla.internal.matrix.Dense;
import org.randnla.lowrank.Pca;
import org.randnla.lowrank.RandomizedPca;

class SparkPcaTest extends SparkFixture {
    private Matrix scores(SparkPcaModel model, Matrix a) {
        return Matrix.copyOf(
                vectorsOf(a).stream().map(row -> model.transform(row).toArray()).toArray(double[][]::new), arena);
    }

    /** Signs are left out: on one machine U has a say in them. */
    private void assertAgrees(Pca expected, SparkPcaModel model, Matrix a) {
        assertValues(expected.variances(), model.variances(), 1e-9, 0);
        assertValues(expected.varianceShares(), model.varianceShares(), 1e-9, 0);
        assertValues(expected.scales(), model.scales(), 1e-10, 0);
        assertEquals(expected.svd().relativeError(), model.relativeError(), 1e-9);
        assertClose(expected.mean(), column(model.mean()).transpose(), 100);
        Matrix projected = scores(model, a).times(local(model.components()).adjoint(), arena);
        assertAtMost(1e-5 * projected.frobeniusNorm(), distance(entriesOf(expected.svd()), projected), "the distance");
    }

    @ParameterizedTest
    @CsvSource({"1, false", "7, true", "64, false"})
    void agreesWithOneMachine(int partitions, boolean scaled) {
        Matrix a = withSpectrum(FLOAT64, 400, 90, j -> 20.0 / j);
        Blas.gemm(0.2, Dense.ones(FLOAT64, 400, arena), random(FLOAT64, 1, 90), 1, a);
        RandomizedPca settings = scaled ? RandomizedPca.rank(4).scaled() : RandomizedPca.rank(4);
        assertAgrees(
                settings.compute(a, arena),
                new SparkPca().setRank(4).setScaled(scaled).setAccuracy(1e-12).fit(matrix(a, partitions)),
                a);
    }

    @Test
    void aMeanFarAboveTheStandardDeviation() {
        Matrix a = withSpectrum(FLOAT64, 300, 70, j -> 1e-3 / j);
        Blas.add(
                1e5,
                Dense.ones(FLOAT64, 300, arena)
                        .times(Dense.ones(FLOAT64, 70, arena).transpose(), arena),
                1,
                a);
        assertAgrees(
                RandomizedPca.rank(3).compute(a, arena),
                new SparkPca().setRank(3).setAccuracy(1e-12).fit(matrix(a, 3)),
                a);
    }

    /** One column is constant, and another is all but full with a large mean. */
    @Test
    void sparseRowsWithLargeMeans() {
        Matrix a = randomSparse(FLOAT64, 300, 70, 700).toDense(arena);
        for (int i = 0; i < 300; i++) {
            a.set(i, 0, 1e8 + 0.1);
            a.set(i, 1, i == 5 ? 0 : 100 + a.get(i, 2));
        }
        assertAgrees(
                RandomizedPca.rank(2).scaled().compute(a, arena),
                new SparkPca().setRank(2).setScaled(true).setAccuracy(1e-13).fit(matrix(a, 3)),
                a);
    }

    @Test
    void transformsADatasetAsItDoesARow() {
        Matrix a = random(FLOAT64, 30, 6);
        var data = dataset(a, random(FLOAT64, 30, 1), 3);
        SparkPcaModel model = new SparkPca().setRank(2).setOutputCol("p.c").fit(data);
        var scored = model.transform(data);
        assertArrayEquals(new String[] {"features", "label", "p.c"}, scored.columns());
        double[][] scores = scored.collectAsList().stream()
                .map(row -> ((Vector) row.get(2)).toArray())
                .toArray(double[][]::new);
        assertSameEntries(scores(model, a), Matrix.copyOf(scores, arena));
        assertRefused(() -> model.transform(Vectors.zeros(5)), "has 5 columns, but the model has 6");
        assertRefused(() -> model.transform(Vectors.dense(0, 0, 0, 0, Double.NaN, 0)), "NaN in column 4");
    }
}
