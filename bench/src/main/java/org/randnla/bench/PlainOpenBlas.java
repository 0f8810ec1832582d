package org.randnla.bench;

import org.randnla.internal.NativeGate;

/** Runs a baseline as a C program would: each BLAS or LAPACK routine is one call, which OpenBLAS threads itself. */
final class PlainOpenBlas {
    private PlainOpenBlas() {}

    static void run(Runnable calls) {
        int _ = NativeGate.withOpenBlasThreads(() -> {
            calls.run();
            return 0;
        });
    }
}
