package org.randnla.kernel;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.randnla.ElementType.FLOAT32;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.assertClose;
import static org.randnla.testing.Expect.assertFails;
import static org.randnla.testing.Expect.assertRefused;
import static org.randnla.testing.Expect.distance;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.NotPositiveDefiniteException;
import org.randnla.internal.lapack.DenseEigen;
import org.randnla.internal.lapack.Pivoting;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Selection;
import org.randnla.support.Bisect;
import org.randnla.support.RunContext;

class KernelNystromTest extends KernelFixture {
    private KernelMatrix precomputed(double[][] rows) {
        return KernelMatrix.precomputed(Matrix.copyOf(rows, arena));
    }

    @ParameterizedTest
    @EnumSource
    void theFactorIsTheNystromApproximationOfItsLandmarks(KernelNystrom.Method method) {
        for (ElementType type : List.of(FLOAT64, FLOAT32)) {
            Matrix points = points(type, 400, 4);
            KernelMatrix k = Kernel.gaussian(1).matrix(points, arena);
            KernelApproximation nystrom =
                    KernelNystrom.rank(70).method(method).blockSize(32).compute(k, arena);
            assertEquals(70, Arrays.stream(nystrom.landmarks()).distinct().count());
            assertClose(
                    k.columns(nystrom.landmarks(), arena), Selection.columns(nystrom, nystrom.landmarks(), arena), 500);
            assertEquals(
                    400 - Math.pow(nystrom.factor().frobeniusNorm(), 2), nystrom.traceError(), 4e4 * type.epsilon());
            assertEquals(nystrom.traceError() / 400, nystrom.relativeError(), 1e-12);
            assertClose(nystrom.factor(), nystrom.transform(points, arena), 2000);
        }
    }

    @ParameterizedTest
    @EnumSource
    void aToleranceIsMetAtTheFirstRankThatCan(KernelNystrom.Method method) {
        KernelMatrix k = Kernel.gaussian(0.6).matrix(points(FLOAT64, 600, 2), arena);
        for (double tolerance : new double[] {0.1, 1e-6, 1e-11}) {
            KernelApproximation nystrom =
                    KernelNystrom.tolerance(tolerance).method(method).compute(k, arena);
            assertAtMost(tolerance, nystrom.relativeError(), "the error");
            assertAtMost(600 * tolerance + 1e-8, distance(entriesOf(k), entriesOf(nystrom)), "the Frobenius error");
            double last =
                    Math.pow(nystrom.factor().columnBlock(nystrom.rank() - 1, 1).frobeniusNorm(), 2);
            assertAtMost(nystrom.traceError() + last + 1e-9, 600 * tolerance, "the tolerance, against one column less");
        }
        NotConvergedException failure = assertThrows(
                NotConvergedException.class,
                () -> KernelNystrom.tolerance(1e-6).maxRank(9).method(method).compute(k, arena));
        assertEquals(9, failure.reached(KernelApproximation.class).rank());
    }

    @ParameterizedTest
    @EnumSource
    void itStopsAtTheExactRank(KernelNystrom.Method method) {
        KernelNystrom ten = KernelNystrom.rank(10).method(method);
        for (ElementType type : List.of(FLOAT64, FLOAT32)) {
            Matrix zero = Matrix.zeros(type, 100, 3, arena);
            Matrix planar = random(type, 100, 2).times(random(type, 2, 6), arena);
            Map<KernelMatrix, Integer> ranks = Map.of(
                    Kernel.gaussian(1).matrix(shifted(zero, 0.3), arena),
                    1,
                    Kernel.linear().matrix(planar, arena),
                    2,
                    Kernel.linear().matrix(zero, arena),
                    0);
            ranks.forEach((k, rank) -> {
                KernelApproximation nystrom = ten.compute(k, arena);
                assertEquals(rank, nystrom.rank());
                assertEquals(0, nystrom.traceError());
                assertClose(entriesOf(k), entriesOf(nystrom), 1000);
            });
        }
    }

    @ParameterizedTest
    @EnumSource
    void indefiniteIsRefusedAndRoundingIsNot(KernelNystrom.Method method) {
        KernelNystrom two = KernelNystrom.rank(2).method(method);
        assertFails(
                NotPositiveDefiniteException.class, () -> precomputed(new double[][] {{0, 1}, {1, 0}}), "indefinite");
        assertEquals(
                1,
                two.compute(precomputed(new double[][] {{1, 0}, {0, -1e-17}}), arena)
                        .rank());
        assertFails(
                NotPositiveDefiniteException.class,
                () -> two.compute(precomputed(new double[][] {{1, 0.9, -0.9}, {0.9, 1, 0.9}, {-0.9, 0.9, 1}}), arena),
                "indefinite");
        Matrix pair = Matrix.identity(FLOAT64, 2, 2, arena);
        assertFails(
                NotPositiveDefiniteException.class,
                () -> two.compute(Kernel.of((x, y) -> Math.abs(x[0] - y[0])).matrix(pair, arena), arena),
                "indefinite");
    }

