package org.randnla.lowrank;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.randnla.ElementType.COMPLEX128;
import static org.randnla.ElementType.COMPLEX64;
import static org.randnla.ElementType.FLOAT32;
import static org.randnla.ElementType.FLOAT64;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.zip.CRC32C;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.internal.Checks;
import org.randnla.internal.io.InputSource;
import org.randnla.internal.io.PendingFile;
import org.randnla.io.MatrixFormatException;
import org.randnla.support.singleview.SketchShape;
import org.randnla.support.singleview.Sketches;

/** The file of a {@link StreamingSketch}, as docs/sketch-file.md describes it. Every supported machine is little-endian. */
final class SketchFile {
    private static final byte[] MAGIC = "RNLASKCH".getBytes(US_ASCII);
    private static final int VERSION = 1;
    private static final int HEADER_BYTES = 52;
    private static final int CHUNK = 1 << 16;

    /** The code of a type in the file is its index in this list. */
    private static final List<ElementType> TYPES = List.of(FLOAT64, FLOAT32, COMPLEX128, COMPLEX64);

    private SketchFile() {}

    static void write(Path path, SketchShape shape, Sketches sketches) throws IOException {
        byte[] opening = new byte[HEADER_BYTES];
        ByteBuffer header = littleEndian(opening).put(MAGIC).putInt(VERSION);
        header.putInt(TYPES.indexOf(shape.type())).putInt(shape.gaussian() ? 1 : 0);
        header.putInt(shape.rows()).putInt(shape.columns());
        header.putInt(shape.rank())
                .putInt(shape.rangeSize())
                .putInt(shape.coreSize())
                .putLong(shape.seed());
        header.putInt(checksumOfHeader(header));
        PendingFile.write(path, out -> {
            out.write(opening);
            CRC32C checksum = new CRC32C();
            for (Matrix sketch : sketches.all()) {
                MemorySegment data = sketch.segment();
                for (long at = 0; at < data.byteSize(); at += CHUNK) {
                    byte[] bytes = data.asSlice(at, Math.min(CHUNK, data.byteSize() - at))
                            .toArray(JAVA_BYTE);
                    checksum.update(bytes);
                    out.write(bytes);
                }
            }
            out.write(littleEndian(new byte[Integer.BYTES])
                    .putInt((int) checksum.getValue())
                    .array());
        });
    }

    static StreamingSketch read(Path path, Arena arena) throws IOException {
        try (InputSource source = InputSource.open(path, MatrixFormatException::new)) {
            SketchShape shape = readHeader(source);
            double length = HEADER_BYTES + shape.bytes() + Integer.BYTES;
            if (length > source.maxBytes()) {
                throw formatError(
                        source,
                        "it is cut short: its header needs " + (long) length + " bytes, but it has "
                                + source.maxBytes());
            }
            StreamingSketch sketch = new StreamingSketch(shape, arena);
            CRC32C checksum = new CRC32C();
            for (Matrix part : sketch.sketches().all()) {
                MemorySegment data = part.segment();
                for (long at = 0; at < data.byteSize(); at += CHUNK) {
                    byte[] bytes = next(source, (int) Math.min(CHUNK, data.byteSize() - at))
                            .array();
                    checksum.update(bytes);
                    data.asSlice(at).copyFrom(MemorySegment.ofArray(bytes));
                }
            }
            if (next(source, Integer.BYTES).getInt() != (int) checksum.getValue()) {
                throw formatError(source, "it has been altered: the checksum of its data does not match");
            }
            if (source.stream().read() >= 0) {
                throw formatError(source, "it has been altered: there are bytes after its end");
            }
            return sketch;
        }
    }

    private static SketchShape readHeader(InputSource source) throws IOException {
        byte[] start = source.peek(MAGIC.length);
        if (!Arrays.equals(start, Arrays.copyOf(MAGIC, start.length))) {
            throw formatError(source, "it is not a randnla sketch");
        }
        // A later version may have another header, so the version is read first.
        ByteBuffer opening = next(source, MAGIC.length + Integer.BYTES);
        int version = opening.getInt(MAGIC.length);
        if (version != VERSION) {
            throw formatError(
                    source,
                    "its format version is " + Integer.toUnsignedString(version) + ", and this release reads only "
                            + VERSION + (version == 0 ? "" : "; it needs a newer release"));
        }
        ByteBuffer header =
                littleEndian(new byte[HEADER_BYTES]).put(opening).put(next(source, HEADER_BYTES - opening.capacity()));
        if (header.getInt(HEADER_BYTES - Integer.BYTES) != checksumOfHeader(header)) {
            throw formatError(source, "it has been altered: the checksum of its header does not match");
        }
        header.position(opening.capacity());
        try {
            ElementType type = TYPES.get(Checks.between("the type", header.getInt(), 0, TYPES.size() - 1));
            boolean gaussian = Checks.between("the kind", header.getInt(), 0, 1) == 1;
            return new SketchShape(
                    type,
                    header.getInt(),
                    header.getInt(),
                    header.getInt(),
                    header.getInt(),
                    header.getInt(),
                    gaussian,
                    header.getLong());
        } catch (IllegalArgumentException e) {
            throw formatError(source, "its header is invalid: " + e.getMessage());
        }
    }

    private static int checksumOfHeader(ByteBuffer header) {
        CRC32C checksum = new CRC32C();
        checksum.update(header.slice(0, HEADER_BYTES - Integer.BYTES));
        return (int) checksum.getValue();
    }

    private static ByteBuffer next(InputSource source, int count) throws IOException {
        byte[] bytes = source.stream().readNBytes(count);
        if (bytes.length < count) {
            throw formatError(source, "it is cut short");
        }
        return littleEndian(bytes);
    }

    private static ByteBuffer littleEndian(byte[] bytes) {
        return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }

    private static MatrixFormatException formatError(InputSource source, String cause) {
        return new MatrixFormatException(source.path(), 0, cause);
    }
}
