package org.randnla.internal.simd;

import java.lang.foreign.MemorySegment;
import org.randnla.internal.Parallel;
import org.randnla.internal.Scratch;

/**
 * Multiplies by an orthogonal butterfly matrix in place, a tile at a time. Each level rotates row i with row i + 2ˡ,
 * for every i whose bit l is clear and whose partner exists.
 */
public final class Butterflies {
    private Butterflies() {}

    /** The number of levels, ⌈log₂ n⌉ for order n, that mixes every row with every other. */
    public static int levels(int order) {
        return Integer.SIZE - Integer.numberOfLeadingZeros(Math.max(0, order - 1));
    }

    /**
     * Applies the levels from the widest to the narrowest, or their transposes the other way.
     *
     * @param angles a cosine and a sine for each row of each level, in unconfined memory
     */
    public static void multiply(MemorySegment angles, boolean transposed, StridedStorage matrix) {
        StridedStorage a = matrix.unconfined();
        int n = (int) a.rows();
        int levels = levels(n);
        int panels = Tiles.panels(a);
        int workers = Parallel.workers(panels, a.rows() * a.columns() * levels);
        try (Scratch scratch = Scratch.open()) {
            MemorySegment[] tiles = scratch.perWorker(workers, n, Tiles.ROW_BYTES);
            Parallel.run(workers, panels, (worker, number) -> {
                StridedStorage panel = Tiles.panel(a, number, 0, n);
                KernelChoice.BEST.pack(panel, tiles[worker]);
                for (int step = 0; step < levels; step++) {
                    int level = transposed ? step : levels - 1 - step;
                    KernelChoice.BEST.rotateRows(
                            tiles[worker],
                            n,
                            level,
                            angles.asSlice(2L * Double.BYTES * level * n),
                            transposed ? -1 : 1);
                }
                Tiles.unpack(1, tiles[worker], panel);
            });
        }
    }

    /** The rotations in a level. */
    static int pairs(int rows, int level) {
        int span = 1 << level;
        return ((rows >> level >> 1) << level) + Math.max(0, (rows & (2 * span - 1)) - span);
    }

    /** The first row of a pair: its number, with a zero bit put in. */
    static int upperRow(int pair, int level) {
        return pair + (pair >> level << level);
    }
}
