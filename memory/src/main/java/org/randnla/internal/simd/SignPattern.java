package org.randnla.internal.simd;

import static java.lang.foreign.ValueLayout.JAVA_INT_UNALIGNED;

import java.lang.foreign.MemorySegment;

/**
 * A matrix with the same number of nonzeros in each column, all of them ±1 or, if complex, ±1 and ±i.
 *
 * <p>A nonzero is one 32-bit code, its row with its phase folded in. Layer t holds the t-th nonzero of every column, so
 * a kernel's loop has no inner loop of unknown length. Sorting the nonzeros is no faster.
 */
public record SignPattern(MemorySegment codes, int columns, int layers, boolean complex) {
    /** The most rows that a code can name. */
    public static final int MAX_ROWS = 1 << 30;

    /**
     * The columns whose layers lie together, so that the codes are read as one stream. A kernel call stays in a group.
     */
    public static final int GROUP = 128;

    private static final double[] REAL = {1, -1, 0, 0};
    private static final double[] IMAGINARY = {0, 0, 1, -1};

    public int code(int layer, int column) {
        return codes.getAtIndex(JAVA_INT_UNALIGNED, position(layer, column));
    }

    private long position(int layer, int column) {
        int start = column - column % GROUP;
        return (long) start * layers + (long) layer * Math.min(GROUP, columns - start) + (column - start);
    }

    /** The codes of {@code count} columns of one group, in one layer. */
    MemorySegment layer(int layer, int first, int count) {
        return codes.asSlice(position(layer, first) * Integer.BYTES, (long) count * Integer.BYTES);
    }

    public void set(int layer, int column, int code) {
        codes.setAtIndex(JAVA_INT_UNALIGNED, position(layer, column), code);
    }

    /** The code of a row with a phase from the low end of {@code randomBits}, which is 1 if those are zero. */
    public static int code(int row, long randomBits, boolean complex) {
        return row << 2 | ((int) randomBits & (complex ? 3 : 1));
    }

    public static int row(int code) {
        return code >>> 2;
    }

    /** By table, since a branch on a random sign is mispredicted half the time. */
    public static double real(int code) {
        return REAL[code & 3];
    }

    public static double imaginary(int code) {
        return IMAGINARY[code & 3];
    }
}
