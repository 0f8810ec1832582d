package org.randnla.io;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.randnla.internal.io.Decimals.quote;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.randnla.Order;
import org.randnla.internal.io.InputSource;

/**
 * The header of a {@code .npy} file: a magic string, a version, a length, and a Python dictionary.
 *
 * @param length the bytes before the data
 */
record NpyHeader(NpyType dtype, Order order, int rows, int columns, int length) {
    private static final byte[] MAGIC = "\u0093NUMPY".getBytes(ISO_8859_1);
    private static final int MAX_LENGTH = 1 << 16;
    private static final int ALIGNMENT = 64;

    long dataBytes() {
        return (long) rows * columns * dtype.bytes();
    }

    static boolean hasMagic(InputSource source) throws IOException {
        return Arrays.equals(source.peek(MAGIC.length), MAGIC);
    }

    /** Reads the header, and refuses one whose data cannot be the rest of the file. */
    static NpyHeader read(InputSource source) throws IOException {
        Path path = source.path();
        if (!Arrays.equals(source.stream().readNBytes(MAGIC.length), MAGIC)) {
            throw new MatrixFormatException(path, 0, "it does not begin as a .npy file does");
        }
        int version = next(source, 2).get();
        if (version < 1 || version > 3) {
            throw new MatrixFormatException(path, 0, "the .npy version " + version + " is not known");
        }
        long textLength = version == 1
                ? Short.toUnsignedLong(next(source, 2).getShort())
                : Integer.toUnsignedLong(next(source, 4).getInt());
        if (textLength > MAX_LENGTH) {
            throw new MatrixFormatException(
                    path, 0, "its header of " + textLength + " bytes is past the limit of " + MAX_LENGTH);
        }
        String text = new String(next(source, (int) textLength).array(), ISO_8859_1);

        String descr = field(path, text, "descr", "['\"]([^'\"]*)['\"]|\\[");
        NpyType dtype = NpyType.parse(descr).orElseThrow(() -> unknownType(path, descr));
        boolean fortran = field(path, text, "fortran_order", "(True|False)").equals("True");
        int[] shape = shape(path, field(path, text, "shape", "\\(([^)]*)\\)"));
        int length = MAGIC.length + (version == 1 ? 4 : 6) + (int) textLength;
        NpyHeader header =
                new NpyHeader(dtype, fortran ? Order.COLUMN_MAJOR : Order.ROW_MAJOR, shape[0], shape[1], length);

        long rest = source.maxBytes() - length;
        if ((double) shape[0] * shape[1] * dtype.bytes() > (double) rest
                || (source.isExact() && header.dataBytes() != rest)) {
            throw header.mismatch(path, (source.isExact() ? "" : "at most ") + rest);
        }
        return header;
    }

    MatrixFormatException mismatch(Path path, String bytesHeld) {
        return new MatrixFormatException(
                path,
                0,
                "the header declares " + rows + "x" + columns + " entries of " + dtype.bytes()
                        + " bytes, but the file holds " + bytesHeld + " bytes of data");
    }

    private static ByteBuffer next(InputSource source, int count) throws IOException {
        byte[] bytes = source.stream().readNBytes(count);
        if (bytes.length < count) {
            throw new MatrixFormatException(source.path(), 0, "the file ends inside its .npy header");
        }
        return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }

    private static String field(Path path, String text, String key, String value) throws MatrixFormatException {
        Matcher match = Pattern.compile("['\"]" + key + "['\"]\\s*:\\s*(?:" + value + ")")
                .matcher(text);
        if (!match.find()) {
            throw new MatrixFormatException(path, 0, "the .npy header has no valid '" + key + "'");
        }
        return match.group(1) == null ? "structured" : match.group(1);
    }

    private static MatrixFormatException unknownType(Path path, String descr) {
        String reason = descr.matches(".?(f12|f16|c24|c32)")
                ? " is a long double, whose layout depends on the machine that wrote it; save it as float64"
                : " is not a real or complex number";
        return new MatrixFormatException(path, 0, "the type " + quote(descr) + reason);
    }

    private static int[] shape(Path path, String tuple) throws MatrixFormatException {
        String[] sizes =
                tuple.isBlank() ? new String[0] : tuple.replaceAll(",\\s*$", "").split(",", -1);
        if (sizes.length > 2) {
            throw new MatrixFormatException(
                    path, 0, "the array has " + sizes.length + " dimensions, but a matrix has at most 2");
        }
        int[] shape = {1, 1};
        for (int i = 0; i < sizes.length; i++) {
            // Python 2 wrote long integers with a suffix.
            String size = sizes[i].strip().replaceAll("L$", "");
            if (!size.matches("\\d{1,10}") || Long.parseLong(size) > Integer.MAX_VALUE) {
                throw new MatrixFormatException(
                        path, 0, "the dimension " + quote(size) + " is outside 0 to " + Integer.MAX_VALUE);
            }
            shape[i] = Integer.parseInt(size);
        }
        return shape;
    }

    /** A header of version 1, padded so that the data starts on a cache line. */
    static byte[] format(NpyType dtype, boolean fortran, String shape) {
        String text = "{'descr': '" + dtype + "', 'fortran_order': " + (fortran ? "True" : "False") + ", 'shape': "
                + shape + ", }";
        int prefix = MAGIC.length + 4;
        String padded = text + " ".repeat(-(prefix + text.length() + 1) & (ALIGNMENT - 1)) + "\n";
        return ByteBuffer.allocate(prefix + padded.length())
                .order(ByteOrder.LITTLE_ENDIAN)
                .put(MAGIC)
                .put(new byte[] {1, 0})
                .putShort((short) padded.length())
                .put(padded.getBytes(ISO_8859_1))
                .array();
    }
}
