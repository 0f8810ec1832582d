package org.randnla.graph;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_LONG_UNALIGNED;

import java.lang.foreign.MemorySegment;
import org.randnla.internal.Confinement;
import org.randnla.internal.ScratchArray;

/**
 * Consecutive columns of an {@link LdlFactor}, as one array of words that each hold a multiplier and its row. A
 * triangular solve is then one flat loop, which runs twice as fast as a loop for each short column.
 *
 * <p>The multipliers are in single precision. A flagged entry ends each column, and holds the correction that makes
 * them sum to 1. L*·1 is then zero to 14 digits, as it must be for weights that span many decades.
 *
 * @param first the index of the first column
 * @param inversePivots a double for each column, which is 0 for the last of a component
 */
record FactorColumns(int first, MemorySegment entries, MemorySegment inversePivots) {
    private static final int END_OF_COLUMN = Integer.MIN_VALUE;

    /** A multiplier that underflows is dropped, which changes the factor by as little relative to its pivots. */
    static long entry(int vertex, double multiplier) {
        return (long) Float.floatToRawIntBits((float) multiplier) << 32 | Integer.toUnsignedLong(vertex);
    }

    /** The last entry of a column, whose multiplier may have either sign. */
    static long lastEntry(int vertex, double multiplier) {
        return entry(vertex | END_OF_COLUMN, multiplier);
    }

    static float multiplier(long entry) {
        return Float.intBitsToFloat((int) (entry >>> 32));
    }

    private static int rowOf(long entry) {
        return (int) entry & ~END_OF_COLUMN;
    }

    /** A view that the tasks of a parallel loop may access. */
    FactorColumns forParallelUse() {
        return new FactorColumns(first, Confinement.unconfined(entries), Confinement.unconfined(inversePivots));
    }

    int columns() {
        return (int) (inversePivots.byteSize() / Double.BYTES);
    }

    int entryCount() {
        return (int) (entries.byteSize() / Long.BYTES);
    }

    /** Replaces each vertex by its position in the order of elimination. */
    void renumber(ScratchArray positions, int ground, int groundPosition) {
        for (long e = 0, end = entryCount(); e != end; e++) {
            long entry = entries.getAtIndex(JAVA_LONG_UNALIGNED, e);
            int row = rowOf(entry);
            entries.setAtIndex(
                    JAVA_LONG_UNALIGNED, e, entry - row + (row == ground ? groundPosition : positions.getInt(row)));
        }
    }

    /** These columns' steps of the forward substitution y ← D⁺L⁻¹y. */
    void forward(MemorySegment y) {
        scatter(entries, entryCount(), first, y);
        scale(inversePivots, columns(), y.asSlice((long) first * Double.BYTES));
    }

    private static void scatter(MemorySegment entries, int count, int first, MemorySegment y) {
        int column = first;
        for (int e = 0; e < count; e++) {
            long entry = entries.getAtIndex(JAVA_LONG_UNALIGNED, e);
            add(y, rowOf(entry), multiplier(entry) * y.getAtIndex(JAVA_DOUBLE_UNALIGNED, column));
            column += (int) entry >>> 31;
        }
    }

    private static void scale(MemorySegment factors, int count, MemorySegment y) {
        for (int i = 0; i < count; i++) {
            y.setAtIndex(
                    JAVA_DOUBLE_UNALIGNED,
                    i,
                    y.getAtIndex(JAVA_DOUBLE_UNALIGNED, i) * factors.getAtIndex(JAVA_DOUBLE_UNALIGNED, i));
        }
    }

    /** Their steps of the back substitution y ← L⁻*y. */
    void backward(MemorySegment y) {
        gather(entries, entryCount(), first + columns(), y);
    }

    private static void gather(MemorySegment entries, int count, int end, MemorySegment y) {
        int column = end;
        for (int e = count - 1; e >= 0; e--) {
            long entry = entries.getAtIndex(JAVA_LONG_UNALIGNED, e);
            column -= (int) entry >>> 31;
            add(y, column, multiplier(entry) * y.getAtIndex(JAVA_DOUBLE_UNALIGNED, rowOf(entry)));
        }
    }

    private static void add(MemorySegment y, int index, double term) {
        y.setAtIndex(JAVA_DOUBLE_UNALIGNED, index, y.getAtIndex(JAVA_DOUBLE_UNALIGNED, index) + term);
    }
}
