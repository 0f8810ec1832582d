package org.randnla.internal;

import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs numbered tasks on the calling thread and on whichever pool threads are idle. The caller is worker 0.
 *
 * <p>The caller never waits for a pool thread to become free, so any number of callers, and nested calls, make
 * progress. The workers of a loop divide its caller's threads among them, so BLAS inside a task of a loop that already
 * fills the machine stays on that task's thread.
 */
public final class Parallel {
    /** The most threads that may be asked for. */
    public static final int MAX_THREADS = 1024;

    /** Waking a pool thread takes tens of microseconds, which this many scalar operations repay. */
    private static final long WORK_PER_WORKER = 1 << 17;

    /** Inside a task, the threads that it may use. */
    private static final ScopedValue<Integer> AVAILABLE = ScopedValue.newInstance();

    private static volatile int threads = Math.clamp(
            Integer.getInteger("randnla.threads", Runtime.getRuntime().availableProcessors()), 1, MAX_THREADS);

    /** One piece of work. Tasks of the same worker never run at once, so a worker can own scratch. */
    @FunctionalInterface
    public interface Task {
        void run(int worker, int index);
    }

    private Parallel() {}

    /** The setting for the whole process. */
    public static int threads() {
        return threads;
    }

    public static void setThreads(int count) {
        threads = Checks.between("threads", count, 1, MAX_THREADS);
    }

    /** The threads that the current computation may use. It does not depend on what other callers do. */
    public static int available() {
        return AVAILABLE.isBound() ? AVAILABLE.get() : threads;
    }

    /** How many workers suit {@code tasks} tasks that come to about {@code work} scalar operations. */
    public static int workers(int tasks, long work) {
        long useful = Math.min(tasks, work / WORK_PER_WORKER);
        return useful <= 1 ? 1 : (int) Math.min(useful, available());
    }

    /** Computes with one thread {@linkplain #available available}. */
    static int serially(IntSupplier computation) {
        return ScopedValue.where(AVAILABLE, 1).call(computation::getAsInt);
    }

    /** Runs every task and returns when none is running, even if interrupted or if one has failed. */
    public static void run(int workers, int tasks, Task task) {
        if (workers == 1) {
            for (int index = 0; index < tasks; index++) {
                task.run(0, index);
            }
            return;
        }
        Job job = new Job(workers, tasks, task);
        try {
            WorkerPool.post(job, workers - 1);
        } finally {
            job.work(0);
            WorkerPool.withdraw(job);
            job.await();
        }
        switch (job.failure.get()) {
            case null -> {}
            case Error error -> throw error;
            case RuntimeException exception -> throw exception;
            case Throwable other -> throw new IllegalStateException(other);
        }
    }

    private static final class Job implements WorkerPool.Loop {
        final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
        private final Semaphore finished = new Semaphore(0);
        private final AtomicInteger nextWorker = new AtomicInteger(1);
        private final AtomicInteger nextTask = new AtomicInteger();
        private final ScopedValue.Carrier threadsOfTask;
        private final int workers;
        private final int tasks;
        private final Task task;

        Job(int workers, int tasks, Task task) {
            this.workers = workers;
            this.tasks = tasks;
            this.task = task;
            threadsOfTask = ScopedValue.where(AVAILABLE, Math.max(1, available() / workers));
        }

        @Override
        public boolean isOpen() {
            return nextWorker.get() < workers && nextTask.get() < tasks;
        }

        @Override
        public void join() {
            int worker = isOpen() ? nextWorker.getAndIncrement() : workers;
            if (worker < workers) {
                work(worker);
            }
        }

        void work(int worker) {
            int done = 0;
            for (int next = nextTask.getAndIncrement(); next < tasks; next = nextTask.getAndIncrement()) {
                int index = next;
                try {
                    if (failure.get() == null) {
                        threadsOfTask.run(() -> task.run(worker, index));
                    }
                } catch (Throwable e) {
                    failure.compareAndSet(null, e);
                }
                done++;
            }
            finished.release(done);
        }

        /** The tasks use memory that the caller frees next, so not even an error may cut this short. */
        void await() {
            try {
                boolean _ = WorkerPool.poll(() -> finished.availablePermits() == tasks);
            } finally {
                finished.acquireUninterruptibly(tasks);
            }
        }
    }
}
