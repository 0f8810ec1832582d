package org.randnla.internal;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.randnla.testing.Fixture;

class SlabAllocatorTest extends Fixture {
    @Test
    void piecesAreZeroAlignedApartAndDieWithTheArena() {
        SlabAllocator slabs = new SlabAllocator(arena);
        List<MemorySegment> pieces = new ArrayList<>();
        for (int i = 0; i < 2000; i++) {
            int size = random.nextInt(i % 50 == 0 ? 100_000 : 500);
            MemorySegment piece = slabs.allocate(size, 8);
            assertEquals(0, piece.address() % 64);
            assertArrayEquals(new byte[size], piece.toArray(JAVA_BYTE));
            pieces.add(piece.fill((byte) 1));
        }
        slabs.close();
        assertTrue(pieces.stream().allMatch(piece -> piece.scope().isAlive()));
        arena.close();
        assertTrue(pieces.stream().noneMatch(piece -> piece.scope().isAlive()));
    }
}