    @Test
    void blocksKeepTheLawOfSinglePivots() {
        double[][] a = {{4, 1.9, 0}, {1.9, 1, 0}, {0, 0, 0.5}};
        int[][] counts = new int[3][3];
        for (int seed = 0; seed < 4000; seed++) {
            int[] pivots = KernelNystrom.rank(2)
                    .method(KernelNystrom.Method.RANDOMLY_PIVOTED)
                    .seed(seed)
                    .compute(precomputed(a), arena)
                    .landmarks();
            counts[pivots[0]][pivots[1]]++;
        }
        for (int i = 0; i < 3; i++) {
            int first = i;
            double[] left = IntStream.range(0, 3)
                    .mapToDouble(j -> a[j][j] - a[first][j] * a[first][j] / a[first][first])
                    .toArray();
            for (int j = 0; j < 3; j++) {
                double expected =
                        4000 * a[i][i] / 5.5 * left[j] / Arrays.stream(left).sum();
                assertEquals(expected, counts[i][j], 4.5 * Math.sqrt(expected));
            }
        }
    }

    @Test
    void greedyIsLapacksPivotedCholesky() {
        KernelMatrix k = Kernel.polynomial(4).matrix(random(FLOAT64, 300, 5), arena);
        assertArrayEquals(
                Arrays.copyOf(Pivoting.choleskyInPlace(entriesOf(k)), 40),
                KernelNystrom.rank(40)
                        .method(KernelNystrom.Method.GREEDY)
                        .blockSize(16)
                        .compute(k, arena)
                        .landmarks());
    }

    @Test
    void leverageScoresAreNearTheExactOnesOfTheSameSum() {
        KernelMatrix k = Kernel.gaussian(0.5).matrix(random(FLOAT64, 700, 2), arena);
        double[] scores = RidgeLeverage.scores(k.points, 150, RunContext.DEFAULT);
        DenseEigen eigen = DenseEigen.of(entriesOf(k), arena);
        double[] values = Arrays.stream(eigen.values()).map(Math::abs).toArray();
        double ridge = Bisect.first(
                0,
                700,
                x -> Arrays.stream(values).map(value -> value / (value + x)).sum()
                        <= Arrays.stream(scores).sum());
        Columns.scale(
                Arrays.stream(values)
                        .map(value -> Math.sqrt(value / (value + ridge)))
                        .toArray(),
                eigen.vectors());
        double[] roots = Columns.norms(eigen.vectors().transpose());
        for (int i = 0; i < 700; i++) {
            assertAtMost(5, roots[i] * roots[i] / scores[i], "the shortfall of a score");
        }
    }

    private double error(KernelNystrom.Method method, KernelMatrix k, int rank) {
        return IntStream.range(0, 5)
                .mapToDouble(seed -> KernelNystrom.rank(rank)
                        .method(method)
                        .seed(seed)
                        .compute(k, arena)
                        .relativeError())
                .average()
                .orElseThrow();
    }

    @Test
    void theDefaultBeatsUniformOnACloudAndFindsSmallClusters() {
        KernelMatrix cloud = Kernel.gaussian(4).matrix(random(FLOAT64, 3000, 16), arena);
        assertAtMost(
                error(KernelNystrom.Method.UNIFORM, cloud, 200),
                error(KernelNystrom.Method.SCREENED, cloud, 200),
                "the error");
        Matrix points = random(FLOAT64, 3000, 2);
        Blas.scale(0.1, points);
        for (int i = 0; i < 30; i++) {
            points.set(i, 0, 20 * (1 + i / 3));
        }
        KernelMatrix clusters = Kernel.gaussian(1).matrix(points, arena);
        for (KernelNystrom.Method method : List.of(
                KernelNystrom.Method.SCREENED,
                KernelNystrom.Method.RANDOMLY_PIVOTED,
                KernelNystrom.Method.RIDGE_LEVERAGE)) {
            assertAtMost(1e-3, error(method, clusters, 80), "the error of " + method);
        }
    }

    @Property(tries = 40, seed = "1")
    void theResidualIsSemidefinite(
            @ForAll @IntRange(min = 1, max = 60) int n,
            @ForAll @IntRange(min = 1, max = 60) int rank,
            @ForAll @IntRange(min = 1, max = 20) int block,
            @ForAll @IntRange(max = 6) int kernel,
            @ForAll KernelNystrom.Method method) {
        KernelMatrix k = kernels().get(kernel).kernel().matrix(points(FLOAT64, n, 3), arena);
        Matrix residual = entriesOf(k);
        double norm = residual.frobeniusNorm();
        Blas.add(
                -1,
                entriesOf(KernelNystrom.rank(Math.min(n, rank))
                        .blockSize(block)
                        .method(method)
                        .compute(k, arena)),
                1,
                residual);
        assertAtMost(1e-9 * norm, -DenseEigen.of(residual, arena).values()[0], "the negative part");
    }

    @ParameterizedTest
    @EnumSource
    void badInputIsNamed(KernelNystrom.Method method) {
        KernelMatrix k = Kernel.gaussian(1).matrix(random(FLOAT64, 90, 3), arena);
        assertReportsAndStops(listener -> KernelNystrom.rank(30)
                .blockSize(8)
                .method(method)
                .progress(listener)
                .compute(k, arena));
        assertRefused(() -> KernelNystrom.rank(0), "rank");
        assertRefused(() -> KernelNystrom.rank(91).compute(k, arena), "rank", "91");
        assertRefused(
                () -> KernelNystrom.rank(3).compute(k, arena).transform(random(FLOAT64, 2, 4), arena), "3 columns");
        KernelMatrix lopsided = Kernel.of((x, y) -> x[0] == y[0] ? 9 : x[0] / 9).matrix(random(FLOAT64, 9, 1), arena);
        assertRefused(() -> KernelNystrom.rank(3).method(method).compute(lopsided, arena), "not symmetric");
    }
}
