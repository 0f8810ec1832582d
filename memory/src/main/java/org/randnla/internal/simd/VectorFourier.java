package org.randnla.internal.simd;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_INT_UNALIGNED;
import static org.randnla.internal.simd.AddressSpace.ADDRESSES;
import static org.randnla.internal.simd.AddressSpace.MEMORY;
import static org.randnla.internal.simd.Tiles.ROW_BYTES;

import java.lang.foreign.MemorySegment;
import java.nio.ByteOrder;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/**
 * The loops of {@link TiledHartley}. Each lane of a tile is a signal of its own, so no lanes are exchanged. Real and
 * imaginary parts are separate tiles. A row is one vector or two, which are written out, since the JIT does not unroll so
 * short a loop.
 */
final class VectorFourier {
    /** The bytes of a block's twiddle factors: r, r² and r³. */
    static final int TWIDDLE_BYTES = 6 * Double.BYTES;

    private static final VectorSpecies<Double> DOUBLES = VectorKernels.DOUBLES;
    private static final int BYTES = DOUBLES.vectorByteSize();
    private static final ByteOrder NATIVE = ByteOrder.nativeOrder();

    /** The rows whose remaining levels are taken together, in the L1 cache. */
    private static final int CACHED_ROWS = 128;

    private VectorFourier() {}

    /**
     * Sets row r of some tiles, {@code tileBytes} apart, to the row of x that the r-th {@link SignPattern} code names,
     * times the real part of its phase. The rows of x are contiguous, and at least as wide as a tile. There is a tile for
     * each panel, and a narrow last panel is extended to the left.
     */
    static void selectRows(MemorySegment codes, int count, StridedStorage x, MemorySegment tiles, long tileBytes) {
        int panels = Tiles.panels(x);
        int last = (int) x.columns() - Tiles.WIDTH;
        long target = Tiles.checkedAddress(tiles, (panels - 1) * tileBytes + (long) count * ROW_BYTES);
        long list = Tiles.checkedAddress(codes, (long) count * Integer.BYTES);
        if (x.scalars().single()) {
            selectFloats(list, count, x, last, target, tileBytes);
        } else {
            selectDoubles(list, count, x, last, target, tileBytes);
        }
    }

    private static void selectDoubles(long codes, int count, StridedStorage x, int last, long tiles, long tileBytes) {
        MemorySegment data = x.scalars().data();
        long origin = x.origin();
        long step = x.rowStep();
        int r = 0;
        int column = 0;
        long tile = tiles;
        // One flat loop over rows and panels, which keeps many cache misses in flight.
        while (r < count) {
            int code = MEMORY.get(JAVA_INT_UNALIGNED, (codes + (long) r * Integer.BYTES) & ADDRESSES);
            long from = (origin + SignPattern.row(code) * step + Math.min(column, last)) * Double.BYTES;
            long to = (tile + (long) r * ROW_BYTES) & ADDRESSES;
            double sign = SignPattern.real(code);
            DoubleVector.fromMemorySegment(DOUBLES, data, from, NATIVE)
                    .mul(sign)
                    .intoMemorySegment(MEMORY, to, NATIVE);
            if (BYTES < ROW_BYTES) {
                DoubleVector.fromMemorySegment(DOUBLES, data, from + BYTES, NATIVE)
                        .mul(sign)
                        .intoMemorySegment(MEMORY, to + BYTES, NATIVE);
            }
            if (column < last) {
                column += Tiles.WIDTH;
                tile += tileBytes;
            } else {
                r++;
                column = 0;
                tile = tiles;
            }
        }
    }

    private static void selectFloats(long codes, int count, StridedStorage x, int last, long tiles, long tileBytes) {
        MemorySegment data = x.scalars().data();
        long origin = x.origin();
        long step = x.rowStep();
        int r = 0;
        int column = 0;
        long tile = tiles;
        // One flat loop over rows and panels, which keeps many cache misses in flight.
        while (r < count) {
            int code = MEMORY.get(JAVA_INT_UNALIGNED, (codes + (long) r * Integer.BYTES) & ADDRESSES);
            long from = (origin + SignPattern.row(code) * step + Math.min(column, last)) * Float.BYTES;
            long to = (tile + (long) r * ROW_BYTES) & ADDRESSES;
            double sign = SignPattern.real(code);
            ((DoubleVector) FloatVector.fromMemorySegment(VectorKernels.FLOATS, data, from, NATIVE)
                            .convertShape(VectorOperators.F2D, DOUBLES, 0))
                    .mul(sign)
                    .intoMemorySegment(MEMORY, to, NATIVE);
            if (BYTES < ROW_BYTES) {
                ((DoubleVector) FloatVector.fromMemorySegment(VectorKernels.FLOATS, data, from + BYTES / 2, NATIVE)
                                .convertShape(VectorOperators.F2D, DOUBLES, 0))
                        .mul(sign)
                        .intoMemorySegment(MEMORY, to + BYTES, NATIVE);
            }
            if (column < last) {
                column += Tiles.WIDTH;
                tile += tileBytes;
            } else {
                r++;
                column = 0;
                tile = tiles;
            }
        }
    }

