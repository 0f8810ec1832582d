package org.randnla.kernel;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.assertClose;
import static org.randnla.testing.Expect.assertRefused;
import static org.randnla.testing.Expect.distance;

import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.internal.matrix.Columns;
import org.randnla.lowrank.RandomizedPca;
import org.randnla.support.krylov.RitzPairs;

class KernelPcaTest extends KernelFixture {
    /** The best rank-k part of the centred table, which the scores' Gram matrix must be. */
    private Matrix best(Matrix table, int rank) {
        int n = table.rows();
        Matrix centring = shifted(Matrix.identity(FLOAT64, n, n, arena), -1.0 / n);
        RitzPairs pairs =
                new RitzPairs(centring.times(table.convert(FLOAT64, arena).times(centring, arena), arena), 1, arena);
        Matrix scores = pairs.vectors.columnBlock(0, rank);
        Columns.scale(Arrays.stream(pairs.values, 0, rank).map(Math::sqrt).toArray(), scores);
        return gram(scores);
    }

    private void assertScores(Matrix expected, KernelComponents pca, Matrix points, double slack) {
        Matrix scores = pca.transform(points, arena);
        assertAtMost(slack * expected.frobeniusNorm(), distance(expected, gram(scores)), "the error");
        assertEquals(1, Math.pow(Columns.norms(scores)[1], 2) / pca.eigenvalues()[1], slack);
        assertEquals(pca.eigenvalues()[1] / (points.rows() - 1), pca.variances()[1]);
    }

    @ParameterizedTest
    @EnumSource(names = {"FLOAT64", "FLOAT32"})
    void scoresAreThoseOfTheCentredMatrix(ElementType type) {
        Matrix points = shifted(points(type, 300, 3), 1);
        for (Known known : kernels()) {
            Matrix expected = best(table(known.formula(), points, points), 3);
            KernelMatrix k = known.kernel().matrix(points, arena);
            KernelComponents full = KernelPca.rank(3).compute(k, arena);
            KernelComponents restricted = KernelPca.rank(3).landmarks(300).compute(k, arena);
            assertScores(expected, full, points, type.isSingle() ? 5e-3 : 1e-6);
            assertScores(expected, restricted, points, type.isSingle() ? 5e-3 : 1e-6);
            assertEquals(full.relativeError(), restricted.relativeError(), 1e-3);
        }
    }

    @Test
    void newPointsProjectAsInLinearPca() {
        Matrix points = shifted(random(FLOAT64, 200, 5), 3);
        Matrix others = random(FLOAT64, 9, 5);
        Matrix expected = gram(RandomizedPca.rank(2).compute(points, arena).transform(others, arena));
        for (KernelPca settings : List.of(KernelPca.rank(2), KernelPca.rank(2).landmarks(10))) {
            assertClose(
                    expected,
                    gram(settings.compute(Kernel.linear().matrix(points, arena), arena)
                            .transform(others, arena)),
                    1e7);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {150, 600})
    void aStreamGivesThePcaOfItsFeatures(int features) {
        Matrix points = points(FLOAT64, 400, 2);
        FeatureMap map = RandomFeatures.features(features).draw(Kernel.gaussian(1), FLOAT64, 2, arena);
        KernelPcaStream stream = KernelPca.rank(3).open(map, arena);
        assertThrows(IllegalStateException.class, () -> stream.components(arena));
        for (int[] batch : new int[][] {{0, 1}, {1, 0}, {1, 250}, {251, 149}}) {
            stream.add(points.rowBlock(batch[0], batch[1]));
            assertRefused(() -> stream.add(random(FLOAT64, 3, 3)), "2 columns");
        }
        assertEquals(400, stream.points());
        assertScores(best(gram(map.transform(points, arena)), 3), stream.components(arena), points, 1e-6);
    }

    @Test
    void copiesOfOnePointHaveNoVariance() {
        Matrix same = shifted(Matrix.zeros(FLOAT64, 200, 2, arena), 0.3);
        for (Kernel kernel : List.of(Kernel.gaussian(1), Kernel.polynomial(2))) {
            for (KernelPca settings :
                    List.of(KernelPca.rank(2), KernelPca.rank(2).landmarks(10))) {
                KernelComponents pca = settings.compute(kernel.matrix(same, arena), arena);
                assertArrayEquals(new double[2], pca.variances(), 1e-20);
                assertAtMost(1e-12, pca.transform(same, arena).frobeniusNorm(), "the scores");
            }
        }
    }

    @Test
    void badInputIsNamed() {
        KernelMatrix k = Kernel.gaussian(1).matrix(random(FLOAT64, 200, 3), arena);
        assertReportsAndStops(listener -> KernelPca.rank(2).progress(listener).compute(k, arena));
        assertRefused(() -> KernelPca.rank(201).compute(k, arena), "rank");
        assertRefused(() -> KernelPca.rank(2).landmarks(0), "landmarks");
    }
}
