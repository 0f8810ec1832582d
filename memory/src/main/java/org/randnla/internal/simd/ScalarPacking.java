package org.randnla.internal.simd;

import static java.lang.foreign.ValueLayout.JAVA_INT_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_LONG_UNALIGNED;
import static org.randnla.internal.simd.AddressSpace.ADDRESSES;
import static org.randnla.internal.simd.AddressSpace.MEMORY;

import java.lang.foreign.MemorySegment;

/**
 * The loops of {@link Kernels#transpose}. Eight streams at once keep the prefetchers busy. Each precision has its
 * own loop, whose constant stride lets the JIT take the checks of the indices out of it.
 */
final class ScalarPacking {
    private ScalarPacking() {}

    static void transpose(StridedStorage panel, MemorySegment tile, int step) {
        long[] starts = new long[Tiles.WIDTH];
        for (int j = 0; j < Tiles.WIDTH; j++) {
            starts[j] = panel.at(0, Math.min(j, panel.columns() - 1))
                    * panel.scalars().scalarBytes();
        }
        int rows = (int) panel.rows();
        long extent = rows == 0
                ? 0
                : (rows - 1L) * step + (long) Tiles.WIDTH * panel.scalars().scalarBytes();
        long target = Tiles.checkedAddress(tile, extent);
        if (panel.scalars().single()) {
            transposeFloats(panel.scalars().data(), starts, rows, target, step);
        } else {
            transposeDoubles(panel.scalars().data(), starts, rows, target, step);
        }
    }

    private static void transposeDoubles(MemorySegment data, long[] starts, int rows, long tile, long step) {
        long s0 = starts[0];
        long s1 = starts[1];
        long s2 = starts[2];
        long s3 = starts[3];
        long s4 = starts[4];
        long s5 = starts[5];
        long s6 = starts[6];
        long s7 = starts[7];
        for (int i = 0; i < rows; i++) {
            long down = (long) i * Double.BYTES;
            long to = (tile + i * step) & ADDRESSES;
            MEMORY.set(JAVA_LONG_UNALIGNED, to, data.get(JAVA_LONG_UNALIGNED, s0 + down));
            MEMORY.set(JAVA_LONG_UNALIGNED, to + 8, data.get(JAVA_LONG_UNALIGNED, s1 + down));
            MEMORY.set(JAVA_LONG_UNALIGNED, to + 16, data.get(JAVA_LONG_UNALIGNED, s2 + down));
            MEMORY.set(JAVA_LONG_UNALIGNED, to + 24, data.get(JAVA_LONG_UNALIGNED, s3 + down));
            MEMORY.set(JAVA_LONG_UNALIGNED, to + 32, data.get(JAVA_LONG_UNALIGNED, s4 + down));
            MEMORY.set(JAVA_LONG_UNALIGNED, to + 40, data.get(JAVA_LONG_UNALIGNED, s5 + down));
            MEMORY.set(JAVA_LONG_UNALIGNED, to + 48, data.get(JAVA_LONG_UNALIGNED, s6 + down));
            MEMORY.set(JAVA_LONG_UNALIGNED, to + 56, data.get(JAVA_LONG_UNALIGNED, s7 + down));
        }
    }

    private static void transposeFloats(MemorySegment data, long[] starts, int rows, long tile, long step) {
        long s0 = starts[0];
        long s1 = starts[1];
        long s2 = starts[2];
        long s3 = starts[3];
        long s4 = starts[4];
        long s5 = starts[5];
        long s6 = starts[6];
        long s7 = starts[7];
        for (int i = 0; i < rows; i++) {
            long down = (long) i * Float.BYTES;
            long to = (tile + i * step) & ADDRESSES;
            MEMORY.set(JAVA_INT_UNALIGNED, to, data.get(JAVA_INT_UNALIGNED, s0 + down));
            MEMORY.set(JAVA_INT_UNALIGNED, to + 4, data.get(JAVA_INT_UNALIGNED, s1 + down));
            MEMORY.set(JAVA_INT_UNALIGNED, to + 8, data.get(JAVA_INT_UNALIGNED, s2 + down));
            MEMORY.set(JAVA_INT_UNALIGNED, to + 12, data.get(JAVA_INT_UNALIGNED, s3 + down));
            MEMORY.set(JAVA_INT_UNALIGNED, to + 16, data.get(JAVA_INT_UNALIGNED, s4 + down));
            MEMORY.set(JAVA_INT_UNALIGNED, to + 20, data.get(JAVA_INT_UNALIGNED, s5 + down));
            MEMORY.set(JAVA_INT_UNALIGNED, to + 24, data.get(JAVA_INT_UNALIGNED, s6 + down));
            MEMORY.set(JAVA_INT_UNALIGNED, to + 28, data.get(JAVA_INT_UNALIGNED, s7 + down));
        }
    }
}
