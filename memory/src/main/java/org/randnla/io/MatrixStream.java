package org.randnla.io;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.Order;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.io.Source;
import org.randnla.internal.io.StreamBlockSize;

/**
 * Reads a {@code .npy} or Matrix Market matrix once, gzipped or not, without holding it. The first gives blocks of up to
 * 2²⁴ entries, or one longer line, and the second gives entries. A fault is reported where it is met, so the receiver may
 * have had pieces by then.
 */
public final class MatrixStream {
    private MatrixStream() {}

    /** Reads a file. */
    public static void read(Path path, MatrixReceiver receiver) throws IOException {
        try (Source source = Source.open(path, MatrixFormatException::new)) {
            read(source, receiver);
        }
    }

    /** Reads a stream to its end, and leaves it open. Messages call it {@code name}. */
    public static void read(InputStream in, String name, MatrixReceiver receiver) throws IOException {
        read(Source.of(Path.of(name), in, MatrixFormatException::new), receiver);
    }

    private static void read(Source source, MatrixReceiver receiver) throws IOException {
        if (NpyHeader.opens(source)) {
            readBlocks(source, NpyHeader.read(source), receiver);
        } else {
            MarketTokens tokens = new MarketTokens(source);
            new MarketBody(MarketHeader.read(tokens, source.mostBytes()), tokens).stream(receiver);
        }
    }

    private static void readBlocks(Source source, NpyHeader header, MatrixReceiver receiver) throws IOException {
        ElementType type = header.dtype().type();
        receiver.begin(type, header.rows(), header.columns());
        boolean byRows = header.order() == Order.ROW_MAJOR;
        int lines = byRows ? header.rows() : header.columns();
        int length = byRows ? header.columns() : header.rows();
        NpyData data = new NpyData(source, header);
        try (Scratch scratch = Scratch.open()) {
            Matrix buffer = Matrix.zeros(type, length, Math.min(lines, StreamBlockSize.linesInBlock(length)), scratch);
            for (long first = 0; first < lines && length > 0; first += buffer.columns()) {
                Checks.notInterrupted();
                Matrix block = buffer.columnBlock(0, (int) Math.min(buffer.columns(), lines - first));
                data.readInto(block.segment());
                receiver.block(
                        byRows ? (int) first : 0,
                        byRows ? 0 : (int) first,
                        (byRows ? block.transpose() : block).asReadOnly());
            }
        }
        data.expectEnd();
    }
}
