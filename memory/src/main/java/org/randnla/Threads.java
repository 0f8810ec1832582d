package org.randnla;

import org.randnla.internal.Parallel;

/**
 * The number of threads that one computation may use, in OpenBLAS and in randnla's own kernels.
 *
 * <p>The setting holds for the whole process. It starts as the system property {@code randnla.threads}, or else as the
 * number of processors. Small problems stay on the calling thread.
 */
public final class Threads {
    private Threads() {}

    /** The current setting. */
    public static int count() {
        return Parallel.threads();
    }

    /**
     * Changes the setting. This is safe while computations run.
     *
     * @throws IllegalArgumentException unless {@code count} is from 1 to 1,024
     */
    public static void set(int count) {
        Parallel.setThreads(count);
    }
}
