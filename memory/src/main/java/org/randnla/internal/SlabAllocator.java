package org.randnla.internal;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/**
 * Serves many small allocations from a few large ones in another arena, which come in huge pages. Touching small pages
 * for the first time would cost more than the arithmetic on them. It belongs to one thread; its memory is the arena's.
 */
public final class SlabAllocator implements Arena {
    private static final long MIN_SLAB_BYTES = 1 << 12;
    private static final long MAX_SLAB_BYTES = 1 << 26;

    private final Arena arena;
    private MemorySegment rest;
    private long total;

    public SlabAllocator(Arena arena) {
        this.arena = arena;
        rest = NativeMemory.allocate(0, 1, arena);
    }

    @Override
    public MemorySegment allocate(long byteSize, long byteAlignment) {
        // Growing by an eighth bounds what the last slab wastes.
        long slab = Math.clamp(total / 8, MIN_SLAB_BYTES, MAX_SLAB_BYTES);
        long padded = Math.ceilDiv(byteSize, NativeMemory.ALIGNMENT) * NativeMemory.ALIGNMENT;
        total += padded;
        if (padded > rest.byteSize()) {
            if (padded > slab / 8) {
                return NativeMemory.allocate(byteSize, 1, arena);
            }
            rest = NativeMemory.allocate(slab, 1, arena);
        }
        MemorySegment piece = rest.asSlice(0, byteSize, byteAlignment);
        rest = rest.asSlice(padded);
        return piece;
    }

    @Override
    public MemorySegment.Scope scope() {
        return arena.scope();
    }

    /** The memory is freed with the other arena. */
    @Override
    public void close() {}
}
