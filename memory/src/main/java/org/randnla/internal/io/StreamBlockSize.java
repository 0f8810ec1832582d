package org.randnla.internal.io;

/** How much of a streamed matrix is held at a time. */
public final class StreamBlockSize {
    private StreamBlockSize() {}

    /** Some hundreds of lines, which sketching needs to be fast, unless those are too many entries or very few. */
    public static int linesInBlock(int lineLength) {
        return Math.max(1, Math.clamp(1024L * lineLength, 1 << 20, 1 << 24) / Math.max(1, lineLength));
    }
}
