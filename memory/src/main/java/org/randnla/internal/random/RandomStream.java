package org.randnla.internal.random;

import java.lang.foreign.Arena;
import java.util.function.IntToLongFunction;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.simd.BlockPartition;
import org.randnla.internal.simd.Scalars;
import org.randnla.internal.simd.StridedStorage;

/**
 * An infinite random matrix, whose entry depends on the seed, the stream's name and the position alone.
 *
 * <p>Any block can be regenerated anywhere, with the same bits for any layout and thread count. Streams with different
 * seeds or names are independent. Single-precision entries are the double-precision ones, rounded. Immutable.
 */
public final class RandomStream {
    /** The seed of every algorithm that is given none. */
    public static final long DEFAULT_SEED = 0;

    // The last word of a counter keeps the uses of one stream apart; Gaussian entries have 0.
    private static final long WORDS = 1;
    private static final long CHILDREN = 2;

    private final Philox philox;

    private RandomStream(Philox philox) {
        this.philox = philox;
    }

    /** The stream for one use of a seed. */
    public static RandomStream of(long seed, String name) {
        // FNV-1a, since String.hashCode collides on short names.
        long hash = 0xCBF29CE484222325L;
        for (int i = 0; i < name.length(); i++) {
            hash = (hash ^ name.charAt(i)) * 0x100000001B3L;
        }
        return new RandomStream(new Philox(seed, hash));
    }

    /** An independent stream, for one of many draws of the same kind. */
    public RandomStream child(long index) {
        long[] words = new long[4];
        philox.generate(index, 0, 0, CHILDREN, words);
        return new RandomStream(new Philox(words[0], words[1]));
    }

    /** A seed for something that makes its own streams. */
    public long seed() {
        return child(-1).philox.key0();
    }

    /** Fills the four {@code words} at a position with uniform bits. */
    void words(long row, long column, long[] words) {
        philox.generate(row, column, 0, WORDS, words);
    }

    /** Reads the words of one column in turn. */
    public Cursor cursor() {
        return new Cursor(this);
    }

    /** A position in a stream, for draws that are made one after another. It belongs to one thread. */
    public static final class Cursor {
        private final RandomStream stream;
        private final long[] words = new long[4];
        private long position;

        private Cursor(RandomStream stream) {
            this.stream = stream;
        }

        /** 64 uniform bits. */
        public long word() {
            if ((position & 3) == 0) {
                stream.words(position >>> 2, 0, words);
            }
            return words[(int) position++ & 3];
        }

        /** Uniform in [0, 1). */
        public double uniform() {
            return (double) (word() >>> 11) * 0x1p-53;
        }

        /** Uniform among 0 to {@code bound} − 1. */
        public int below(int bound) {
            return (int) Math.unsignedMultiplyHigh(word(), bound);
        }

        /** Moves a uniform sample of {@code count} of the values to the front, in random order. */
        public int[] shuffle(int[] values, int count) {
            for (int i = 0; i < count; i++) {
                int other = i + below(values.length - i);
                int value = values[other];
                values[other] = values[i];
                values[i] = value;
            }
            return values;
        }
    }

    /**
     * One real entry of {@link #gaussian}; a complex one is two, down a column. {@code words} is workspace of length 4.
     */
    public double normal(long row, long column, long[] words) {
        philox.generate(row >>> 2, column, 0, 0, words);
        return Ziggurat.normal(words[(int) row & 3], philox, row, column);
    }

    /** The leading block of standard Gaussian entries, with E|x|² = 1 in both fields. */
    public Matrix gaussian(ElementType type, int rows, int columns, Arena arena) {
        Matrix g = Matrix.zeros(type, rows, columns, arena);
        fillGaussian(1, 0, g);
        return g;
    }

    /** Overwrites {@code target} with {@code scale} times the Gaussian entries from row {@code firstRow} down. */
    public void fillGaussian(double scale, long firstRow, Matrix target) {
        StridedStorage to = Dense.entries(target).unconfined();
        double deviation = scale / Math.sqrt(to.scalars().parts());
        new BlockPartition(to.rows(), to.columns(), 1).forEach(16, (_, row, column, rows, columns) -> {
            for (long j = column; j < column + columns; j++) {
                fillColumn(deviation, firstRow + row, j, to.block(row, j, rows, 1));
            }
        });
    }

    /** The same for the rows at any positions. Runs of consecutive ones are faster. */
    public void fillGaussian(double scale, IntToLongFunction positions, Matrix target) {
        int first = 0;
        for (int end = 1; end <= target.rows(); end++) {
            if (end == target.rows() || positions.applyAsLong(end) != positions.applyAsLong(end - 1) + 1) {
                fillGaussian(scale, positions.applyAsLong(first), target.rowBlock(first, end - first));
                first = end;
            }
        }
    }

    private void fillColumn(double deviation, long firstRow, long column, StridedStorage to) {
        Scalars scalars = to.scalars();
        int shift = scalars.parts() - 1;
        long first = firstRow << shift;
        int count = (int) to.rows() << shift;
        long[] words = new long[4];
        for (int i = 0; i < count; i++) {
            long position = first + i;
            if (i == 0 || (position & 3) == 0) {
                philox.generate(position >>> 2, column, 0, 0, words);
            }
            double value = deviation * Ziggurat.normal(words[(int) position & 3], philox, position, column);
            int part = i & shift;
            scalars.set(to.at(i >> shift, 0) + part, part == 0 ? value : to.imaginarySign() * value);
        }
    }
}
