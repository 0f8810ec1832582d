package org.randnla.solve;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.randnla.testing.Expect.assertAtMost;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.lapack.DenseSvd;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.random.SyntheticMatrices;
import org.randnla.testing.Fixture;

class LeverageScoresTest extends Fixture {
    private double[] bySvd(Matrix a, int rank) {
        return Arrays.stream(Columns.norms(
                        DenseSvd.of(a, arena).u().columnBlock(0, rank).transpose()))
                .map(norm -> norm * norm)
                .toArray();
    }

    @ParameterizedTest
    @EnumSource
    void exactScoresAreThoseOfTheSvd(ElementType type) {
        for (int[] shape : new int[][] {{300, 90, 90}, {300, 20, 7}, {7, 3, 3}, {3, 7, 3}, {20, 50, 4}, {9, 4, 0}}) {
            Matrix a = withSpectrum(type, shape[0], shape[1], j -> j <= shape[2] ? 1 / Math.sqrt(j) : 0);
            for (LinearOperator input : List.of(a, sparseCopy(a), opaque(a))) {
                assertArrayEquals(bySvd(a, shape[2]), LeverageScores.exact().compute(input), 100 * type.epsilon());
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"FLOAT64, 10", "FLOAT64, 150", "COMPLEX64, 150"})
    void approximateScoresAreWithinASmallFactor(ElementType type, int n) {
        Matrix a = random(type, 3000, n);
        Dense.scaleRows(SyntheticMatrices.spectrum(3000, i -> 1 / Math.sqrt(i)), a);
        double[] exact = bySvd(a, n);
        double[] scores = LeverageScores.approximate().compute(opaque(a));
        double[] errors = IntStream.range(0, 3000)
                .mapToDouble(i -> Math.abs(Math.log(scores[i] / exact[i])))
                .sorted()
                .toArray();
        assertAtMost(Math.log(2), errors[2970], "the 99th percentile");
        assertAtMost(Math.log(3), errors[2999], "the worst");
    }
}
