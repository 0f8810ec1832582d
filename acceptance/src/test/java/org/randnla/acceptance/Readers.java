package org.randnla.acceptance;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.randnla.testing.Expect.assertContains;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.zip.CRC32C;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.NumericalException;
import org.randnla.StoredMatrix;
import org.randnla.cli.input.Input;
import org.randnla.cli.input.StreamedInput;
import org.randnla.io.MatrixFormatException;
import org.randnla.io.MatrixMarket;
import org.randnla.io.MatrixReceiver;
import org.randnla.io.MatrixStream;
import org.randnla.io.Npy;
import org.randnla.lowrank.StreamingSketch;

/** Jazzer's target: a reader either refuses a file, or gives a matrix that can be read to its end. */
public final class Readers {
    private static final int SKETCH_HEADER = 48;

    private Readers() {}

    /** For the reader that {@code -Dreader} names. */
    public static void fuzzerTestOneInput(byte[] content) throws IOException {
        read(System.getProperty("reader"), content);
    }

    /** Returns whether the file was accepted. */
    static boolean read(String reader, byte[] content) throws IOException {
        Path file = Files.createTempFile("randnla", ".fuzz");
        try (Arena arena = Arena.ofConfined()) {
            Files.write(file, reader.equals("sketch") ? withChecksums(content) : content);
            boolean streamed = accepts(() -> stream(reader, file));
            return accepts(() -> {
                        switch (reader) {
                            case "npy" -> use(Npy.isMappable(file) ? Npy.map(file, arena) : Npy.read(file, arena));
                            case "market" -> use(MatrixMarket.read(file, arena));
                            case "text" -> use(Input.read(file, null, arena).matrix());
                            default -> use(StreamingSketch.load(file, arena), arena);
                        }
                    })
                    && streamed;
        } finally {
            Files.delete(file);
        }
    }

    @FunctionalInterface
    private interface Reading {
        void run() throws IOException;
    }

    private static boolean accepts(Reading reading) throws IOException {
        try {
            reading.run();
            return true;
        } catch (MatrixFormatException e) {
            assertTrue(e.getMessage().contains(".fuzz"), e::getMessage);
            return false;
        }
    }

    private static void stream(String reader, Path file) throws IOException {
        MatrixReceiver receiver = new MatrixReceiver() {
            private int rows;
            private int columns;

            @Override
            public void begin(ElementType type, int rows, int columns) {
                this.rows = rows;
                this.columns = columns;
            }

            @Override
            public void block(int row, int column, Matrix block) {
                Objects.checkFromIndexSize(row, block.rows(), rows);
                Objects.checkFromIndexSize(column, block.columns(), columns);
            }

            @Override
            public void entry(int row, int column, double real, double imaginary) {
                Objects.checkIndex(row, rows);
                Objects.checkIndex(column, columns);
            }
        };
        if (reader.equals("text")) {
            StreamedInput.read(file, null, receiver);
        } else if (!reader.equals("sketch")) {
            MatrixStream.read(file, receiver);
        }
    }

    private static void use(StoredMatrix a) {
        assertFalse(a.frobeniusNorm() < 0);
    }

    private static void use(StreamingSketch sketch, Arena arena) {
        sketch.add(sketch.rows() - 1, sketch.columns() - 1, 1);
        try {
            assertEquals(sketch.rank(), sketch.svd(arena).rank());
        } catch (NumericalException overflow) {
            assertContains(overflow.getMessage(), "overflow");
        }
    }

    /** Or the fuzzer would never get past them. */
    private static byte[] withChecksums(byte[] content) {
        ByteBuffer bytes = ByteBuffer.wrap(content.clone()).order(ByteOrder.LITTLE_ENDIAN);
        int body = SKETCH_HEADER + Integer.BYTES;
        int end = content.length - Integer.BYTES;
        if (end >= body) {
            bytes.putInt(SKETCH_HEADER, checksum(content, 0, SKETCH_HEADER)).putInt(end, checksum(content, body, end));
        }
        return bytes.array();
    }

    private static int checksum(byte[] content, int first, int end) {
        CRC32C crc = new CRC32C();
        crc.update(content, first, end - first);
        return (int) crc.getValue();
    }
}
