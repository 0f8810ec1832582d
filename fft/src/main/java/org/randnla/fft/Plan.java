package org.randnla.fft;

import java.lang.foreign.MemorySegment;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.ReentrantLock;
import org.randnla.ElementType;
import org.randnla.bindings.Fftw;
import org.randnla.bindings.fftw.Fftw3;
import org.randnla.internal.NativeMemory;
import org.randnla.internal.Scratch;

/**
 * An FFTW plan for one transform, out of place, between arrays aligned to 64 bytes. It leaves its input as it was,
 * unless its kind says otherwise.
 *
 * <p>Plans are shared: any number of threads may execute one. FFTW's planner is not thread-safe, so plans are made and
 * destroyed under one lock. They are estimated, never measured, so the same input gives the same bits in every run.
 */
final class Plan implements AutoCloseable {
    /** The plans that are kept while nobody uses them. */
    static final int MAX_IDLE = 16;

    private static final ReentrantLock PLANNER = new ReentrantLock();

    /** Least recently used first. */
    private static final Map<Key, Plan> PLANS = new LinkedHashMap<>(16, 0.75f, true);

    /** The unnormalized transforms. */
    enum Kind {
        FORWARD,
        BACKWARD,
        /** From n real numbers to the first n/2 + 1 of the forward transform. */
        REAL_FORWARD,
        /** The backward transform from those to n real numbers, which destroys its input. */
        REAL_BACKWARD
    }

    private record Key(Kind kind, boolean single, int length) {}

    private final Key key;
    private final MemorySegment handle;
    private int users;

    private Plan(Key key) {
        this.key = key;
        int bytes = key.single() ? 2 * Float.BYTES : 2 * Double.BYTES;
        // FFTW aborts the process if it cannot allocate its tables.
        NativeMemory.checkAvailable(4.0 * key.length() * bytes);
        try (Scratch scratch = Scratch.open()) {
            handle = make(
                    key,
                    scratch.allocateUnconfined(key.length(), bytes),
                    scratch.allocateUnconfined(key.length(), bytes));
        }
        if (handle.address() == 0) {
            throw new IllegalStateException("FFTW has no plan for " + key);
        }
    }

    /** A plan that stays valid until it is closed, once. */
    static Plan acquire(Kind kind, ElementType type, int length) {
        Fftw.load();
        PLANNER.lock();
        try {
            Plan plan = PLANS.computeIfAbsent(new Key(kind, type.isSingle(), length), Plan::new);
            plan.users++;
            return plan;
        } finally {
            PLANNER.unlock();
        }
    }

    private static MemorySegment make(Key key, MemorySegment in, MemorySegment out) {
        int n = key.length();
        int flags = Fftw3.FFTW_ESTIMATE();
        if (key.kind() == Kind.REAL_FORWARD) {
            return key.single()
                    ? Fftw3.fftwf_plan_dft_r2c_1d(n, in, out, flags)
                    : Fftw3.fftw_plan_dft_r2c_1d(n, in, out, flags);
        }
        if (key.kind() == Kind.REAL_BACKWARD) {
            return key.single()
                    ? Fftw3.fftwf_plan_dft_c2r_1d(n, in, out, flags)
                    : Fftw3.fftw_plan_dft_c2r_1d(n, in, out, flags);
        }
        int sign = key.kind() == Kind.FORWARD ? Fftw3.FFTW_FORWARD() : Fftw3.FFTW_BACKWARD();
        return key.single()
                ? Fftw3.fftwf_plan_dft_1d(n, in, out, sign, flags)
                : Fftw3.fftw_plan_dft_1d(n, in, out, sign, flags);
    }

    void execute(MemorySegment in, MemorySegment out) {
        if (key.kind() == Kind.REAL_FORWARD) {
            if (key.single()) {
                Fftw3.fftwf_execute_dft_r2c(handle, in, out);
            } else {
                Fftw3.fftw_execute_dft_r2c(handle, in, out);
            }
        } else if (key.kind() == Kind.REAL_BACKWARD) {
            if (key.single()) {
                Fftw3.fftwf_execute_dft_c2r(handle, in, out);
            } else {
                Fftw3.fftw_execute_dft_c2r(handle, in, out);
            }
        } else if (key.single()) {
            Fftw3.fftwf_execute_dft(handle, in, out);
        } else {
            Fftw3.fftw_execute_dft(handle, in, out);
        }
    }

    @Override
    public void close() {
        PLANNER.lock();
        try {
            users--;
            List<Plan> idle =
                    PLANS.values().stream().filter(plan -> plan.users == 0).toList();
            idle.subList(0, Math.max(0, idle.size() - MAX_IDLE)).forEach(Plan::destroy);
        } finally {
            PLANNER.unlock();
        }
    }

    private void destroy() {
        PLANS.remove(key);
        if (key.single()) {
            Fftw3.fftwf_destroy_plan(handle);
        } else {
            Fftw3.fftw_destroy_plan(handle);
        }
    }

    /** How many plans exist. */
    static int count() {
        PLANNER.lock();
        try {
            return PLANS.size();
        } finally {
            PLANNER.unlock();
        }
    }

    /** The least fast length that is at least this, up to 2³⁰: a product of twos, fives and at most one three. */
    static int fastLength(int minLength) {
        long best = 1L << 30;
        for (long threes = 1; threes <= 3; threes += 2) {
            for (long odd = threes; odd < best; odd *= 5) {
                long length = odd;
                while (length < minLength) {
                    length *= 2;
                }
                best = Math.min(best, length);
            }
        }
        return (int) best;
    }
}
