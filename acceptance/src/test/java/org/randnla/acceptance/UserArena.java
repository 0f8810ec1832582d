package org.randnla.acceptance;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/** A caller's own kind of arena, whose memory holds garbage, and which runs out after so many allocations. */
final class UserArena implements Arena {
    private final Arena inner;
    private int left;

    UserArena(Arena inner, int allocations) {
        this.inner = inner;
        left = allocations;
    }

    @Override
    public MemorySegment allocate(long bytes, long alignment) {
        if (left-- == 0) {
            throw new OutOfMemoryError("the quota is spent");
        }
        return inner.allocate(bytes, alignment).fill((byte) 0xFF);
    }

    @Override
    public MemorySegment.Scope scope() {
        return inner.scope();
    }

    @Override
    public void close() {
        inner.close();
    }
}