    /**
     * The forward transform in place, of a length that is a power of two. It leaves the frequencies in bit-reversed
     * order. Block b of any level has the twiddle r = exp(−iπφ/2), where φ is b with its bits reflected in the point.
     */
    static void transform(MemorySegment real, MemorySegment imaginary, int length, MemorySegment twiddles) {
        long re = Tiles.checkedAddress(real, (long) length * ROW_BYTES);
        long im = Tiles.checkedAddress(imaginary, (long) length * ROW_BYTES);
        long table = Tiles.checkedAddress(twiddles, (long) length / 4 * TWIDDLE_BYTES);
        int levels = Integer.numberOfTrailingZeros(length);
        if (levels % 2 == 1) {
            radixTwo(re, length / 2 * ROW_BYTES);
            radixTwo(im, length / 2 * ROW_BYTES);
            transformBlock(re, im, table, 1, levels - 1);
        }
        transformBlock(re, im, table, 0, levels - levels % 2);
    }

    private static void transformBlock(long re, long im, long twiddles, int block, int levels) {
        int bytes = ROW_BYTES << levels;
        long offset = (long) block * bytes;
        int taken = 1 << levels <= CACHED_ROWS ? levels : 2;
        for (int level = 0; level < taken; level += 2) {
            long first = twiddles + ((long) block << level) * TWIDDLE_BYTES;
            radixFour(re + offset, im + offset, bytes / 4, bytes >> (level + 2), first);
        }
        for (int child = 0; child < 4 && taken < levels; child++) {
            transformBlock(re, im, twiddles, 4 * block + child, levels - 2);
        }
    }

    private static void radixTwo(long tile, int half) {
        for (int at = 0; at < half; at += BYTES) {
            long upper = (tile + at) & ADDRESSES;
            DoubleVector a = DoubleVector.fromMemorySegment(DOUBLES, MEMORY, upper, NATIVE);
            DoubleVector b = DoubleVector.fromMemorySegment(DOUBLES, MEMORY, upper + half, NATIVE);
            a.add(b).intoMemorySegment(MEMORY, upper, NATIVE);
            a.sub(b).intoMemorySegment(MEMORY, upper + half, NATIVE);
        }
    }

    /** One flat loop over the first quarters of consecutive blocks, since the last levels have one row in each. */
    private static void radixFour(long re, long im, int bytes, int quarterBytes, long twiddles) {
        int shift = Integer.numberOfTrailingZeros(quarterBytes);
        long one = quarterBytes & Integer.MAX_VALUE;
        long two = 2 * one;
        long three = 3 * one;
        for (int at = 0; at < bytes; at += BYTES) {
            long block = (long) at >>> shift;
            long w = (twiddles + block * TWIDDLE_BYTES) & ADDRESSES;
            long x = (re + at + block * three) & ADDRESSES;
            long y = (im + at + block * three) & ADDRESSES;

            DoubleVector x2 = DoubleVector.fromMemorySegment(DOUBLES, MEMORY, x + two, NATIVE);
            DoubleVector y2 = DoubleVector.fromMemorySegment(DOUBLES, MEMORY, y + two, NATIVE);
            DoubleVector cos = DoubleVector.broadcast(DOUBLES, MEMORY.get(JAVA_DOUBLE_UNALIGNED, w + 16));
            DoubleVector sin = DoubleVector.broadcast(DOUBLES, MEMORY.get(JAVA_DOUBLE_UNALIGNED, w + 24));
            DoubleVector u2 = x2.mul(cos).sub(y2.mul(sin));
            DoubleVector v2 = x2.mul(sin).add(y2.mul(cos));

            DoubleVector x1 = DoubleVector.fromMemorySegment(DOUBLES, MEMORY, x + one, NATIVE);
            DoubleVector y1 = DoubleVector.fromMemorySegment(DOUBLES, MEMORY, y + one, NATIVE);
            cos = DoubleVector.broadcast(DOUBLES, MEMORY.get(JAVA_DOUBLE_UNALIGNED, w));
            sin = DoubleVector.broadcast(DOUBLES, MEMORY.get(JAVA_DOUBLE_UNALIGNED, w + 8));
            DoubleVector u1 = x1.mul(cos).sub(y1.mul(sin));
            DoubleVector v1 = x1.mul(sin).add(y1.mul(cos));

            DoubleVector x3 = DoubleVector.fromMemorySegment(DOUBLES, MEMORY, x + three, NATIVE);
            DoubleVector y3 = DoubleVector.fromMemorySegment(DOUBLES, MEMORY, y + three, NATIVE);
            cos = DoubleVector.broadcast(DOUBLES, MEMORY.get(JAVA_DOUBLE_UNALIGNED, w + 32));
            sin = DoubleVector.broadcast(DOUBLES, MEMORY.get(JAVA_DOUBLE_UNALIGNED, w + 40));
            DoubleVector u3 = x3.mul(cos).sub(y3.mul(sin));
            DoubleVector v3 = x3.mul(sin).add(y3.mul(cos));

            DoubleVector x0 = DoubleVector.fromMemorySegment(DOUBLES, MEMORY, x, NATIVE);
            DoubleVector y0 = DoubleVector.fromMemorySegment(DOUBLES, MEMORY, y, NATIVE);
            DoubleVector even = x0.add(u2);
            DoubleVector odd = u1.add(u3);
            even.add(odd).intoMemorySegment(MEMORY, x, NATIVE);
            even.sub(odd).intoMemorySegment(MEMORY, x + one, NATIVE);
            even = x0.sub(u2);
            odd = v1.sub(v3);
            even.add(odd).intoMemorySegment(MEMORY, x + two, NATIVE);
            even.sub(odd).intoMemorySegment(MEMORY, x + three, NATIVE);
            even = y0.add(v2);
            odd = v1.add(v3);
            even.add(odd).intoMemorySegment(MEMORY, y, NATIVE);
            even.sub(odd).intoMemorySegment(MEMORY, y + one, NATIVE);
            even = y0.sub(v2);
            odd = u1.sub(u3);
            even.sub(odd).intoMemorySegment(MEMORY, y + two, NATIVE);
            even.add(odd).intoMemorySegment(MEMORY, y + three, NATIVE);
        }
    }

