package org.randnla.internal.simd;

import java.lang.foreign.MemorySegment;
import java.util.Objects;

/**
 * Moves panels of a dense matrix to and from tiles.
 *
 * <p>A tile's row is one cache line of float64: eight real entries or four complex ones. A nonzero of a sparse matrix
 * then costs one vector operation, whatever the dense operand's layout. Float32 data is summed in float64.
 * {@link WideSignProduct} has tiles of its own.
 */
public final class Tiles {
    /** The doubles in a tile's row. */
    public static final int WIDTH = 8;

    /** The bytes in a tile's row. */
    static final int ROW_BYTES = WIDTH * Double.BYTES;

    private Tiles() {}

    /** The address in {@link AddressSpace} of scratch, which must have at least so many bytes. */
    static long checkedAddress(MemorySegment scratch, long bytes) {
        Objects.checkFromIndexSize(0, bytes, scratch.byteSize());
        return scratch.address() & AddressSpace.ADDRESSES;
    }

    /** How many panels cover the columns of {@code a}. */
    static int panels(StridedStorage a) {
        return (int) Math.ceilDiv(a.columns(), WIDTH / a.scalars().parts());
    }

    /** Some rows of the panel with this number. */
    static StridedStorage panel(StridedStorage a, int number, long row, long rows) {
        long width = WIDTH / a.scalars().parts();
        return a.block(row, number * width, rows, Math.min(width, a.columns() - number * width));
    }

    /** Sets a panel to a multiple of a tile. */
    static void unpack(double scale, MemorySegment tile, StridedStorage panel) {
        int parts = panel.scalars().parts();
        StridedStorage from = StridedStorage.of(
                new Scalars(tile, false, parts), panel.rows(), panel.columns(), WIDTH / parts, false, false);
        Entrywise.combine(scale, from, 0, panel);
    }
}
