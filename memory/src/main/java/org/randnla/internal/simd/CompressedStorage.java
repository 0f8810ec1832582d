package org.randnla.internal.simd;

import static java.lang.foreign.ValueLayout.JAVA_INT_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_LONG_UNALIGNED;

import java.lang.foreign.MemorySegment;
import org.randnla.internal.Confinement;

/**
 * A sparse matrix in CSR or CSC form, as the kernels see it. The major index is the row in CSR and the column in CSC,
 * and the minor index is the other.
 *
 * @param pointers for each major index, and one past the last, the position of its first entry (64 bits)
 * @param indices for each entry, its minor index (32 bits)
 * @param conjugated whether the stored imaginary parts have the opposite sign
 */
public record CompressedStorage(MemorySegment pointers, MemorySegment indices, Scalars values, boolean conjugated) {
    public int majorSize() {
        return (int) (pointers.byteSize() / Long.BYTES - 1);
    }

    public long entries() {
        return indices.byteSize() / Integer.BYTES;
    }

    public long start(long major) {
        return pointers.getAtIndex(JAVA_LONG_UNALIGNED, major);
    }

    public int index(long entry) {
        return indices.getAtIndex(JAVA_INT_UNALIGNED, entry);
    }

    public double real(long entry) {
        return values.get(values.complex() ? 2 * entry : entry);
    }

    public double imaginary(long entry) {
        if (!values.complex()) {
            return 0;
        }
        return conjugated ? -values.get(2 * entry + 1) : values.get(2 * entry + 1);
    }

    /** An unconfined view for the tasks of a parallel loop. */
    CompressedStorage unconfined() {
        return new CompressedStorage(
                Confinement.unconfined(pointers), Confinement.unconfined(indices), values.unconfined(), conjugated);
    }
}
