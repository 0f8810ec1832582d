package org.randnla.spark;

import org.apache.spark.SparkContext;
import org.apache.spark.TaskContext;
import org.randnla.Threads;
import org.randnla.internal.Parallel;

/** Holds the process's thread count to the cores that Spark grants a task, until the last holder is done. */
final class TaskThreads implements AutoCloseable {
    private static final Object LOCK = new Object();
    private static int running;
    private static int before;

    private final boolean holds;

    private TaskThreads(boolean holds) {
        this.holds = holds;
    }

    /** For the current task, if there is one. */
    static TaskThreads follow() {
        TaskContext task = TaskContext.get();
        return task == null ? new TaskThreads(false) : hold(task.cpuAmount().doubleValue());
    }

    /**
     * For a driver that shares its process with the tasks. After a threaded call, OpenBLAS's workers would spin on the
     * cores that the next pass needs.
     */
    static TaskThreads ifLocal(SparkContext context) {
        return context.isLocal() ? hold(context.conf().getDouble("spark.task.cpus", 1)) : new TaskThreads(false);
    }

    private static TaskThreads hold(double cores) {
        synchronized (LOCK) {
            before = running++ == 0 ? Threads.count() : before;
            Threads.set(Math.clamp((long) cores, 1, Parallel.MAX_THREADS));
        }
        return new TaskThreads(true);
    }

    @Override
    public void close() {
        if (holds) {
            leave();
        }
    }

    private static void leave() {
        synchronized (LOCK) {
            if (--running == 0) {
                Threads.set(before);
            }
        }
    }
}
