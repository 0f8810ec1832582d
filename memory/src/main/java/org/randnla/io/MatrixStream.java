package org.randnla.io;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.Order;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.io.InputSource;
import org.randnla.internal.io.StreamBlockSize;

/**
 * Reads a {@code .npy} or Matrix Market matrix once, gzipped or not, without holding it. The format is detected from
 * the content. An error is reported where it is met, so the receiver may have had pieces by then.
 *
 * <p>A {@code .npy} file gives {@linkplain MatrixReceiver#block blocks} of up to 2²⁴ entries, or of one row or column
 * if that is longer, in the types of {@link Npy#read}. A Matrix Market file gives
 * {@linkplain MatrixReceiver#entry entries}, those that its symmetry implies included; with a symmetry, it must list
 * only one triangle.
 */
public final class MatrixStream {
    private MatrixStream() {}

    /**
     * Reads a regular file. For a pipe, pass its stream.
     *
     * @throws MatrixFormatException if the content is malformed or past a limit
     */
    public static void read(Path path, MatrixReceiver receiver) throws IOException {
        try (InputSource source = InputSource.open(path, MatrixFormatException::new)) {
            read(source, receiver);
        }
    }

    /**
     * Reads a stream to its end, and leaves it open.
     *
     * @param name what error messages call the stream
     * @throws MatrixFormatException if the content is malformed or past a limit
     */
    public static void read(InputStream in, String name, MatrixReceiver receiver) throws IOException {
        read(InputSource.of(Path.of(name), in, MatrixFormatException::new), receiver);
    }

    private static void read(InputSource source, MatrixReceiver receiver) throws IOException {
        if (NpyHeader.hasMagic(source)) {
            readBlocks(source, NpyHeader.read(source), receiver);
        } else {
            MatrixMarketTokenizer tokens = new MatrixMarketTokenizer(source);
            new MatrixMarketBody(MatrixMarketHeader.read(tokens, source.maxBytes()), tokens).stream(receiver);
        }
    }

    private static void readBlocks(InputSource source, NpyHeader header, MatrixReceiver receiver) throws IOException {
        ElementType type = header.dtype().type();
        receiver.begin(type, header.rows(), header.columns());
        boolean byRows = header.order() == Order.ROW_MAJOR;
        int majorSize = byRows ? header.rows() : header.columns();
        int minorSize = byRows ? header.columns() : header.rows();
        NpyData data = new NpyData(source, header);
        try (Scratch scratch = Scratch.open()) {
            Matrix buffer = Matrix.zeros(
                    type, minorSize, Math.min(majorSize, StreamBlockSize.vectorsPerBlock(minorSize)), scratch);
            for (long first = 0; first < majorSize && minorSize > 0; first += buffer.columns()) {
                Checks.notInterrupted();
                Matrix block = buffer.columnBlock(0, (int) Math.min(buffer.columns(), majorSize - first));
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
