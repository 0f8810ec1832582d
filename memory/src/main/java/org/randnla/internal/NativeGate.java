package org.randnla.internal;

import java.util.concurrent.Semaphore;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.IntSupplier;
import org.randnla.bindings.OpenBlas;
import org.randnla.bindings.openblas.Cblas;

/**
 * The way into OpenBLAS, which every call takes.
 *
 * <p>OpenBLAS is kept on one thread, and large operations are divided among the threads of {@link Parallel}. Its own
 * workers spin for a tenth of a second after each call, on the cores that the next loop needs, and concurrent callers
 * queue for them. Only a long LAPACK driver that cannot be divided from outside {@linkplain #callDriver wakes them}.
 */
public final class NativeGate {
    /**
     * OpenBLAS has a fixed table of buffers, two for each of the 64 threads that it is built for, and corrupts the heap
     * when callers overrun it. Its own workers take up to half.
     */
    private static final int MAX_CALLERS = 64;

    /** Below this many operations, OpenBLAS's threads save a driver less than their spinning costs afterwards. */
    private static final double THREADED_FLOPS = 1e9;

    /** Fair, or a change of the thread count would wait for ever under load. */
    private static final Semaphore PERMITS = new Semaphore(MAX_CALLERS, true);

    private static final Lock CONFIGURATION = new ReentrantLock();

    /** The calls in flight that want OpenBLAS's threads. */
    private static int threadedCalls;

    /** Zero until OpenBLAS is loaded. */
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
        if (blasThreads == 0) {
            configure(0, 1);
        }
        PERMITS.acquireUninterruptibly();
        try {
            return call.getAsInt();
        } finally {
            PERMITS.release();
        }
    }

    /** As {@link #call}, for a LAPACK driver that takes about so many operations. */
    public static int callDriver(double flops, IntSupplier call) {
        return flops < THREADED_FLOPS ? call(call) : withOpenBlasThreads(() -> call(call));
    }

    /** Runs work whose BLAS and LAPACK calls go to OpenBLAS whole, to be threaded there. The benchmarks' baselines run so. */
    public static int withOpenBlasThreads(IntSupplier work) {
        int threads = Parallel.available();
        if (threads == 1) {
            return work.getAsInt();
        }
        configure(1, threads);
        try {
            return Parallel.serially(work);
        } finally {
            configure(-1, 1);
        }
    }

    /** The first threaded call sets the count, and the last resets it. */
    private static void configure(int moreThreadedCalls, int threads) {
        CONFIGURATION.lock();
        try {
            OpenBlas.load();
            int others = Math.min(threadedCalls, threadedCalls + moreThreadedCalls);
            threadedCalls += moreThreadedCalls;
            if (others == 0 && threads != blasThreads) {
                setBlasThreads(threads);
            }
        } finally {
            CONFIGURATION.unlock();
        }
    }

    /** Some builds reassign their buffers when the count changes, so no call may be in flight. */
    private static void setBlasThreads(int threads) {
        PERMITS.acquireUninterruptibly(MAX_CALLERS);
        try {
            Cblas.openblas_set_num_threads(threads);
            blasThreads = threads;
        } finally {
            PERMITS.release(MAX_CALLERS);
        }
    }
}
