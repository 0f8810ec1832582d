package org.randnla.spark;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerJobStart;
import org.apache.spark.scheduler.SparkListenerTaskEnd;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.randnla.internal.matrix.Selection;

/** Holds the formulas of {@code docs/spark.md} to Spark's own metrics. */
class CostModelTest extends SparkFixture {
    private static final int COLUMNS = 20_000;
    private static final int PARTITIONS = 16;

    /** The totals after the first level of the tree. */
    private static final int GROUPS = 4;

    private static final class Meter extends SparkListener {
        long jobs;
        long shuffled;
        long received;

        @Override
        public void onJobStart(SparkListenerJobStart start) {
            jobs++;
        }

        @Override
        public void onTaskEnd(SparkListenerTaskEnd end) {
            shuffled += end.taskMetrics().shuffleWriteMetrics().bytesWritten();
            received += end.taskType().equals("ResultTask") ? end.taskMetrics().resultSize() : 0;
        }
    }

    private static Meter measure(int rows, int columns, Consumer<SparkMatrix> work) throws Exception {
        JavaRDD<Vector> vectors = context()
                .parallelize(IntStream.range(0, rows).boxed().toList(), PARTITIONS)
                .map(i -> {
                    SplittableRandom random = new SplittableRandom(i);
                    // The rows of each partition cover all columns, so no total is mostly zeros, which would compress.
                    int width = Math.min(columns, 1000);
                    return Vectors.sparse(
                            columns,
                            Selection.range(i * width % columns, width),
                            random.doubles(width, -1, 1).toArray());
                });
        Meter meter = new Meter();
        context().sc().listenerBus().waitUntilEmpty();
        context().sc().addSparkListener(meter);
        work.accept(SparkMatrix.of(rowMatrix(vectors)));
        context().sc().listenerBus().waitUntilEmpty();
        context().sc().removeSparkListener(meter);
        return meter;
    }

    @ParameterizedTest
    @ValueSource(ints = {320, 3200})
    void trafficFollowsTheColumnsAndNotTheRows(int rows) throws Exception {
        Meter meter = measure(rows, COLUMNS, a -> SparkSvd.rank(4).passes(2).compute(a));
        double total = 8.0 * COLUMNS * 16;
        double statistics = 16.0 * COLUMNS;

        assertEquals(1 + 2, meter.jobs);
        assertEquals(1, (double) meter.shuffled / ((PARTITIONS + GROUPS) * (2 * total + statistics)), 0.03);
        assertEquals(1, (double) meter.received / (2 * total + statistics), 0.03);
    }

    @Test
    void theSingleViewMovesOneSketch() throws Exception {
        Meter meter =
                measure(3200, COLUMNS, a -> SparkSvd.rank(2).computeInOnePass(a).unpersist());
        double total = 8.0 * ((16 + 16) * COLUMNS + 21 * 16 * 16);
        assertEquals(1 + 1, meter.jobs);
        assertEquals(1, (double) meter.shuffled / ((PARTITIONS + GROUPS) * total), 0.03);
        assertEquals(1, (double) meter.received / total, 0.03);
    }

    @Test
    void regressionMovesOneSketchAndThenVectors() throws Exception {
        AtomicInteger iterations = new AtomicInteger();
        Meter meter = measure(
                32_000,
                101,
                a -> iterations.set(new SparkRegression()
                        .setSketchRows(3000)
                        .setTolerance(1e-6)
                        .fit(a)
                        .iterations()));
        assertEquals(Math.log(1e6) / Math.log(Math.sqrt(3000.0 / 100)), iterations.get(), 3);
        assertEquals(1 + 4 + iterations.get(), meter.jobs);
        assertEquals(1, (double) meter.shuffled / ((PARTITIONS + GROUPS) * 8.0 * 3000 * 101), 0.03);
    }
}
