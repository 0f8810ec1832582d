package org.randnla.bench;

import static org.randnla.ElementType.FLOAT64;

import java.lang.foreign.Arena;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.mllib.linalg.Vector;
import org.apache.spark.mllib.linalg.Vectors;
import org.apache.spark.mllib.linalg.distributed.RowMatrix;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.randnla.spark.DistributedSvd;
import org.randnla.spark.SparkMatrix;
import org.randnla.spark.SparkSvd;

/** The leading 50 singular values and right vectors of 20,000×2,000 cached rows, with σⱼ = 1/j for j up to 1,000. */
@State(Scope.Thread)
@Fork(
        jvmArgsAppend = {
            "-Xmx4g",
            "--add-opens=java.base/java.nio=ALL-UNNAMED",
            "--add-opens=java.base/sun.nio.ch=ALL-UNNAMED",
            "--add-opens=java.base/java.lang.invoke=ALL-UNNAMED",
            "--add-opens=java.base/java.util=ALL-UNNAMED"
        })
@SuppressWarnings("NullAway.Init") // JMH sets the fields.
public class SparkBenchmark {
    private static final int RANK = 50;
    private static final double ALLOWED_ERROR = 1e-6;

    /** The values are within the rank times the accuracy. */
    private static final SparkSvd SETTINGS = SparkSvd.rank(RANK).accuracy(ALLOWED_ERROR / RANK);

    /** A single view cannot reach that. */
    private static final double ALLOWED_IN_ONE_PASS = 0.25;

    private SparkSession session;
    private RowMatrix a;
    private Dataset<Row> dataset;
    private double[] values;
    private double allowed = ALLOWED_ERROR;

    @Setup
    public void cacheRows() {
        session = SparkSession.builder()
                .master("local[2]")
                .config("spark.ui.enabled", "false")
                .config("spark.driver.host", "127.0.0.1")
                .config("spark.driver.bindAddress", "127.0.0.1")
                .getOrCreate();
        JavaSparkContext context = JavaSparkContext.fromSparkContext(session.sparkContext());
        Broadcast<double[][]> entries;
        try (Arena arena = Arena.ofConfined()) {
            entries = context.broadcast(
                    SvdBenchmark.matrix(FLOAT64, 20_000, 2_000, arena).toArray());
        }
        JavaRDD<Vector> rows =
                session.range(0, 20_000, 1, 2).javaRDD().map(i -> Vectors.dense(entries.value()[i.intValue()].clone()));
        // A checkpoint cuts the lineage, or every task of both sides would carry it.
        rows.rdd().localCheckpoint();
        a = new RowMatrix(rows.rdd(), rows.count(), 2_000);
        dataset = session.createDataFrame(
                rows.map(row -> RowFactory.create(row.asML())),
                new StructType().add("features", SQLDataTypes.VectorType()));
    }

    @Benchmark
    public void randomized() {
        values = SETTINGS.compute(SparkMatrix.of(a)).singularValues();
    }

    @Benchmark
    public void fromDataset() {
        values = SETTINGS.compute(SparkMatrix.of(dataset, "features")).singularValues();
    }

    @Benchmark
    public void onePass() {
        DistributedSvd svd = SETTINGS.computeInOnePass(SparkMatrix.of(a));
        values = svd.singularValues();
        allowed = ALLOWED_IN_ONE_PASS;
        svd.unpersist();
    }

    @Benchmark
    public void mllib() {
        values = a.computeSVD(RANK, false, 1e-9).s().toArray();
    }

    @TearDown
    public void check() {
        session.stop();
        for (int j = 0; j < RANK; j++) {
            Results.require("the relative error of value " + j, Math.abs(values[j] * (j + 1) - 1), allowed);
        }
    }
}
