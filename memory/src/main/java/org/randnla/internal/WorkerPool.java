package org.randnla.internal;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The library's threads, one fewer than {@link Parallel#threads}, since a caller works too. They start on demand, join
 * whichever loops are posted, and end when they have long been idle.
 */
final class WorkerPool {
    /**
     * Waking a parked thread takes tens of microseconds, and an algorithm's parallel loops often follow each other more
     * closely than that. So a thread polls for this long first, and yields its core to any other that wants it.
     */
    private static final long POLL_NANOS = 200_000;

    private static final long IDLE_NANOS = 30_000_000_000L;

    private static final Queue<Loop> LOOPS = new ConcurrentLinkedQueue<>();
    private static final AtomicReferenceArray<@Nullable Worker> WORKERS =
            new AtomicReferenceArray<>(Parallel.MAX_THREADS);

    /** A parallel loop that has tasks for more threads. */
    interface Loop {
        /** Whether {@link #join} would find work. */
        boolean isOpen();

        /** Runs tasks until none is left to start. It throws nothing. */
        void join();
    }

    private enum State {
        WORKING,
        POLLING,
        PARKED
    }

    private WorkerPool() {}

    /** Offers a loop to so many idle threads. Busy ones join it later, unless it has been {@linkplain #withdraw withdrawn}. */
    static void post(Loop loop, int wanted) {
        LOOPS.add(loop);
        int found = 0;
        for (int slot = 0; slot < Parallel.threads() - 1 && found < wanted; slot++) {
            Worker worker = WORKERS.get(slot);
            State state = worker == null ? State.PARKED : worker.state;
            if (worker == null) {
                start(slot);
            } else if (state == State.PARKED) {
                LockSupport.unpark(worker.thread);
            }
            found += state == State.WORKING ? 0 : 1;
        }
    }

    static void withdraw(Loop loop) {
        LOOPS.remove(loop);
    }

    /** Polls briefly, and returns whether the condition came to hold. */
    @SuppressWarnings("ThreadPriorityCheck") // Yielding only frees the core; no result depends on it.
    static boolean poll(BooleanSupplier condition) {
        long start = System.nanoTime();
        while (!condition.getAsBoolean()) {
            if (System.nanoTime() - start > POLL_NANOS) {
                return false;
            }
            Thread.yield();
        }
        return true;
    }

    private static void start(int slot) {
        Worker worker = new Worker(slot);
        if (WORKERS.compareAndSet(slot, null, worker)) {
            boolean started = false;
            try {
                worker.thread.start();
                started = true;
            } finally {
                if (!started) {
                    WORKERS.set(slot, null);
                }
            }
        }
    }

    private static final class Worker {
        final int slot;
        final Thread thread;
        volatile State state = State.POLLING;

        Worker(int slot) {
            this.slot = slot;
            thread = Thread.ofPlatform()
                    .name("randnla-worker")
                    .daemon()
                    .inheritInheritableThreadLocals(false)
                    .unstarted(this::serve);
            thread.setContextClassLoader(null);
        }

        private void serve() {
            try {
                while (poll(this::hasWork) || park()) {
                    state = State.WORKING;
                    LOOPS.forEach(Loop::join);
                    state = State.POLLING;
                }
            } finally {
                WORKERS.set(slot, null);
            }
        }

        /** Returns false if no work came. The state is set before the last look, so that no post goes unseen. */
        private boolean park() {
            state = State.PARKED;
            long start = System.nanoTime();
            while (!hasWork()) {
                if (System.nanoTime() - start > IDLE_NANOS) {
                    return false;
                }
                LockSupport.parkNanos(IDLE_NANOS);
                boolean _ = Thread.interrupted();
            }
            return true;
        }

        private boolean hasWork() {
            if (slot < Parallel.threads() - 1) {
                for (Loop loop : LOOPS) {
                    if (loop.isOpen()) {
                        return true;
                    }
                }
            }
            return false;
        }
    }
}
