package org.randnla.graph;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE_UNALIGNED;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import org.randnla.internal.NativeMemory;

/** An array of doubles off the heap. */
record OffHeapDoubles(MemorySegment data) {
    static OffHeapDoubles zeros(long count, Arena arena) {
        return new OffHeapDoubles(NativeMemory.allocate(count, Double.BYTES, arena));
    }

    double get(long index) {
        return data.getAtIndex(JAVA_DOUBLE_UNALIGNED, index);
    }

    void set(long index, double value) {
        data.setAtIndex(JAVA_DOUBLE_UNALIGNED, index, value);
    }
}