    /**
     * Adds to row r of the sums a combination of the real and imaginary parts of two rows of a spectrum, whose length is
     * a power of two. Each r has two integers in {@code bins} and four {@code weights}.
     */
    static void addBins(
            MemorySegment real,
            MemorySegment imaginary,
            int length,
            MemorySegment bins,
            MemorySegment weights,
            int count,
            MemorySegment sums) {
        long re = Tiles.checkedAddress(real, (long) length * ROW_BYTES);
        long im = Tiles.checkedAddress(imaginary, (long) length * ROW_BYTES);
        long rows = Tiles.checkedAddress(bins, 2L * count * Integer.BYTES);
        long factors = Tiles.checkedAddress(weights, 4L * count * Double.BYTES);
        long target = Tiles.checkedAddress(sums, (long) count * ROW_BYTES);
        int last = (length - 1) & Integer.MAX_VALUE;
        for (int r = 0; r < count; r++) {
            long first = (long) (MEMORY.get(JAVA_INT_UNALIGNED, rows + 8L * r) & last) * ROW_BYTES;
            long second = (long) (MEMORY.get(JAVA_INT_UNALIGNED, rows + 8L * r + 4) & last) * ROW_BYTES;
            long w = (factors + 32L * r) & ADDRESSES;
            double a = MEMORY.get(JAVA_DOUBLE_UNALIGNED, w);
            double b = MEMORY.get(JAVA_DOUBLE_UNALIGNED, w + 8);
            double c = MEMORY.get(JAVA_DOUBLE_UNALIGNED, w + 16);
            double d = MEMORY.get(JAVA_DOUBLE_UNALIGNED, w + 24);
            long to = (target + (long) r * ROW_BYTES) & ADDRESSES;
            DoubleVector x = DoubleVector.fromMemorySegment(DOUBLES, MEMORY, re + first, NATIVE);
            DoubleVector y = DoubleVector.fromMemorySegment(DOUBLES, MEMORY, im + first, NATIVE);
            DoubleVector u = DoubleVector.fromMemorySegment(DOUBLES, MEMORY, re + second, NATIVE);
            DoubleVector v = DoubleVector.fromMemorySegment(DOUBLES, MEMORY, im + second, NATIVE);
            DoubleVector.fromMemorySegment(DOUBLES, MEMORY, to, NATIVE)
                    .add(x.mul(a).add(y.mul(b)).add(u.mul(c).add(v.mul(d))))
                    .intoMemorySegment(MEMORY, to, NATIVE);
            if (BYTES < ROW_BYTES) {
                x = DoubleVector.fromMemorySegment(DOUBLES, MEMORY, re + first + BYTES, NATIVE);
                y = DoubleVector.fromMemorySegment(DOUBLES, MEMORY, im + first + BYTES, NATIVE);
                u = DoubleVector.fromMemorySegment(DOUBLES, MEMORY, re + second + BYTES, NATIVE);
                v = DoubleVector.fromMemorySegment(DOUBLES, MEMORY, im + second + BYTES, NATIVE);
                DoubleVector.fromMemorySegment(DOUBLES, MEMORY, to + BYTES, NATIVE)
                        .add(x.mul(a).add(y.mul(b)).add(u.mul(c).add(v.mul(d))))
                        .intoMemorySegment(MEMORY, to + BYTES, NATIVE);
            }
        }
    }
}
