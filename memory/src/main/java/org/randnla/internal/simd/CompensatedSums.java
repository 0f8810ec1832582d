package org.randnla.internal.simd;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE_UNALIGNED;

import java.lang.foreign.MemorySegment;
import org.randnla.internal.Scratch;

/**
 * Sums of products in twice the working precision, by the error-free transformations of Ogita, Rump and Oishi,
 * "Accurate sum and dot product" (2005). A sum is a high part and a low part, in two float64 arrays.
 */
public record CompensatedSums(MemorySegment high, MemorySegment low) {
    /** {@code count} sums, all zero, in unconfined memory. */
    public static CompensatedSums zeros(long count, Scratch scratch) {
        return new CompensatedSums(
                scratch.allocateUnconfined(count, Double.BYTES), scratch.allocateUnconfined(count, Double.BYTES));
    }

    /** Adds ab to a sum. */
    public void add(long index, double a, double b) {
        double product = a * b;
        double before = high.getAtIndex(JAVA_DOUBLE_UNALIGNED, index);
        double sum = before + product;
        double added = sum - before;
        high.setAtIndex(JAVA_DOUBLE_UNALIGNED, index, sum);
        ScalarKernels.add(low, index, ((before - (sum - added)) + (product - added)) + Math.fma(a, b, -product));
    }

    /** Adds one of another's sums to one of these. */
    void add(long index, CompensatedSums other, long from) {
        add(index, 1, other.high.getAtIndex(JAVA_DOUBLE_UNALIGNED, from));
        ScalarKernels.add(low, index, other.low.getAtIndex(JAVA_DOUBLE_UNALIGNED, from));
    }

    /** A sum, rounded. */
    public double get(long index) {
        return high.getAtIndex(JAVA_DOUBLE_UNALIGNED, index) + low.getAtIndex(JAVA_DOUBLE_UNALIGNED, index);
    }

    void clear() {
        high.fill((byte) 0);
        low.fill((byte) 0);
    }
}
