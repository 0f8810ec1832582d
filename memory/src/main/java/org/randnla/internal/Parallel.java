package org.randnla.internal;

import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Runs numbered tasks on the calling thread and on whichever pool threads are idle. The caller is worker 0.
 *
 * <p>The caller never waits for a pool thread to become free, so any number of callers, and nested calls, make
 * progress.
 */
public final class Parallel {
    /** The most threads that may be asked for. */
    public static final int MAX_THREADS = 1024;

    /** Waking a pool thread takes tens of microseconds, which this many scalar operations repay. */
    private static final long WORK_PER_WORKER = 1 << 17;

    private static volatile int threads = Math.clamp(
            Integer.getInteger("randnla.threads", Runtime.getRuntime().availableProcessors()), 1, MAX_THREADS);

    private static final AtomicInteger BUSY_HELPERS = new AtomicInteger();

    private static final Executor HELPERS = new ThreadPoolExecutor(
            0, Integer.MAX_VALUE, 30, TimeUnit.SECONDS, new SynchronousQueue<>(), Parallel::newHelper);

    /** One piece of work. Tasks of the same worker never run at once, so a worker can own scratch. */
    @FunctionalInterface
    public interface Task {
        void run(int worker, int index);
    }

    private Parallel() {}

    public static int threads() {
        return threads;
    }

    static void setThreads(int count) {
        threads = count;
    }

    /** How many workers suit {@code tasks} tasks that come to about {@code work} scalar operations. */
    public static int workers(int tasks, long work) {
        return Math.clamp(Math.min(tasks, work / WORK_PER_WORKER), 1, threads);
    }

    /** Runs every task and returns when none is running, even if interrupted or if one has failed. */
    public static void run(int workers, int tasks, Task task) {
        if (workers == 1) {
            for (int index = 0; index < tasks; index++) {
                task.run(0, index);
            }
            return;
        }
        Job job = new Job(tasks, task);
        try {
            for (int worker = 1; worker < workers; worker++) {
                offerToHelper(job, worker);
            }
        } finally {
            job.work(0);
            job.finished.acquireUninterruptibly(tasks);
        }
        switch (job.failure.get()) {
            case null -> {}
            case Error error -> throw error;
            case RuntimeException exception -> throw exception;
            case Throwable other -> throw new IllegalStateException(other);
        }
    }

    private static void offerToHelper(Job job, int worker) {
        boolean taken = false;
        try {
            if (BUSY_HELPERS.incrementAndGet() < threads) {
                HELPERS.execute(() -> job.help(worker));
                taken = true;
            }
        } finally {
            if (!taken) {
                BUSY_HELPERS.decrementAndGet();
            }
        }
    }

    private static Thread newHelper(Runnable body) {
        Thread thread = Thread.ofPlatform()
                .name("randnla-helper")
                .daemon()
                .inheritInheritableThreadLocals(false)
                .unstarted(body);
        thread.setContextClassLoader(null);
        return thread;
    }

    private static final class Job {
        final Semaphore finished = new Semaphore(0);
        final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
        private final AtomicInteger next = new AtomicInteger();
        private final int tasks;
        private final Task task;

        Job(int tasks, Task task) {
            this.tasks = tasks;
            this.task = task;
        }

        void work(int worker) {
            finished.release(drain(worker));
        }

        /** The pool thread counts as idle before the caller wakes, so that the caller's next job finds it. */
        void help(int worker) {
            int done = drain(worker);
            BUSY_HELPERS.decrementAndGet();
            finished.release(done);
        }

        private int drain(int worker) {
            int done = 0;
            for (int index = next.getAndIncrement(); index < tasks; index = next.getAndIncrement()) {
                try {
                    if (failure.get() == null) {
                        task.run(worker, index);
                    }
                } catch (Throwable e) {
                    failure.compareAndSet(null, e);
                }
                done++;
            }
            return done;
        }
    }
}
