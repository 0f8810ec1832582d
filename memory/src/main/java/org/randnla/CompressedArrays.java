package org.randnla;

import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.MemorySegment;
import org.randnla.internal.Checks;
import org.randnla.internal.simd.CompressedStorage;

/** Checks and searches the arrays of a compressed sparse matrix. */
final class CompressedArrays {
    private CompressedArrays() {}

    static CompressedStorage check(
            MemorySegment pointers,
            MemorySegment indices,
            MemorySegment values,
            ElementType type,
            int lines,
            int lineLength) {
        MemorySegment starts = Checks.storage("pointers", pointers, (lines + 1L) * Long.BYTES, Long.BYTES);
        long entries = 0;
        for (long line = 0; line <= lines; line++) {
            long start = starts.getAtIndex(JAVA_LONG, line);
            if (start < entries || start - entries > (line == 0 ? 0 : lineLength)) {
                throw new IllegalArgumentException("pointers[" + line + "] is " + start
                        + "; pointers are 64 bits wide, start at 0 and rise by 0 to " + lineLength + " for each line");
            }
            entries = start;
        }
        CompressedStorage matrix = new CompressedStorage(
                starts,
                Checks.storage("indices", indices, entries * Integer.BYTES, Integer.BYTES),
                type.scalars(Checks.storage(
                        "values", values, entries * type.bytes(), type.toReal().bytes())),
                false);
        for (long line = 0; line < lines; line++) {
            int previous = -1;
            for (long e = matrix.start(line); e < matrix.start(line + 1); e++) {
                int index = matrix.index(e);
                if (index <= previous || index >= lineLength) {
                    throw new IllegalArgumentException("indices[" + e + "] is " + index
                            + "; the indices of a line rise strictly, from at least 0 to below " + lineLength);
                }
                previous = index;
            }
        }
        return matrix;
    }

    /** The position of an entry, or -1 if it is not stored. */
    static long find(CompressedStorage matrix, int line, int index) {
        long low = matrix.start(line);
        long high = matrix.start(line + 1L);
        while (low < high) {
            long middle = (low + high) >>> 1;
            int found = matrix.index(middle);
            if (found == index) {
                return middle;
            } else if (found < index) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return -1;
    }
}
