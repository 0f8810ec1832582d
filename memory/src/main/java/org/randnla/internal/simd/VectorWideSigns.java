package org.randnla.internal.simd;

import static java.lang.foreign.ValueLayout.JAVA_INT_UNALIGNED;
import static org.randnla.internal.simd.AddressSpace.ADDRESSES;
import static org.randnla.internal.simd.AddressSpace.MEMORY;
import static org.randnla.internal.simd.WideSignProduct.ROW_BYTES;

import java.lang.foreign.MemorySegment;
import java.nio.ByteOrder;
import java.util.Objects;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorSpecies;

/** The loops of {@link WideSignProduct}. The low bit of a code becomes the sign bit of the factor. Up to four vectors of a row are written out, since the JIT does not unroll so short a loop. */
final class VectorWideSigns {
    private static final VectorSpecies<Double> DOUBLES = VectorKernels.DOUBLES;
    private static final VectorSpecies<Float> FLOATS = DOUBLES.withLanes(float.class);
    private static final int BYTES = DOUBLES.vectorByteSize();
    private static final ByteOrder NATIVE = ByteOrder.nativeOrder();

    private VectorWideSigns() {}

    /** Packs the panels that are whole, and returns how many columns they have. */
    static long packWholePanels(StridedStorage block, MemorySegment tiles) {
        int bytes = block.scalars().scalarBytes();
        int panels = (int) (block.columns() * bytes / ROW_BYTES);
        int rows = (int) block.rows();
        long target = Tiles.checkedAddress(tiles, (long) panels * rows * ROW_BYTES);
        for (long panel = 0; panel < panels && rows > 0; panel++) {
            long origin = block.origin() * bytes + panel * ROW_BYTES;
            // Storing the result, where it is overwritten next, keeps the JIT from dropping the reads.
            MEMORY.set(
                    JAVA_INT_UNALIGNED,
                    target,
                    prefetch(block.scalars().data(), origin, block.rowStep() * bytes, rows));
        }
        for (int part = 0; part < ROW_BYTES && panels > 0; part += 4 * BYTES) {
            copyRows(
                    block.scalars().data(),
                    block.origin() * bytes + part,
                    block.rowStep() * bytes,
                    rows,
                    panels,
                    target + part);
        }
        return (long) panels * ROW_BYTES / bytes;
    }

    /** Reads from each cache line of a panel. A loop this short has more misses in flight than the copy would. */
    private static int prefetch(MemorySegment data, long origin, long step, int rows) {
        int sum = 0;
        long at = origin;
        for (int i = 0; i < rows; i++, at += step) {
            sum += data.get(JAVA_INT_UNALIGNED, at)
                    + data.get(JAVA_INT_UNALIGNED, at + ROW_BYTES / 2)
                    + data.get(JAVA_INT_UNALIGNED, at + ROW_BYTES - Integer.BYTES);
        }
        return sum;
    }

    /** One flat loop over rows and panels. Only bits are moved, so it serves both precisions. */
    private static void copyRows(MemorySegment data, long origin, long step, int rows, int panels, long tiles) {
        long row = 0;
        long panel = 0;
        while (row < rows) {
            long from = origin + row * step + panel * ROW_BYTES;
            long to = (tiles + (panel * rows + row) * ROW_BYTES) & ADDRESSES;
            DoubleVector.fromMemorySegment(DOUBLES, data, from, NATIVE).intoMemorySegment(MEMORY, to, NATIVE);
            DoubleVector.fromMemorySegment(DOUBLES, data, from + BYTES, NATIVE)
                    .intoMemorySegment(MEMORY, to + BYTES, NATIVE);
            if (2 * BYTES < ROW_BYTES) {
                DoubleVector.fromMemorySegment(DOUBLES, data, from + 2L * BYTES, NATIVE)
                        .intoMemorySegment(MEMORY, to + 2L * BYTES, NATIVE);
                DoubleVector.fromMemorySegment(DOUBLES, data, from + 3L * BYTES, NATIVE)
                        .intoMemorySegment(MEMORY, to + 3L * BYTES, NATIVE);
            }
            if (++panel == panels) {
                panel = 0;
                row++;
            }
        }
    }

