package org.randnla.spark;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.distance;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.storage.StorageLevel;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.randnla.Matrix;
import org.randnla.ProgressListener;
import org.randnla.internal.lapack.DenseSvd;
import org.randnla.lowrank.RandomizedSvd;

/** Two executor processes on the loopback interface, which speak Kryo. */
class ExecutorLossTest extends SparkFixture {
    @TempDir
    Path folder;

    private static JavaSparkContext cluster() throws IOException {
        context().stop();
        Files.createDirectories(Path.of(System.getenv("SPARK_HOME"), "jars"));
        return new JavaSparkContext(configuration("local-cluster[2,2,1024]")
                .set("spark.task.cpus", "2")
                .set("spark.serializer", "org.apache.spark.serializer.KryoSerializer")
                .set("spark.locality.wait", "0")
                .set("spark.executor.extraClassPath", System.getProperty("java.class.path"))
                .set(
                        "spark.executor.extraJavaOptions",
                        "-Drandnla.threads=5 -XX:TieredStopAtLevel=1 -XX:+UseSerialGC"));
    }

    @Test
    void anExecutorThatDiesInMidJobChangesNothing() throws IOException, InterruptedException {
        Matrix a = withSpectrum(FLOAT64, 400, 70, j -> 1.0 / j);
        List<Vector> vectors = vectorsOf(a);
        Vector fatal = vectors.get(390);
        String armed = folder.resolve("armed").toString();
        String witness = folder.resolve("witness").toString();
        try (JavaSparkContext cluster = cluster()) {
            for (int wait = 0; cluster.sc().getExecutorIds().size() < 2; wait++) {
                assertTrue(wait < 1200, "two executors start");
                Thread.sleep(100);
            }
            JavaRDD<Vector> rows = spread(cluster, vectors, 7).cache().map(row -> {
                if (row.equals(fatal) && Files.deleteIfExists(Path.of(armed))) {
                    Files.writeString(
                            Path.of(witness),
                            Long.toString(ProcessHandle.current().pid()));
                    Runtime.getRuntime().halt(1);
                }
                return row;
            });
            SparkMatrix distributed = SparkMatrix.of(rowMatrix(rows)).storageLevel(StorageLevel.NONE());
            assertEquals(2, ThreadsPass.threadsIn(distributed));

            // It dies late in the third pass, and takes its cached rows and its partial sums with it.
            AtomicInteger reports = new AtomicInteger();
            ProgressListener arm = _ -> {
                if (reports.incrementAndGet() == 3) {
                    assertTrue(folder.resolve("safe").toFile().renameTo(new File(armed)));
                }
            };
            Files.createFile(folder.resolve("safe"));
            DistributedSvd svd = SparkSvd.rank(3).accuracy(1e-12).progress(arm).compute(distributed);
            long victim = Long.parseLong(Files.readString(Path.of(witness)));
            assertFalse(ProcessHandle.of(victim).filter(ProcessHandle::isAlive).isPresent());
            assertEquals(400, svd.rows());
            assertValues(DenseSvd.valuesOf(a), svd.singularValues(), 1e-11, 0);
            assertAtMost(
                    1e-6, distance(entriesOf(RandomizedSvd.rank(3).compute(a, arena)), rebuilt(svd)), "the distance");
        }
    }
}
