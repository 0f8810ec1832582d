package org.randnla.bench;

import static org.randnla.ElementType.FLOAT64;

import com.sun.management.OperatingSystemMXBean;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.Locale;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.randnla.Matrix;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.random.RandomStream;
import org.randnla.internal.random.SyntheticMatrices;
import org.randnla.lowrank.SingleViewSvd;
import org.randnla.lowrank.StreamingSketch;
import org.randnla.lowrank.Svd;

/**
 * One pass over a generated matrix a quarter larger than the machine's memory, in under 1 GB. It is GΣV* for a Gaussian G
 * with unit columns and σⱼ = 1/j up to j = 100, so its singular values are the σⱼ to about 1%.
 */
@State(Scope.Thread)
@Fork(jvmArgsPrepend = "-Xmx64m") // Or garbage would count toward the peak, as much as the collector cares to keep.
@SuppressWarnings("NullAway.Init") // JMH sets the fields.
public class StreamBenchmark {
    private static final int TERMS = 100;
    private static final int RANK = 20;
    private static final int BLOCK_ROWS = 500;

    private final Results results = new Results();
    private int order;
    private Matrix right;
    private Matrix left;
    private Matrix block;
    private @Nullable Svd svd;

    @Setup
    public void makeFactors() {
        long memory = ((OperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean()).getTotalMemorySize();
        order = BLOCK_ROWS * (int) Math.ceil(Math.sqrt(1.25 * memory / Double.BYTES) / BLOCK_ROWS);
        right = RandomStream.of(1, "benchmark").gaussian(FLOAT64, TERMS, order, results.input());
        Dense.scaleRows(SyntheticMatrices.spectrum(TERMS, j -> 1 / Math.sqrt(order) / j), right);
        left = Matrix.zeros(FLOAT64, BLOCK_ROWS, TERMS, results.input());
        block = Matrix.zeros(FLOAT64, BLOCK_ROWS, order, results.input());
    }

    private void forEachBlock(IntConsumer action) {
        for (int first = 0; first < order; first += BLOCK_ROWS) {
            RandomStream.of(2, "benchmark").fillGaussian(1 / Math.sqrt(order), first, left);
            left.apply(right, block);
            action.accept(first);
        }
    }

    @Benchmark
    public void generate() {
        forEachBlock(_ -> {});
    }

    @Benchmark
    public void stream() {
        Arena arena = results.next();
        StreamingSketch sketch = SingleViewSvd.rank(RANK).open(FLOAT64, order, order, arena);
        forEachBlock(first -> sketch.addRows(first, block));
        svd = sketch.svd(arena);
    }

    @TearDown
    public void check() throws IOException {
        if (svd != null) {
            double[] sigma = SyntheticMatrices.spectrum(TERMS, j -> 1.0 / j);
            double optimal =
                    Math.sqrt(Arrays.stream(sigma).skip(RANK).map(s -> s * s).sum()
                            / Arrays.stream(sigma).map(s -> s * s).sum());
            Results.require("the error of the largest value", Math.abs(svd.singularValues()[0] - 1), 0.03);
            Results.require("the estimated error over the optimal one", svd.relativeError() / optimal, 1.9);
            System.err.printf(
                    Locale.ROOT,
                    "%.1f GB in a peak of %.0f MB resident%n",
                    8e-9 * order * order,
                    Results.peakMegabytes());
            Results.require("the peak resident memory in MB", Results.peakMegabytes(), 1000);
        }
        results.close();
    }
}
