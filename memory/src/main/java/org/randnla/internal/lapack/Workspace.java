package org.randnla.internal.lapack;

import java.lang.foreign.MemorySegment;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.internal.NativeGate;
import org.randnla.internal.NativeMemory;
import org.randnla.internal.Scratch;

/** The workspace of LAPACK's {@code _work} routines. */
final class Workspace {
    /** A routine that reports its optimal workspace when given a length of -1. */
    @FunctionalInterface
    interface Routine {
        int run(MemorySegment work, int length);
    }

    private Workspace() {}

    /** Makes the workspace query, and runs the routine, which takes about so many operations, with a workspace of that size. */
    static int runWithOptimalSize(String task, ElementType type, double flops, Routine routine, Scratch scratch) {
        Matrix answer = Matrix.zeros(type, 1, 1, scratch);
        Lapack.checkInfo(task, NativeGate.call(() -> routine.run(answer.segment(), -1)));
        // The answer is a floating-point number, which single precision may have rounded down.
        long length = (long) (answer.getReal(0, 0) * (1 + type.epsilon())) + 1;
        MemorySegment work = allocate(task, type, length, scratch);
        return NativeGate.callDriver(flops, () -> routine.run(work, (int) length));
    }

    static MemorySegment allocate(String task, ElementType type, long entries, Scratch scratch) {
        Lapack.checkWorkspace(task, (double) entries);
        return NativeMemory.allocate(entries, type.bytes(), scratch);
    }
}
