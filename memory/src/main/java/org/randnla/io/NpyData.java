package org.randnla.io;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import org.randnla.internal.io.InputSource;

/** Decodes the entries of a {@code .npy} file in turn. */
final class NpyData {
    /** The scalars moved through the heap at a time. */
    private static final int CHUNK = 1 << 13;

    private final InputSource source;
    private final NpyHeader header;
    private final ByteBuffer chunk;
    private long bytesRead;

    NpyData(InputSource source, NpyHeader header) {
        this.source = source;
        this.header = header;
        chunk = ByteBuffer.allocate(CHUNK * header.dtype().scalarBytes())
                .order(header.dtype().byteOrder());
    }

    /** Fills the memory of a matrix that has no padding. */
    void readInto(MemorySegment target) throws IOException {
        NpyType dtype = header.dtype();
        long scalars = target.byteSize() / dtype.type().toReal().bytes();
        for (long first = 0; first < scalars; first += CHUNK) {
            int count = (int) Math.min(CHUNK, scalars - first);
            int got = source.stream().readNBytes(chunk.array(), 0, count * dtype.scalarBytes());
            bytesRead += got;
            if (got < count * dtype.scalarBytes()) {
                throw header.mismatch(source.path(), Long.toString(bytesRead));
            }
            dtype.decode(chunk, count, target, first);
        }
    }

    void expectEnd() throws IOException {
        if (source.stream().read() >= 0) {
            throw header.mismatch(source.path(), "more");
        }
    }
}
