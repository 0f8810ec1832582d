package org.randnla.internal.simd;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.randnla.testing.ChildJvm;

/** Each loop of clique sampling against its definition and its twin, with garbage past the ends of the arrays. */
class CliqueKernelsTest {
    private static double[] padded(DoubleStream values) {
        return DoubleStream.concat(
                        values, DoubleStream.generate(() -> Double.NaN).limit(CliqueKernels.PADDING))
                .toArray();
    }

    private static List<Object> results(CliqueKernels kernels, int n) {
        SplittableRandom random = new SplittableRandom(n);
        long[] keys = random.longs(n + CliqueKernels.PADDING).toArray();
        long[] expected = Arrays.stream(keys, 0, n).sorted().toArray();
        long[] sorted = new long[keys.length];
        kernels.sort(keys, n, sorted);
        assertArrayEquals(expected, Arrays.copyOf(sorted, n));

        double[] weights = padded(random.doubles(n).map(u -> Math.pow(10, -20 * u)));
        double[] sums = padded(random.doubles(n));
        double total = Arrays.stream(weights, 0, n).sum();
        kernels.prefixSums(weights, n, 0x1p51 / total, sums);
        assertEquals(0x1p51, sums[n - 1], n + 2);

        double[] targets = padded(random.doubles(n));
        double[] edges = padded(random.doubles(n));
        CliqueKernels.treeEdges(weights, sums, n, targets, edges);
        assertEquals(weights[0] * (total - weights[0]) / total, edges[0], 1e-12 * weights[0]);
        int[] picks = new int[keys.length];
        kernels.search(sums, n, targets, n, picks);
        for (int t = 0; t < n; t++) {
            double target = targets[t];
            assertEquals(
                    IntStream.range(0, n)
                            .filter(i -> sums[i] > target)
                            .findFirst()
                            .orElse(n - 1),
                    picks[t]);
        }

        double[] series = weights.clone();
        CliqueKernels.inSeries(series, weights, n);
        assertEquals(weights[n - 1] / 2, series[n - 1], 1e-15 * weights[n - 1]);
        return Stream.of(sums, targets, edges, series)
                .<Object>map(values -> Arrays.stream(values, 0, n).boxed().toList())
                .toList();
    }

    private static void compareTwins() {
        for (int n : IntStream.concat(IntStream.range(1, 70), IntStream.of(193, 1001))
                .toArray()) {
            assertEquals(results(CliqueKernels.SCALAR, n), results(CliqueKernels.vector(), n));
            assertEquals(results(CliqueKernels.SCALAR, n), results(KernelChoice.CLIQUES, n));
        }
    }

    @Test
    void theTwinsGiveTheSameBits() {
        assertInstanceOf(VectorCliqueKernels.class, KernelChoice.CLIQUES);
        compareTwins();
    }

    static final class Narrower {
        public static void main(String[] args) {
            compareTwins();
            ChildJvm.survive();
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {16, 32})
    void narrowerVectorsDoToo(int bytes) throws Exception {
        ChildJvm.assertSurvives(Narrower.class, ChildJvm.VECTORS, "-XX:MaxVectorSize=" + bytes);
    }
}
