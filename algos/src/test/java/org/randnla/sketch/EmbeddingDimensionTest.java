package org.randnla.sketch;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertRefused;
import static org.randnla.testing.Expect.distance;

import org.junit.jupiter.api.Test;
import org.randnla.Matrix;
import org.randnla.internal.lapack.DenseSvd;
import org.randnla.testing.Fixture;

class EmbeddingDimensionTest extends Fixture {
    private static final EmbeddingDimension THIRD = EmbeddingDimension.distortion(0.3);

    @Test
    void theDimensionKeepsEveryDistance() {
        Matrix points = random(FLOAT64, 2000, 40);
        int d = THIRD.forPoints(40, 2000);
        Matrix images = EmbeddingKind.gaussian().draw(FLOAT64, d, 2000, 1).sketchLeft(points, arena);
        for (int i = 0; i < 40; i++) {
            for (int j = 0; j < i; j++) {
                assertEquals(
                        1,
                        distance(images.columnBlock(i, 1), images.columnBlock(j, 1))
                                / distance(points.columnBlock(i, 1), points.columnBlock(j, 1)),
                        0.3);
            }
        }
    }

    @Test
    void theDimensionKeepsASubspaceAndIsNotWasteful() {
        int d = THIRD.forSubspace(100, 3000);
        double[] values = DenseSvd.valuesOf(EmbeddingKind.gaussian()
                .draw(FLOAT64, d, 3000, 1)
                .sketchLeft(Matrix.identity(FLOAT64, 3000, 100, arena), arena));
        assertEquals(0.225, values[0] - 1, 0.075);
        assertEquals(0.225, 1 - values[99], 0.075);
        assertTrue(THIRD.confidence(1 - 1e-9).forSubspace(100, 9000) > d);
    }

    @Test
    void saysWhenItExceedsTheInput() {
        int d = THIRD.forSubspace(100, Integer.MAX_VALUE);
        assertEquals(d, THIRD.forSubspace(100, d));
        assertRefused(() -> THIRD.forSubspace(100, 500), "needs " + d, "input's 500");
        assertRefused(() -> EmbeddingDimension.distortion(1e-9).forPoints(Long.MAX_VALUE, 5), "input's 5");
        assertRefused(() -> THIRD.forPoints(1, 5), "points");
        assertRefused(() -> EmbeddingDimension.distortion(1), "distortion");
    }
}
