package org.randnla.estimate;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.assertClose;
import static org.randnla.testing.Expect.assertRefused;
import static org.randnla.testing.Expect.distance;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.Matrix;

class SampledProductTest extends EstimateFixture {
    @ParameterizedTest
    @EnumSource
    void theErrorIsEstimatedAndFallsAsTheRoot(ElementType type) {
        Matrix b = random(type, 20, 3000);
        Matrix c = b.adjoint().toDense(arena);
        Blas.scale(type.isSingle() ? 1e20 : 1e200, c);
        Matrix exact = b.times(c, arena);
        for (SampledProduct.Method method : SampledProduct.Method.values()) {
            for (int k : new int[] {100, 1600}) {
                ApproximateProduct product =
                        SampledProduct.samples(k).method(method).compute(b, k == 100 ? c : sparseCopy(c), arena);
                double error = distance(exact, product.toDense(arena)) / exact.frobeniusNorm();
                assertEquals(1, error / Math.sqrt(20.0 / k), 0.25);
                assertEquals(1, product.relativeError() / error, 0.3);
                assertClose(product.toDense(arena), entriesOf(product), 100);
            }
        }
    }

    @Test
    void importanceFindsTheHeavyRowOfC() {
        Matrix b = random(FLOAT64, 7, 2000);
        Matrix c = random(FLOAT64, 2000, 3);
        Blas.scale(1e8, c.rowBlock(1234, 1));
        assertAtMost(0.2, SampledProduct.samples(400).compute(b, c, arena).relativeError(), "the error");
        assertAtMost(
                SampledProduct.samples(400)
                        .method(SampledProduct.Method.UNIFORM)
                        .compute(b, c, arena)
                        .relativeError(),
                0.9,
                "a near miss");
    }

    @Test
    void zeroIsExactAndBadInputIsNamed() {
        Matrix b = random(FLOAT64, 3, 7);
        SampledProduct settings = SampledProduct.samples(5);
        assertEquals(
                0,
                settings.compute(b, Matrix.zeros(FLOAT64, 7, 1, arena), arena).relativeError());
        assertReportsAndStops(listener -> settings.progress(listener).compute(b, b.transpose(), arena));
        assertRefused(() -> settings.compute(b, b, arena), "inner dimension", "3x7");
        assertRefused(() -> SampledProduct.samples(0), "samples");
        b.set(2, 5, Double.NaN);
        assertRefused(() -> settings.compute(b, b.transpose(), arena), "b has NaN at row 2, column 5");
    }
}
