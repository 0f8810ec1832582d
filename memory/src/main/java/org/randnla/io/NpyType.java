package org.randnla.io;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;
import static java.lang.foreign.ValueLayout.JAVA_FLOAT;

import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.randnla.ElementType;

/**
 * A numeric NumPy type.
 *
 * @param kind b for boolean, i and u for integers, f for floating point, c for complex
 */
record NpyType(ByteOrder byteOrder, char kind, int bytes) {
    private static final Pattern KNOWN = Pattern.compile("([<>=|]?)(b1|[iu][1248]|f[248]|c8|c16)");

    static NpyType of(ElementType type) {
        return new NpyType(ByteOrder.nativeOrder(), type.isComplex() ? 'c' : 'f', type.bytes());
    }

    static Optional<NpyType> parse(String descr) {
        Matcher match = KNOWN.matcher(descr);
        if (!match.matches()) {
            return Optional.empty();
        }
        ByteOrder order = switch (match.group(1)) {
            case "<" -> ByteOrder.LITTLE_ENDIAN;
            case ">" -> ByteOrder.BIG_ENDIAN;
            default -> ByteOrder.nativeOrder();
        };
        String name = match.group(2);
        return Optional.of(new NpyType(order, name.charAt(0), Integer.parseInt(name.substring(1))));
    }

    /** The element type that holds this one. */
    ElementType type() {
        ElementType type = kind == 'c' ? ElementType.COMPLEX128 : ElementType.FLOAT64;
        return isFloating() && scalarBytes() < Double.BYTES ? type.toSingle() : type;
    }

    int scalarBytes() {
        return kind == 'c' ? bytes / 2 : bytes;
    }

    private boolean isFloating() {
        return kind == 'f' || kind == 'c';
    }

    /** Stores {@code count} scalars of {@code chunk} as those of {@link #type}, from scalar {@code first} on. */
    void decode(ByteBuffer chunk, int count, MemorySegment target, long first) {
        boolean single = type().isSingle();
        for (int i = 0; i < count; i++) {
            double value = isFloating() ? floating(chunk, i * scalarBytes()) : integer(chunk, i * bytes);
            if (single) {
                target.setAtIndex(JAVA_FLOAT, first + i, (float) value);
            } else {
                target.setAtIndex(JAVA_DOUBLE, first + i, value);
            }
        }
    }

    private double floating(ByteBuffer chunk, int at) {
        return switch (scalarBytes()) {
            case 2 -> Float.float16ToFloat(chunk.getShort(at));
            case 4 -> chunk.getFloat(at);
            default -> chunk.getDouble(at);
        };
    }

    private double integer(ByteBuffer chunk, int at) {
        long signed = switch (bytes) {
            case 1 -> chunk.get(at);
            case 2 -> chunk.getShort(at);
            case 4 -> chunk.getInt(at);
            default -> chunk.getLong(at);
        };
        if (kind == 'b') {
            return signed == 0 ? 0 : 1;
        }
        return (double) signed + (kind == 'u' && signed < 0 ? Math.scalb(1.0, Byte.SIZE * bytes) : 0);
    }

    /** As NumPy writes it, such as {@code <f8}. */
    @Override
    public String toString() {
        return (byteOrder.equals(ByteOrder.LITTLE_ENDIAN) ? "<" : ">") + kind + bytes;
    }
}
