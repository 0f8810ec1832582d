package org.randnla.spark;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertClose;
import static org.randnla.testing.Expect.assertFails;

import java.lang.foreign.MemorySegment;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.spark.SparkException;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.storage.StorageLevel;
import org.junit.jupiter.api.Test;
import org.randnla.Matrix;
import org.randnla.Threads;
import org.randnla.support.distributed.BroadcastData;

class TaskTest extends SparkFixture {
    private static final AtomicInteger READS = new AtomicInteger();
    private static final CountDownLatch STARTED = new CountDownLatch(1);
    private static final CountDownLatch KILLED = new CountDownLatch(1);

    /** The first attempt at one partition fails late, in every pass. */
    private static SparkMatrix flaky(Matrix a) {
        JavaRDD<Vector> rows = spread(context(), vectorsOf(a), 4);
        Vector last = vectorsOf(a).getLast();
        return SparkMatrix.of(rowMatrix(rows.map(row -> {
                    if (row.equals(last) && TaskContext.get().attemptNumber() == 0) {
                        READS.incrementAndGet();
                        throw new IllegalStateException("on purpose");
                    }
                    return row;
                })))
                .storageLevel(StorageLevel.NONE());
    }

    @Test
    void aFailedTaskCountsNoRowTwice() {
        Matrix a = withSpectrum(FLOAT64, 200, 70, j -> 1.0 / j);
        SparkSvd settings = SparkSvd.rank(3).passes(4);
        READS.set(0);
        DistributedSvd svd = settings.compute(flaky(a));
        assertEquals(4, READS.get());
        assertEquals(200, svd.rows());
        assertValues(settings.compute(matrix(a, 4)).singularValues(), svd.singularValues(), 1e-13, 0);
        assertClose(
                rebuilt(settings.computeInOnePass(matrix(a, 4))), rebuilt(settings.computeInOnePass(flaky(a))), 1000);
        Matrix narrow = a.columnBlock(0, 4);
        assertEquals(
                new SparkRegression().fit(matrix(narrow, 4)).intercept(),
                new SparkRegression().fit(flaky(narrow)).intercept(),
                1e-15);
    }

    @Test
    void dataThatChangesIsNoticed() {
        READS.set(0);
        JavaRDD<Vector> rows =
                spread(context(), vectorsOf(random(FLOAT64, 20, 3)), 1).filter(_ -> READS.incrementAndGet() != 30);
        assertFails(
                IllegalStateException.class,
                () -> SparkSvd.rank(1).compute(SparkMatrix.of(rowMatrix(rows)).storageLevel(StorageLevel.NONE())),
                "from 20 rows to 19");
    }

    @Test
    void memoryAndThreadsAreGivenBackHoweverATaskEnds() {
        Threads.set(3);
        SparkMatrix a = matrix(random(FLOAT64, 20, 3), 1);
        assertEquals(1, ThreadsPass.threadsIn(a));
        a.read(3).run(new ThreadsPass(false), BroadcastData.of(3));
        assertFails(
                SparkException.class, () -> a.read(3).run(new ThreadsPass(true), BroadcastData.of(3)), "on purpose");
        assertEquals(12, ThreadsPass.SCOPES.size());
        assertTrue(ThreadsPass.SCOPES.stream().noneMatch(MemorySegment.Scope::isAlive));
        assertEquals(3, Threads.count());
    }

    @Test
    void anInterruptCancelsTheRunningJob() throws InterruptedException {
        SparkMatrix a = SparkMatrix.of(rowMatrix(spread(context(), vectorsOf(random(FLOAT64, 5, 3)), 1)
                .map(row -> {
                    STARTED.countDown();
                    for (int wait = 0; wait < 3000 && !TaskContext.get().isInterrupted(); wait++) {
                        Thread.sleep(10);
                    }
                    if (TaskContext.get().isInterrupted()) {
                        KILLED.countDown();
                    }
                    return row;
                })));
        Thread caller = Thread.currentThread();
        Thread.ofPlatform().start(() -> {
            try {
                STARTED.await();
                caller.interrupt();
            } catch (InterruptedException e) {
                throw new AssertionError(e);
            }
        });
        assertThrows(CancellationException.class, () -> SparkSvd.rank(1).compute(a));
        assertTrue(Thread.interrupted());
        assertTrue(KILLED.await(30, TimeUnit.SECONDS));
    }
}
