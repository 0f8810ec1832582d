package org.randnla.spark;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerJobStart;
import org.apache.spark.scheduler.SparkListenerTaskEnd;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.randnla.internal.dense.Selection;

/** Holds the formulas of {@code docs/spark.md} to Spark's own metrics. */
class CostModelTest extends SparkFixture {
    private static final int COLUMNS = 20_000;
    private static final int PARTITIONS = 16;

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

    private static Meter measure(int rows, Consumer<SparkMatrix> work) throws Exception {
        JavaRDD<Vector> vectors = context()
                .parallelize(IntStream.range(0, rows).boxed().toList(), PARTITIONS)
                .map(i -> {
                    SplittableRandom random = new SplittableRandom(i);
                    // The rows of each partition cover all columns, so no total is mostly zeros, which would compress.
                    return Vectors.sparse(
                            COLUMNS,
                            Selection.range(i % 20 * 1000, 1000),
                            random.doubles(1000, -1, 1).toArray());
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
        Meter meter = measure(rows, a -> SparkSvd.rank(4).passes(3).compute(a));
        double total = 8.0 * COLUMNS * 14;
        double survey = 16.0 * COLUMNS;
        int groups = 4;
        assertEquals(1 + 3, meter.jobs);
        assertEquals(1, (double) meter.shuffled / (2 * (PARTITIONS + groups) * total + PARTITIONS * survey), 0.03);
        assertEquals(1, (double) meter.received / (2 * total + groups * survey), 0.03);
    }
}
