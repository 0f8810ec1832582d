package org.randnla.lowrank;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertClose;
import static org.randnla.testing.Expect.assertOrthonormal;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.internal.matrix.Dense;
import org.randnla.reference.PreciseSvd;
import org.randnla.sketch.EmbeddingKind;
import org.randnla.support.RunContext;
import org.randnla.testing.Fixture;
import org.randnla.testing.Layout;

class GramSvdTest extends Fixture {
    private static final int BY_GRAM = 2;

    /** σ₆/σ₁ lies on each side of both thresholds, and then where squares would lose it whole. */
    @ParameterizedTest
    @CsvSource({"0.3, true", "0.2, true", "1.2e-3, true", "0.8e-3, false", "1e-9, false"})
    void smallValuesAreNotLost(double ratio, boolean byGram) {
        Matrix a = withSpectrum(FLOAT64, 900, 40, j -> Math.pow(ratio, Math.min(j - 1, 7) / 5.0));
        double[] exact = PreciseSvd.of(a).values();
        for (Matrix shape : new Matrix[] {a, a.transpose()}) {
            Svd svd = RandomizedSvd.rank(6).compute(shape, arena);
            assertEquals(byGram, svd.passes() == BY_GRAM);
            assertOrthonormal(svd.u());
            assertOrthonormal(svd.v());
            for (int j = 0; j < 6; j++) {
                assertEquals(exact[j], svd.singularValues()[j], 1e-14);
            }
        }
    }

    @ParameterizedTest
    @EnumSource
    void componentsAreThoseOfLanczosInEveryLayout(ElementType type) {
        Matrix a = withSpectrum(type, 700, 30, j -> 1.0 / j);
        Blas.gemm(0.01, Dense.ones(type, 700, arena), random(type, 1, 30), 1, a);
        RandomizedPca settings = RandomizedPca.rank(5).scaled();
        Pca expected = settings.embedding(EmbeddingKind.gaussian()).compute(a, arena);
        for (Layout layout : Layout.values()) {
            Pca pca = settings.compute(layout.copyOf(a, arena), arena);
            assertClose(expected.scores(arena), pca.scores(arena), 1000);
            assertClose(expected.mean(), pca.mean(), 100);
            assertClose(pca.scores(arena), pca.transform(a, arena), 100);
        }
    }

    /** The second case is sorted, so that the leading rows say little of the mean. */
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aLargeMeanCostsNoDigits(boolean trend) {
        Matrix a = random(FLOAT64, 5000, 8);
        for (int i = 0; i < a.rows(); i++) {
            for (int j = 0; j < a.columns(); j++) {
                a.set(i, j, j == 7 ? 0.1 : 1e5 + 1e-5 * (a.get(i, j) + (trend ? i / 1000.0 : 0)));
            }
        }
        Pca pca = RandomizedPca.rank(7).compute(a, arena);
        assertEquals(BY_GRAM, pca.svd().passes());
        double[] exact = PreciseSvd.ofCentred(a, false).values();
        for (int j = 0; j < 7; j++) {
            assertEquals(1, pca.svd().singularValues()[j] / exact[j], 1e-13);
        }
    }

    @Test
    void theChoiceFollowsTheShapeAndTheSettings() {
        assertTrue(GramSvd.suits(Matrix.zeros(FLOAT64, 20_000, 400, arena), 10, RunContext.DEFAULT));
        assertFalse(GramSvd.suits(Matrix.zeros(FLOAT64, 20_000, 800, arena), 10, RunContext.DEFAULT));
        Matrix a = withSpectrum(FLOAT64, 600, 200, j -> 1.0 / j);
        assertEquals(BY_GRAM, RandomizedSvd.rank(5).compute(a, arena).passes());
        assertNotEquals(
                BY_GRAM,
                RandomizedSvd.rank(5)
                        .embedding(EmbeddingKind.gaussian())
                        .compute(a, arena)
                        .passes());
        assertNotEquals(
                BY_GRAM, RandomizedSvd.rank(5).maxPasses(100).compute(a, arena).passes());
    }
}
