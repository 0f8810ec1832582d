package org.randnla.internal;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.randnla.Threads;
import org.randnla.testing.Fixture;

class ParallelTest extends Fixture {
    @Test
    void runsEachTaskOnceAndEachWorkerAloneEvenWhenNested() {
        Threads.set(4);
        AtomicIntegerArray runs = new AtomicIntegerArray(100 * 10);
        AtomicIntegerArray inWorker = new AtomicIntegerArray(4);
        Parallel.run(4, 100, (worker, outer) -> {
            assertEquals(1, inWorker.incrementAndGet(worker));
            Parallel.run(4, 10, (_, inner) -> runs.incrementAndGet(10 * outer + inner));
            inWorker.decrementAndGet(worker);
        });
        for (int i = 0; i < runs.length(); i++) {
            assertEquals(1, runs.get(i));
        }
    }

    /** The memory that tasks use is freed as soon as the call returns. */
    @Test
    void noTaskOutlivesAFailedOrInterruptedCall() {
        Threads.set(4);
        AtomicInteger running = new AtomicInteger();
        Thread.currentThread().interrupt();
        assertThrows(
                ArithmeticException.class,
                () -> Parallel.run(4, 8, (_, index) -> {
                    if (index == 3) {
                        throw new ArithmeticException();
                    }
                    running.incrementAndGet();
                    for (long end = System.nanoTime() + 20_000_000; System.nanoTime() - end < 0; ) {
                        LockSupport.parkNanos(1_000_000);
                    }
                    running.decrementAndGet();
                }));
        assertTrue(Thread.interrupted());
        assertEquals(0, running.get());
    }

    @Test
    void smallWorkStaysOnTheCallingThread() {
        Threads.set(8);
        assertEquals(1, Parallel.workers(100, 10_000));
        assertEquals(8, Parallel.workers(100, 1L << 40));
    }
}