    static void scatter(MemorySegment layer, int count, double factor, Scalars in, MemorySegment out) {
        long codes = Tiles.checkedAddress(layer, (long) count * Integer.BYTES);
        long source = Tiles.checkedAddress(in.data(), (long) count * ROW_BYTES);
        int rows = Math.toIntExact(out.byteSize() / ROW_BYTES);
        long target = Tiles.checkedAddress(out, (long) rows * ROW_BYTES);
        for (int part = 0; part < ROW_BYTES; part += 4 * BYTES) {
            if (in.single()) {
                scatterFloats(
                        codes, count, Float.floatToRawIntBits((float) factor), source + part, target + part, rows);
            } else {
                scatterDoubles(codes, count, Double.doubleToRawLongBits(factor), source + part, target + part, rows);
            }
        }
    }

    private static void scatterDoubles(long codes, int count, long factor, long in, long out, int rows) {
        for (int r = 0; r < count; r++) {
            int code = MEMORY.get(JAVA_INT_UNALIGNED, (codes + (long) r * Integer.BYTES) & ADDRESSES);
            long from = (in + (long) r * ROW_BYTES) & ADDRESSES;
            long to = (out + (long) Objects.checkIndex(SignPattern.row(code), rows) * ROW_BYTES) & ADDRESSES;
            DoubleVector sign = DoubleVector.broadcast(DOUBLES, Double.longBitsToDouble(factor ^ ((long) code << 63)));
            DoubleVector.fromMemorySegment(DOUBLES, MEMORY, from, NATIVE)
                    .mul(sign)
                    .add(DoubleVector.fromMemorySegment(DOUBLES, MEMORY, to, NATIVE))
                    .intoMemorySegment(MEMORY, to, NATIVE);
            DoubleVector.fromMemorySegment(DOUBLES, MEMORY, from + BYTES, NATIVE)
                    .mul(sign)
                    .add(DoubleVector.fromMemorySegment(DOUBLES, MEMORY, to + BYTES, NATIVE))
                    .intoMemorySegment(MEMORY, to + BYTES, NATIVE);
            if (2 * BYTES < ROW_BYTES) {
                DoubleVector.fromMemorySegment(DOUBLES, MEMORY, from + 2L * BYTES, NATIVE)
                        .mul(sign)
                        .add(DoubleVector.fromMemorySegment(DOUBLES, MEMORY, to + 2L * BYTES, NATIVE))
                        .intoMemorySegment(MEMORY, to + 2L * BYTES, NATIVE);
                DoubleVector.fromMemorySegment(DOUBLES, MEMORY, from + 3L * BYTES, NATIVE)
                        .mul(sign)
                        .add(DoubleVector.fromMemorySegment(DOUBLES, MEMORY, to + 3L * BYTES, NATIVE))
                        .intoMemorySegment(MEMORY, to + 3L * BYTES, NATIVE);
            }
        }
    }

    private static void scatterFloats(long codes, int count, int factor, long in, long out, int rows) {
        for (int r = 0; r < count; r++) {
            int code = MEMORY.get(JAVA_INT_UNALIGNED, (codes + (long) r * Integer.BYTES) & ADDRESSES);
            long from = (in + (long) r * ROW_BYTES) & ADDRESSES;
            long to = (out + (long) Objects.checkIndex(SignPattern.row(code), rows) * ROW_BYTES) & ADDRESSES;
            FloatVector sign = FloatVector.broadcast(FLOATS, Float.intBitsToFloat(factor ^ (code << 31)));
            FloatVector.fromMemorySegment(FLOATS, MEMORY, from, NATIVE)
                    .mul(sign)
                    .add(FloatVector.fromMemorySegment(FLOATS, MEMORY, to, NATIVE))
                    .intoMemorySegment(MEMORY, to, NATIVE);
            FloatVector.fromMemorySegment(FLOATS, MEMORY, from + BYTES, NATIVE)
                    .mul(sign)
                    .add(FloatVector.fromMemorySegment(FLOATS, MEMORY, to + BYTES, NATIVE))
                    .intoMemorySegment(MEMORY, to + BYTES, NATIVE);
            if (2 * BYTES < ROW_BYTES) {
                FloatVector.fromMemorySegment(FLOATS, MEMORY, from + 2L * BYTES, NATIVE)
                        .mul(sign)
                        .add(FloatVector.fromMemorySegment(FLOATS, MEMORY, to + 2L * BYTES, NATIVE))
                        .intoMemorySegment(MEMORY, to + 2L * BYTES, NATIVE);
                FloatVector.fromMemorySegment(FLOATS, MEMORY, from + 3L * BYTES, NATIVE)
                        .mul(sign)
                        .add(FloatVector.fromMemorySegment(FLOATS, MEMORY, to + 3L * BYTES, NATIVE))
                        .intoMemorySegment(MEMORY, to + 3L * BYTES, NATIVE);
            }
        }
    }
}
