package org.randnla.internal.io;

/** How much of a streamed matrix is held at a time. */
public final class StreamBlockSize {
    private StreamBlockSize() {}

    /**
     * How many rows, or columns, of this length make a block: 1,024, since sketching needs wide blocks to be fast,
     * adjusted so that the block has 2²⁰ to 2²⁴ entries; and at least one.
     */
    public static int vectorsPerBlock(int length) {
        return Math.max(1, Math.clamp(1024L * length, 1 << 20, 1 << 24) / Math.max(1, length));
    }
}
