package org.randnla.internal.kernel;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE_UNALIGNED;

import java.lang.foreign.MemorySegment;

/**
 * Moves panels of a dense matrix to and from tiles.
 *
 * <p>A tile's row is one cache line of float64: eight real entries or four complex ones. A nonzero of a sparse matrix
 * then costs one vector operation, whatever the dense side's layout, and float32 data is summed in float64.
 */
public final class Tiles {
    /** The doubles in a tile's row. */
    public static final int WIDTH = 8;

    /** The bytes in a tile's row. */
    public static final int ROW_BYTES = WIDTH * Double.BYTES;

    private Tiles() {}

    /** How many panels cover the columns of {@code a}. */
    static int panels(Strided a) {
        return (int) Math.ceilDiv(a.columns(), WIDTH / a.scalars().parts());
    }

    /** Some rows of the panel with this number. */
    static Strided panel(Strided a, int number, long row, long rows) {
        long width = WIDTH / a.scalars().parts();
        return a.block(row, number * width, rows, Math.min(width, a.columns() - number * width));
    }

    /** Copies a panel into a tile. Lanes past a narrow panel's edge repeat its last column, and are never unpacked. */
    public static void pack(Strided panel, MemorySegment tile) {
        Scalars from = panel.scalars();
        long step = panel.rowStep();
        int rows = (int) panel.rows();
        double odd = panel.imaginarySign();
        // Eight streams at once keep the prefetchers busy, and each tile row is written whole.
        long s0 = source(panel, 0);
        long s1 = source(panel, 1);
        long s2 = source(panel, 2);
        long s3 = source(panel, 3);
        long s4 = source(panel, 4);
        long s5 = source(panel, 5);
        long s6 = source(panel, 6);
        long s7 = source(panel, 7);
        for (int i = 0; i < rows; i++) {
            long down = i * step;
            long to = (long) i * ROW_BYTES;
            tile.set(JAVA_DOUBLE_UNALIGNED, to, from.get(s0 + down));
            tile.set(JAVA_DOUBLE_UNALIGNED, to + 8, odd * from.get(s1 + down));
            tile.set(JAVA_DOUBLE_UNALIGNED, to + 16, from.get(s2 + down));
            tile.set(JAVA_DOUBLE_UNALIGNED, to + 24, odd * from.get(s3 + down));
            tile.set(JAVA_DOUBLE_UNALIGNED, to + 32, from.get(s4 + down));
            tile.set(JAVA_DOUBLE_UNALIGNED, to + 40, odd * from.get(s5 + down));
            tile.set(JAVA_DOUBLE_UNALIGNED, to + 48, from.get(s6 + down));
            tile.set(JAVA_DOUBLE_UNALIGNED, to + 56, odd * from.get(s7 + down));
        }
    }

    private static long source(Strided panel, int lane) {
        int parts = panel.scalars().parts();
        return panel.at(0, Math.min(lane / parts, panel.columns() - 1)) + lane % parts;
    }

    /** Sets a panel to a multiple of a tile. */
    static void unpack(double scale, MemorySegment tile, Strided panel) {
        int parts = panel.scalars().parts();
        Strided from =
                Strided.of(new Scalars(tile, false, parts), panel.rows(), panel.columns(), WIDTH / parts, false, false);
        Entrywise.combine(scale, from, 0, panel);
    }
}
