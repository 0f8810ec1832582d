package org.randnla.internal.simd;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_FLOAT_UNALIGNED;

import java.lang.foreign.MemorySegment;
import org.randnla.internal.Confinement;

/**
 * Real or complex entries as a flat array of scalars, read and written as doubles.
 *
 * <p>The precision is a flag, not a subclass: the JIT hoists the test out of a loop, where a call site that had seen
 * both classes would stay slow. Alignment is checked once, when memory is wrapped.
 *
 * @param single whether a scalar is a float
 * @param parts the scalars of an entry: 1 if real, 2 if complex
 */
public record Scalars(MemorySegment data, boolean single, int parts) {
    public double get(long index) {
        return single ? data.getAtIndex(JAVA_FLOAT_UNALIGNED, index) : data.getAtIndex(JAVA_DOUBLE_UNALIGNED, index);
    }

    public void set(long index, double value) {
        if (single) {
            data.setAtIndex(JAVA_FLOAT_UNALIGNED, index, (float) value);
        } else {
            data.setAtIndex(JAVA_DOUBLE_UNALIGNED, index, value);
        }
    }

    public boolean complex() {
        return parts == 2;
    }

    public int scalarBytes() {
        return single ? Float.BYTES : Double.BYTES;
    }

    /** The scalars from this one on. */
    Scalars from(long index) {
        return new Scalars(data.asSlice(index * scalarBytes()), single, parts);
    }

    Scalars unconfined() {
        return new Scalars(Confinement.unconfined(data), single, parts);
    }
}
