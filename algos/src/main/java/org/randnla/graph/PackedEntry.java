package org.randnla.graph;

/**
 * An entry of an adjacency list or of the factor in one {@code long}: a single-precision weight in the high half and a
 * vertex in the low half, so that entries sort by weight.
 */
final class PackedEntry {
    private PackedEntry() {}

    /** A weight that would underflow becomes the least normal float, so that no edge is lost. */
    static long of(int vertex, double weight) {
        return (long) Math.max(0x0080_0000, Float.floatToRawIntBits((float) weight)) << 32 | vertex;
    }

    static int vertex(long entry) {
        return (int) entry;
    }

    static float weight(long entry) {
        return Float.intBitsToFloat((int) (entry >>> 32));
    }

    static long withVertex(long entry, int vertex) {
        return (entry & ~0xFFFF_FFFFL) | vertex;
    }
}
