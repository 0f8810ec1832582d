package org.randnla.io;

import java.io.IOException;
import java.io.OutputStream;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.Order;
import org.randnla.internal.Scratch;
import org.randnla.internal.io.InputSource;
import org.randnla.internal.io.PendingFile;

/**
 * NumPy's {@code .npy} format, versions 1 to 3, in either order. A 1-D array is read as a column, and a scalar as 1×1.
 *
 * <p>A header may have 2¹⁶ bytes and a dimension may be 2³¹ − 1. Malformed files throw {@link MatrixFormatException}.
 */
public final class Npy {
    /** The entries moved through the heap at a time. */
    private static final int CHUNK = 1 << 13;

    private Npy() {}

    /**
     * Maps a file as a matrix, without reading or copying its data. The file must not shrink while it is mapped, or the
     * operating system may end the process.
     *
     * @return a read-only view in the file's type and order, which is unmapped when {@code arena} is closed
     * @throws MatrixFormatException if the file is malformed or not {@linkplain #isMappable mappable}
     */
    public static Matrix map(Path path, Arena arena) throws IOException {
        try (InputSource source = InputSource.open(path, MatrixFormatException::new);
                FileChannel channel = FileChannel.open(path)) {
            NpyHeader header = NpyHeader.read(source);
            String obstacle = obstacleToMapping(source, header);
            if (obstacle != null) {
                throw new MatrixFormatException(path, 0, "cannot be mapped, since " + obstacle + "; use Npy.read");
            }
            MemorySegment data = channel.map(FileChannel.MapMode.READ_ONLY, header.length(), header.dataBytes(), arena);
            return Matrix.wrap(data, header.dtype().type(), header.rows(), header.columns(), header.order());
        }
    }

    /**
     * Whether a file is not gzipped, and holds aligned data of one of the four types in the machine's byte order.
     *
     * @throws MatrixFormatException if its header is malformed, or does not match its length
     */
    public static boolean isMappable(Path path) throws IOException {
        try (InputSource source = InputSource.open(path, MatrixFormatException::new)) {
            return obstacleToMapping(source, NpyHeader.read(source)) == null;
        }
    }

    private static @Nullable String obstacleToMapping(InputSource source, NpyHeader header) {
        if (source.gzipped()) {
            return "it is gzipped";
        }
        if (!header.dtype().equals(NpyType.of(header.dtype().type()))) {
            return "its type " + header.dtype() + " needs conversion";
        }
        return header.length() % header.dtype().scalarBytes() == 0 ? null : "its data is not aligned";
    }

    /**
     * Reads a file, gzipped or not, in either byte order. The four element types are kept; float16 becomes float32, and
     * integers and booleans become float64. NaN and infinity are read as they are.
     *
     * @return a new, writable matrix in {@code arena}: row-major for a C array, and column-major for a Fortran array
     * @throws MatrixFormatException if the file is malformed, has more than two dimensions, or has any other type
     * @throws IllegalArgumentException if the machine lacks the memory
     */
    public static Matrix read(Path path, Arena arena) throws IOException {
        try (InputSource source = InputSource.open(path, MatrixFormatException::new)) {
            NpyHeader header = NpyHeader.read(source);
            NpyType dtype = header.dtype();
            Matrix a = Matrix.zeros(dtype.type(), header.rows(), header.columns(), header.order(), arena);
            NpyData data = new NpyData(source, header);
            data.readInto(a.segment());
            data.expectEnd();
            return a;
        }
    }

    /**
     * Writes a 2-D array of the matrix's type and order, which {@link #map} can map. It replaces any file at
     * {@code path} atomically, and never gzips.
     */
    public static void write(Path path, Matrix a) throws IOException {
        write(path, a, "(" + a.rows() + ", " + a.columns() + ")");
    }

    /**
     * Writes a single column as a 1-D array, as {@link #write(Path, Matrix)} writes a 2-D one.
     *
     * @throws IllegalArgumentException unless the matrix has exactly one column
     */
    public static void writeVector(Path path, Matrix column) throws IOException {
        if (column.columns() != 1) {
            throw new IllegalArgumentException("column must have one column, but is " + column);
        }
        write(path, column, "(" + column.rows() + ",)");
    }

    /** Writes indices as a 1-D array of int64, which NumPy can index with. */
    public static void writeVector(Path path, int[] indices) throws IOException {
        NpyType dtype = new NpyType(ByteOrder.nativeOrder(), 'i', Long.BYTES);
        PendingFile.write(path, out -> {
            out.write(NpyHeader.format(dtype, false, "(" + indices.length + ",)"));
            ByteBuffer word = ByteBuffer.allocate(Long.BYTES).order(dtype.byteOrder());
            for (int index : indices) {
                out.write(word.putLong(0, index).array());
            }
        });
    }

    private static void write(Path path, Matrix a, String shape) throws IOException {
        boolean fortran = a.order() == Order.COLUMN_MAJOR;
        PendingFile.write(path, out -> {
            out.write(NpyHeader.format(NpyType.of(a.type()), fortran, shape));
            writeColumns(fortran ? a : a.transpose(), out);
        });
    }

    /** Goes through a compact buffer, which drops a view's padding and carries out its conjugation. */
    private static void writeColumns(Matrix a, OutputStream out) throws IOException {
        ElementType type = a.type();
        int height = Math.clamp(a.rows(), 1, CHUNK);
        int width = CHUNK / height;
        byte[] bytes = new byte[CHUNK * type.bytes()];
        try (Scratch scratch = Scratch.open()) {
            MemorySegment buffer = scratch.allocate(bytes.length);
            for (long j = 0; j < a.columns(); j += width) {
                for (long i = 0; i < a.rows(); i += height) {
                    int rows = (int) Math.min(height, a.rows() - i);
                    int columns = (int) Math.min(width, a.columns() - j);
                    Matrix.wrap(buffer, type, rows, columns, Order.COLUMN_MAJOR)
                            .copyFrom(a.block((int) i, (int) j, rows, columns));
                    int length = rows * columns * type.bytes();
                    MemorySegment.copy(buffer, ValueLayout.JAVA_BYTE, 0, bytes, 0, length);
                    out.write(bytes, 0, length);
                }
            }
        }
    }
}
