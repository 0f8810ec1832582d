package org.randnla.internal;

import java.lang.foreign.MemorySegment;
import org.randnla.bindings.NativeAccess;

/**
 * Makes unconfined aliases of confined memory, so that worker threads can use it.
 *
 * <p>Only its owner can close a confined arena, so an alias is safe for as long as the owner waits in
 * {@link Parallel#run}. An alias must not outlive the method that made it.
 */
public final class Confinement {
    /** A thread that never runs, and so owns no arena. */
    private static final Thread OTHER_THREAD =
            Thread.ofVirtual().inheritInheritableThreadLocals(false).unstarted(() -> {});

    static {
        OTHER_THREAD.setContextClassLoader(null);
    }

    private static volatile boolean mayAlias;

    private Confinement() {}

    /** Refuses, with what to do, a JVM that denies this module native access. */
    static void requireNativeAccess() {
        if (!mayAlias) {
            NativeAccess.require(() -> MemorySegment.NULL.reinterpret(0));
            mayAlias = true;
        }
    }

    /** Whether only one thread may touch {@code segment}. */
    static boolean isConfined(MemorySegment segment) {
        return !segment.isAccessibleBy(OTHER_THREAD);
    }

    public static void checkAlive(MemorySegment segment) {
        if (!segment.scope().isAlive()) {
            throw new IllegalStateException("the matrix lives in an arena that has been closed");
        }
    }

    /** The same memory, accessible from every thread. The calling thread must have access to it now. */
    public static MemorySegment unconfined(MemorySegment segment) {
        if (!segment.isAccessibleBy(Thread.currentThread())) {
            throw new WrongThreadException("the matrix lives in an arena that is confined to another thread");
        }
        checkAlive(segment);
        if (!isConfined(segment)) {
            // Another thread may close a shared arena at any time, so the JVM's checks stay on.
            return segment;
        }
        MemorySegment alias = MemorySegment.ofAddress(segment.address()).reinterpret(segment.byteSize());
        return segment.isReadOnly() ? alias.asReadOnly() : alias;
    }
}
