package org.randnla.internal;

import java.util.concurrent.Semaphore;
import java.util.function.IntSupplier;
import org.randnla.bindings.OpenBlas;
import org.randnla.bindings.openblas.Cblas;

/**
 * Bounds the number of threads that are inside OpenBLAS at a time. Every call goes through it.
 *
 * <p>OpenBLAS has a fixed table of buffers, two for each of the 64 threads that it is built for, and corrupts the heap
 * when callers overrun it. Its own workers take up to half.
 */
public final class NativeGate {
    private static final int MAX_CALLERS = 32;

    /** Fair, or a change of the thread count would wait for ever under load. */
    private static final Semaphore PERMITS = new Semaphore(MAX_CALLERS, true);

    private static volatile int blasThreads;

    private NativeGate() {}

    /** Makes one native call. Calls must not nest. */
    public static void run(Runnable call) {
        call(() -> {
            call.run();
            return 0;
        });
    }

    /** Makes one native call and returns its status. Calls must not nest. */
    public static int call(IntSupplier call) {
        if (blasThreads != Parallel.threads()) {
            configure();
        }
        PERMITS.acquireUninterruptibly();
        try {
            return call.getAsInt();
        } finally {
            PERMITS.release();
        }
    }

    /** Sets the number of our threads now, and of OpenBLAS's before its next call. */
    public static void setThreads(int count) {
        Parallel.setThreads(Checks.between("threads", count, 1, Parallel.MAX_THREADS));
    }

    /** OpenBLAS reassigns buffers when its thread count changes, so no call may be in flight. */
    private static void configure() {
        OpenBlas.load();
        PERMITS.acquireUninterruptibly(MAX_CALLERS);
        try {
            int count = Parallel.threads();
            if (count != blasThreads) {
                Cblas.openblas_set_num_threads(count);
                blasThreads = count;
            }
        } finally {
            PERMITS.release(MAX_CALLERS);
        }
    }
}
