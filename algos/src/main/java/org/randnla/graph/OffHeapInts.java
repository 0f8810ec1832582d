package org.randnla.graph;

import static java.lang.foreign.ValueLayout.JAVA_INT_UNALIGNED;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import org.randnla.internal.Confinement;
import org.randnla.internal.NativeMemory;

/** An array of 32-bit integers off the heap. */
record OffHeapInts(MemorySegment data) {
    static OffHeapInts zeros(long count, Arena arena) {
        return new OffHeapInts(NativeMemory.allocate(count, Integer.BYTES, arena));
    }

    int get(long index) {
        return data.getAtIndex(JAVA_INT_UNALIGNED, index);
    }

    void set(long index, int value) {
        data.setAtIndex(JAVA_INT_UNALIGNED, index, value);
    }

    /** A view that the tasks of a parallel loop may access. */
    OffHeapInts forParallelUse() {
        return new OffHeapInts(Confinement.unconfined(data));
    }
}
