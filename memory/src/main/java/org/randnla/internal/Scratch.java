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

    /** An equal piece for each lane of {@link Parallel#run}. */
    public MemorySegment[] perLane(int lanes, long count, int itemBytes) {
        NativeMemory.checkAvailable((double) lanes * count * itemBytes);
        MemorySegment[] pieces = new MemorySegment[lanes];
        for (int lane = 0; lane < lanes; lane++) {
            pieces[lane] = lent(count, itemBytes);
        }
        return pieces;
    }

    /** Room for {@code count} items that the tasks of {@link Parallel#run} may use. */
    public MemorySegment lent(long count, int itemBytes) {
        return Confinement.lend(NativeMemory.allocate(count, itemBytes, arena));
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
