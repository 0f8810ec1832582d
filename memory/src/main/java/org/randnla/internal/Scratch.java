package org.randnla.internal;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/**
 * The arena of one call's temporary memory. Scratch nests as a stack does, and is freed when its block ends, also by an
 * exception. It is confined, since native-image refuses shared arenas beside the Vector API and they are slow to close.
 */
public final class Scratch implements Arena {
    private final Arena arena = Arena.ofConfined();

    private Scratch() {}

    public static Scratch open() {
        return new Scratch();
    }

    @Override
    public MemorySegment allocate(long byteSize, long byteAlignment) {
        return NativeMemory.allocate(byteSize, 1, arena).asSlice(0, byteSize, byteAlignment);
    }

    /** A zeroed buffer of {@code count} items for each worker of {@link Parallel#run}. */
    public MemorySegment[] perWorker(int workers, long count, int itemBytes) {
        NativeMemory.checkAvailable((double) workers * count * itemBytes);
        MemorySegment[] buffers = new MemorySegment[workers];
        for (int worker = 0; worker < workers; worker++) {
            buffers[worker] = allocateUnconfined(count, itemBytes);
        }
        return buffers;
    }

    /** A zeroed buffer of {@code count} items that the tasks of {@link Parallel#run} may use. */
    public MemorySegment allocateUnconfined(long count, int itemBytes) {
        return Confinement.unconfined(NativeMemory.allocate(count, itemBytes, arena));
    }

    @Override
    public MemorySegment.Scope scope() {
        return arena.scope();
    }

    @Override
    public void close() {
        arena.close();
    }
}
