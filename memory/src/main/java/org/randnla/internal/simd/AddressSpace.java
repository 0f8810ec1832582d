package org.randnla.internal.simd;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_FLOAT_UNALIGNED;

import java.lang.foreign.MemorySegment;

/**
 * All memory as one constant segment. The JIT can tell that a masked address, plus a few masked steps, lies inside it, and
 * so drops every check. Addresses come from {@link StridedStorage#checkedAddress}, which checks a whole block beforehand.
 */
final class AddressSpace {
    static final MemorySegment MEMORY = MemorySegment.NULL.reinterpret(Long.MAX_VALUE);

    /** A mask that changes no address. */
    static final long ADDRESSES = (1L << 60) - 1;

    /** A mask that changes no distance between addresses. */
    static final long STEPS = (1L << 57) - 1;

    private AddressSpace() {}

    /** Sets a float or double of the array at an address. */
    static void set(long address, int index, boolean single, double value) {
        if (single) {
            MEMORY.set(JAVA_FLOAT_UNALIGNED, (address & ADDRESSES) + (long) index * Float.BYTES, (float) value);
        } else {
            MEMORY.set(JAVA_DOUBLE_UNALIGNED, (address & ADDRESSES) + (long) index * Double.BYTES, value);
        }
    }
}
