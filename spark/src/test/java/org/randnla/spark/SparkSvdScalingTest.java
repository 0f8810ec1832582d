package org.randnla.spark;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.randnla.ElementType.FLOAT64;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.randnla.Blas;
import org.randnla.Matrix;
import org.randnla.internal.lapack.DenseSvd;
import org.randnla.reference.PreciseSvd;

/** The distributed SVD and PCA of badly scaled data. */
class SparkSvdScalingTest extends SparkFixture {
    @Test
    void aColumnThatVariesByRoundingIsConstantAlsoInASavedModel(@TempDir Path folder) throws IOException {
        Matrix a = random(FLOAT64, 60, 5);
        for (int i = 0; i < 60; i++) {
            a.set(i, 0, 1e5 + 1e-5 * a.get(i, 0));
            a.set(i, 1, 0);
            a.set(i, 2, 0);
        }
        double[] expected = PreciseSvd.ofCentred(a, true).values();
        for (int i = 0; i < 60; i++) {
            a.set(i, 1, i % 3 == 0 ? 0.3 : 0.1 + 0.2);
            a.set(i, 2, 0x1p140 * a.get(i, 1));
        }
        SparkPcaModel fitted = new SparkPca().setRank(5).setScaled(true).fit(matrix(a, 3));
        assertArrayEquals(Arrays.stream(expected).map(s -> s * s / 59).toArray(), fitted.variances(), 1e-12);
        fitted.save(folder.resolve("model").toString());
        SparkPcaModel model = SparkPcaModel.load(folder.resolve("model").toString());
        assertArrayEquals(new double[] {1, 1}, Arrays.copyOfRange(model.scales(), 1, 3));
        Matrix scores = Matrix.copyOf(
                vectorsOf(a).stream().map(row -> model.transform(row).toArray()).toArray(double[][]::new), arena);
        assertArrayEquals(expected, DenseSvd.valuesOf(scores), 1e-11);
    }

    @Test
    void aDominantRowLeavesTheOtherValues() {
        Matrix a = random(FLOAT64, 300, 150);
        Blas.scale(5e13, a.rowBlock(0, 1));
        DistributedSvd svd = SparkSvd.rank(6).compute(matrix(a, 1));
        assertValues(DenseSvd.valuesOf(a), svd.singularValues(), 0.03, 0);
        assertEquals(6, svd.reliableValues());
    }

    @Test
    void aSingleViewKnowsWhetherItsValuesAreClose() {
        DistributedSvd flat = SparkSvd.rank(5).computeInOnePass(matrix(random(FLOAT64, 300, 200), 1));
        DistributedSvd decaying =
                SparkSvd.rank(5).computeInOnePass(matrix(withSpectrum(FLOAT64, 300, 200, j -> Math.pow(0.7, j)), 1));
        assertEquals(0, flat.reliableValues());
        assertEquals(5, decaying.reliableValues());
        flat.unpersist();
        decaying.unpersist();
    }
}
