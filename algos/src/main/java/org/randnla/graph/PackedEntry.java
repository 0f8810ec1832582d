package org.randnla.graph;

/**
 * An entry of an adjacency list in one {@code long}: the leading 32 bits of a double-precision weight in the high half
 * and a vertex in the low half, so that entries sort by weight. Weights keep six digits, and their whole range.
 */
final class PackedEntry {
    private static final long WEIGHT_BITS = 0xFFFF_FFFF_0000_0000L;
    private static final long HALF_ULP = 1L << 31;

    /** It leaves room to divide by a weight. */
    private static final long LEAST_WEIGHT = Double.doubleToRawLongBits(0x1p-960);

    private PackedEntry() {}

    /** A weight that would underflow becomes the least one, so that no edge is lost. */
    static long of(int vertex, double weight) {
        return (Math.max(LEAST_WEIGHT, Double.doubleToRawLongBits(weight) + HALF_ULP) & WEIGHT_BITS) | vertex;
    }

    static int vertex(long entry) {
        return (int) entry;
    }

    static double weight(long entry) {
        return Double.longBitsToDouble(entry & WEIGHT_BITS);
    }

    static long withVertex(long entry, int vertex) {
        return (entry & WEIGHT_BITS) | vertex;
    }
}
