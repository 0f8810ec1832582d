package org.randnla.internal;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_INT_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_LONG_UNALIGNED;

import java.lang.foreign.MemorySegment;
import java.util.Objects;

/**
 * Zeroed scratch for random access, from any thread. It must not outlive its {@link Scratch}.
 *
 * <p>Indices are checked, but the arena is not, as in {@link Confinement}. Going through one constant segment lets the
 * JIT drop its checks of the owner, which in such loops cost a third of the time and cause repeated recompilation.
 */
public final class ScratchArray {
    private static final MemorySegment ADDRESS_SPACE = MemorySegment.NULL.reinterpret(Long.MAX_VALUE);

    private final MemorySegment segment;
    private final long address;
    private final long ints;
    private final long longs;

    /** An array of {@code count} items of 4 or 8 bytes. */
    public ScratchArray(long count, int itemBytes, Scratch scratch) {
        segment = scratch.allocateUnconfined(count, itemBytes);
        address = segment.address();
        ints = segment.byteSize() / Integer.BYTES;
        longs = segment.byteSize() / Long.BYTES;
    }

    public MemorySegment segment() {
        return segment;
    }

    public int getInt(long index) {
        return ADDRESS_SPACE.get(JAVA_INT_UNALIGNED, address + Integer.BYTES * Objects.checkIndex(index, ints));
    }

    public void setInt(long index, int value) {
        ADDRESS_SPACE.set(JAVA_INT_UNALIGNED, address + Integer.BYTES * Objects.checkIndex(index, ints), value);
    }

    public long getLong(long index) {
        return ADDRESS_SPACE.get(JAVA_LONG_UNALIGNED, address + Long.BYTES * Objects.checkIndex(index, longs));
    }

    public void setLong(long index, long value) {
        ADDRESS_SPACE.set(JAVA_LONG_UNALIGNED, address + Long.BYTES * Objects.checkIndex(index, longs), value);
    }

    public double getDouble(long index) {
        return ADDRESS_SPACE.get(JAVA_DOUBLE_UNALIGNED, address + Long.BYTES * Objects.checkIndex(index, longs));
    }

    public void setDouble(long index, double value) {
        ADDRESS_SPACE.set(JAVA_DOUBLE_UNALIGNED, address + Long.BYTES * Objects.checkIndex(index, longs), value);
    }
}
