package org.randnla.spark;

import org.apache.spark.SparkContext;
import org.apache.spark.TaskContext;
import org.randnla.Threads;
import org.randnla.internal.Parallel;

/** Sets the process's thread count to the cores that Spark grants a task, and restores it when the last instance closes. */
final class TaskThreads implements AutoCloseable {
    private static final Object LOCK = new Object();
    private static int holders;
    private static int previousCount;

    private final boolean active;

    private TaskThreads(boolean active) {
        this.active = active;
    }

    /** For the current task, if there is one. */
    static TaskThreads ofCurrentTask() {
        TaskContext task = TaskContext.get();
        return task == null ? new TaskThreads(false) : limitTo(task.cpuAmount().doubleValue());
    }

    /**
     * For a driver that shares its process with the tasks. Its work between passes is small, and a setting that changed back
     * and forth would reach the tasks that are still running.
     */
    static TaskThreads ifLocal(SparkContext context) {
        return context.isLocal() ? limitTo(context.conf().getDouble("spark.task.cpus", 1)) : new TaskThreads(false);
    }

    private static TaskThreads limitTo(double cores) {
        synchronized (LOCK) {
            previousCount = holders++ == 0 ? Threads.count() : previousCount;
            Threads.set(Math.clamp((long) cores, 1, Parallel.MAX_THREADS));
        }
        return new TaskThreads(true);
    }

    @Override
    public void close() {
        if (active) {
            restore();
        }
    }

    private static void restore() {
        synchronized (LOCK) {
            if (--holders == 0) {
                Threads.set(previousCount);
            }
        }
    }
}
