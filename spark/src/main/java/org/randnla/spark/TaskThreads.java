package org.randnla.spark;

import org.apache.spark.TaskContext;
import org.randnla.Threads;
import org.randnla.internal.Parallel;

/**
 * Holds the process's thread count to the cores that Spark grants a task, while any task computes. The driver of a local
 * session shares the process, and gets its own count back after the last.
 */
final class TaskThreads implements AutoCloseable {
    private static final Object LOCK = new Object();
    private static int running;
    private static int before;

    private final boolean inTask;

    private TaskThreads(boolean inTask) {
        this.inTask = inTask;
    }

    static TaskThreads follow() {
        TaskContext task = TaskContext.get();
        if (task != null) {
            synchronized (LOCK) {
                before = running++ == 0 ? Threads.count() : before;
                Threads.set(Math.clamp(task.cpuAmount().intValue(), 1, Parallel.MAX_THREADS));
            }
        }
        return new TaskThreads(task != null);
    }

    @Override
    public void close() {
        if (inTask) {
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
