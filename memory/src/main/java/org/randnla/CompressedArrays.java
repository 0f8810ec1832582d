package org.randnla;

import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.MemorySegment;
import org.randnla.internal.Checks;
import org.randnla.internal.simd.CompressedStorage;

/** Checks and searches CSR or CSC arrays. The major index is the row in CSR and the column in CSC. */
final class CompressedArrays {
    private CompressedArrays() {}

    static CompressedStorage check(
            MemorySegment pointers,
            MemorySegment indices,
            MemorySegment values,
            ElementType type,
            int majorSize,
            int minorSize) {
        MemorySegment starts = Checks.storage("pointers", pointers, (majorSize + 1L) * Long.BYTES, Long.BYTES);
        long entries = 0;
        for (long major = 0; major <= majorSize; major++) {
            long start = starts.getAtIndex(JAVA_LONG, major);
            if (start < entries || start - entries > (major == 0 ? 0 : minorSize)) {
                throw new IllegalArgumentException("pointers[" + major + "] is " + start
                        + "; pointers are 64 bits wide, start at 0 and rise by 0 to " + minorSize + " for each line");
            }
            entries = start;
        }
        CompressedStorage matrix = new CompressedStorage(
                starts,
                Checks.storage("indices", indices, entries * Integer.BYTES, Integer.BYTES),
                type.scalars(Checks.storage(
                        "values", values, entries * type.bytes(), type.toReal().bytes())),
                false);
        for (long major = 0; major < majorSize; major++) {
            int previous = -1;
            for (long e = matrix.start(major); e < matrix.start(major + 1); e++) {
                int index = matrix.index(e);
                if (index <= previous || index >= minorSize) {
                    throw new IllegalArgumentException("indices[" + e + "] is " + index
                            + "; the indices of a line rise strictly, from at least 0 to below " + minorSize);
                }
                previous = index;
            }
        }
        return matrix;
    }

    /** The position of an entry, or -1 if it is not stored. */
    static long find(CompressedStorage matrix, int major, int index) {
        long low = matrix.start(major);
        long high = matrix.start(major + 1L);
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
