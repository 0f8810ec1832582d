package org.randnla.factor;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.randnla.ElementType.FLOAT32;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.assertClose;
import static org.randnla.testing.Expect.assertOrthonormal;
import static org.randnla.testing.Expect.assertRefused;
import static org.randnla.testing.Expect.distance;

import java.io.IOException;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.NumericalException;
import org.randnla.ProgressListener;
import org.randnla.internal.lapack.DenseSvd;
import org.randnla.internal.matrix.Dense;
import org.randnla.io.MatrixMarket;
import org.randnla.testing.AlgorithmContract;
import org.randnla.testing.SharedData;

/** What every complete rank-revealing factorization does. */
abstract class RankRevealingContract extends AlgorithmContract {
    private static final int[][] SHAPES = {{90, 25}, {25, 60}, {30, 30}, {33, 29}};

    abstract RankRevealing factor(Matrix a, ProgressListener listener);

    private RankRevealing factor(Matrix a) {
        return factor(a, _ -> {});
    }

    @Override
    protected Matrix reproduce(Matrix a, int rank, ProgressListener listener) {
        RankRevealing result = factor(a, listener);
        assertEquals(Math.min(a.rows(), a.columns()), result.steps());
        assertEquals(0, result.relativeError());
        Truncation whole = result.truncate(result.steps(), arena);
        assertOrthonormal(whole.basis());
        return entriesOf(whole);
    }

    @ParameterizedTest
    @EnumSource
    void everyTruncationKnowsItsError(ElementType type) {
        for (int[] shape : SHAPES) {
            Matrix a = withSpectrum(type, shape[0], shape[1], j -> Math.pow(0.8, j));
            RankRevealing result = factor(a);
            for (int k = 0; k <= result.steps(); k++) {
                Truncation truncation = result.truncate(k, arena);
                assertEquals(k, truncation.rank());
                assertEquals(
                        distance(a, entriesOf(truncation)) / a.frobeniusNorm(),
                        truncation.relativeError(),
                        50 * type.epsilon());
            }
            int least = result.rank(0.05);
            assertAtMost(0.05, result.relativeError(least), "the error at the rank");
            assertAtMost(result.relativeError(least - 1), 0.05, "the tolerance");
        }
    }

    @ParameterizedTest
    @EnumSource
    void solvesAsThePseudoinverseDoesAndFindsTheNullSpace(ElementType type) {
        for (int[] shape : SHAPES) {
            for (int rank : new int[] {0, 1, 7, Math.min(shape[0], shape[1])}) {
                Matrix a = ofRank(type, shape[0], shape[1], rank);
                RankRevealing result = factor(a);
                assertEquals(rank, result.rank());

                Matrix b = random(type, shape[0], 2);
                DenseSvd svd = DenseSvd.of(a, arena);
                Matrix coordinates = svd.u().columnBlock(0, rank).adjoint().times(b, arena);
                Dense.scaleRows(
                        Arrays.stream(svd.values()).map(value -> 1 / value).toArray(), coordinates);
                assertClose(svd.v().columnBlock(0, rank).times(coordinates, arena), result.solve(b, arena), 3000);

                Matrix nullSpace = result.nullSpace(arena);
                assertEquals(shape[1] - rank, nullSpace.columns());
                assertOrthonormal(nullSpace);
                assertAtMost(50 * type.epsilon(), a.times(nullSpace, arena).frobeniusNorm(), "AN");
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"GD06_theory, 20", "GD98_a, 14", "Ragusa16, 18"})
    void findsTheKnownRanks(String name, int rank) throws IOException {
        Matrix a = MatrixMarket.read(SharedData.path("rankdef/" + name + ".mtx"), arena)
                .toDense(arena);
        for (ElementType type : ElementType.values()) {
            assertEquals(rank, factor(a.convert(type, arena)).rank(), type.toString());
        }
    }

    @Test
    void refusesWhatHasNoAnswer() {
        RankRevealing result = factor(random(FLOAT64, 7, 3));
        assertRefused(() -> result.truncate(4, arena), "rank", "4");
        assertRefused(() -> result.nullSpace(-1, arena), "rank", "-1");
        assertRefused(() -> result.solve(random(FLOAT64, 3, 1), arena), "7 rows");
        assertRefused(() -> result.solve(random(FLOAT32, 7, 1), arena), "float32", "float64");
        Matrix b = random(FLOAT64, 7, 1);
        assertThrows(
                NumericalException.class,
                () -> factor(Matrix.zeros(FLOAT64, 7, 3, arena)).solve(b, 2, arena));
        b.set(2, 0, Double.NaN);
        assertRefused(() -> result.solve(b, arena), "b has NaN at row 2");
        assertRefused(() -> factor(Matrix.copyOf(new double[][] {{1e308, 1e308}}, arena)), "overflow");
        assertEquals(
                4, factor(Matrix.zeros(FLOAT64, 0, 4, arena)).nullSpace(arena).columns());
        assertEquals(0, factor(Matrix.zeros(FLOAT64, 4, 0, arena)).rank());
    }
}
