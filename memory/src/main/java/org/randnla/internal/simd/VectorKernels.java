package org.randnla.internal.simd;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_INT_UNALIGNED;
import static org.randnla.internal.simd.Tiles.ROW_BYTES;

import java.lang.foreign.MemorySegment;
import java.nio.ByteOrder;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorShuffle;
import jdk.incubator.vector.VectorSpecies;

/**
 * The kernels in the Vector API.
 *
 * <p>Real and complex loops are separate methods, and no vector is chosen by a branch or passed to a method that might
 * not be inlined: either would make the JIT box it. Products and sums are rounded separately, as in the scalar twins.
 */
final class VectorKernels implements Kernels {
    static final VectorSpecies<Double> DOUBLES = DoubleVector.SPECIES_PREFERRED.vectorByteSize() > ROW_BYTES
            ? DoubleVector.SPECIES_512
            : DoubleVector.SPECIES_PREFERRED;
    static final VectorSpecies<Float> FLOATS =
            VectorSpecies.of(float.class, VectorShape.forBitSize(Math.max(64, DOUBLES.vectorBitSize() / 2)));
    private static final int LANES = DOUBLES.length();
    private static final int BYTES = DOUBLES.vectorByteSize();
    private static final ByteOrder NATIVE = ByteOrder.nativeOrder();

    /** With {@link #ALTERNATING_SIGNS}, multiplies interleaved complex numbers by i. */
    private static final VectorShuffle<Double> SWAP = VectorShuffle.fromOp(DOUBLES, lane -> lane ^ 1);

    private static final DoubleVector ALTERNATING_SIGNS =
            DoubleVector.fromArray(DOUBLES, new double[] {-1, 1, -1, 1, -1, 1, -1, 1}, 0);

    private VectorKernels() {}

    /** Returns the interface, so that verifying the caller does not load this class. */
    static Kernels create() {
        return new VectorKernels();
    }

    @Override
    public int vectorBits() {
        return DOUBLES.vectorBitSize();
    }

    @Override
    public double sumOfSquares(Scalars x, long first, int count, double scale) {
        int whole = count - count % (2 * LANES);
        double rest = KernelChoice.SCALAR.sumOfSquares(x, first + whole, count - whole, scale);
        if (whole == 0) {
            return rest;
        }
        return rest
                + (x.single()
                        ? sumOfFloatSquares(x.data(), first * Float.BYTES, whole, scale)
                        : sumOfDoubleSquares(x.data(), first * Double.BYTES, whole, scale));
    }

    private static double sumOfDoubleSquares(MemorySegment data, long offset, int count, double scale) {
        // Two sums hide the latency of an addition.
        DoubleVector even = DoubleVector.zero(DOUBLES);
        DoubleVector odd = even;
        for (int i = 0; i < count; i += 2 * LANES) {
            DoubleVector a = load(data, offset + (long) i * Double.BYTES).mul(scale);
            DoubleVector b =
                    load(data, offset + (long) i * Double.BYTES + BYTES).mul(scale);
            even = even.add(a.mul(a));
            odd = odd.add(b.mul(b));
        }
        return VectorLevel1.sumOfLanes(even.add(odd).toArray());
    }

    private static double sumOfFloatSquares(MemorySegment data, long offset, int count, double scale) {
        DoubleVector sum = DoubleVector.zero(DOUBLES);
        for (int i = 0; i < count; i += LANES) {
            FloatVector narrow = FloatVector.fromMemorySegment(FLOATS, data, offset + (long) i * Float.BYTES, NATIVE);
            DoubleVector a = ((DoubleVector) narrow.convertShape(VectorOperators.F2D, DOUBLES, 0)).mul(scale);
            sum = sum.add(a.mul(a));
        }
        return VectorLevel1.sumOfLanes(sum.toArray());
    }

    @Override
    public double dot(Scalars x, long xFirst, Scalars y, long yFirst, int count) {
        int vectors = x.single() || y.single() ? 0 : count / VectorLevel1.LANES;
        int done = vectors * VectorLevel1.LANES;
        double rest = KernelChoice.SCALAR.dot(x, xFirst + done, y, yFirst + done, count - done);
        return vectors == 0
                ? rest
                : rest + VectorLevel1.dot(x.data(), xFirst * Double.BYTES, y.data(), yFirst * Double.BYTES, vectors);
    }

    @Override
    public void combine(double alpha, Scalars x, long xFirst, double beta, Scalars y, long yFirst, int count) {
        int vectors = x.single() || y.single() ? 0 : count / VectorLevel1.LANES;
        int done = vectors * VectorLevel1.LANES;
        if (beta == 0) {
            VectorLevel1.scaled(alpha, x.data(), xFirst * Double.BYTES, y.data(), yFirst * Double.BYTES, vectors);
        } else {
            VectorLevel1.combine(
                    alpha, x.data(), xFirst * Double.BYTES, beta, y.data(), yFirst * Double.BYTES, vectors);
        }
        KernelChoice.SCALAR.combine(alpha, x, xFirst + done, beta, y, yFirst + done, count - done);
    }

    @Override
    public void addColumns(StridedStorage columns, MemorySegment weights, int at, MemorySegment y) {
        int vectors = columns.columns() == COLUMN_GROUP ? (int) columns.rows() / VectorLevel1.LANES : 0;
        if (vectors > 0) {
            VectorLevel1.addFour(
                    columns.scalars().data(),
                    columns.origin() * Double.BYTES,
                    columns.columnStep() * Double.BYTES,
                    vectors,
                    weights,
                    at,
                    y);
        }
        long done = (long) vectors * VectorLevel1.LANES;
        if (done < columns.rows()) {
            KernelChoice.SCALAR.addColumns(columns.below(done), weights, at, y.asSlice(done * Double.BYTES));
        }
    }

    @Override
    public void dotColumns(StridedStorage columns, MemorySegment x, MemorySegment sums, int at) {
        int vectors = columns.columns() == COLUMN_GROUP ? (int) columns.rows() / VectorLevel1.LANES : 0;
        if (vectors > 0) {
            VectorLevel1.dotFour(
                    columns.scalars().data(),
                    columns.origin() * Double.BYTES,
                    columns.columnStep() * Double.BYTES,
                    vectors,
                    x,
                    sums,
                    at);
        }
        long done = (long) vectors * VectorLevel1.LANES;
        if (done < columns.rows()) {
            KernelChoice.SCALAR.dotColumns(columns.below(done), x.asSlice(done * Double.BYTES), sums, at);
        }
    }

    @Override
    public void addPrecisely(StridedStorage column, double weight, CompensatedSums sums) {
        int vectors = (int) column.rows() / VectorLevel1.LANES;
        long done = (long) vectors * VectorLevel1.LANES;
        VectorLevel1.addPrecisely(
                column.scalars().data(), column.origin() * Double.BYTES, vectors, weight, sums.high(), sums.low());
        if (done < column.rows()) {
            KernelChoice.SCALAR.addPrecisely(
                    column.below(done),
                    weight,
                    new CompensatedSums(
                            sums.high().asSlice(done * Double.BYTES), sums.low().asSlice(done * Double.BYTES)));
        }
    }

    @Override
    public void dotPrecisely(
            StridedStorage column, MemorySegment x, CompensatedSums lanes, CompensatedSums sums, int at) {
        int vectors = (int) column.rows() / VectorLevel1.LANES;
        long done = (long) vectors * VectorLevel1.LANES;
        VectorLevel1.dotPrecisely(
                column.scalars().data(), column.origin() * Double.BYTES, vectors, x, lanes.high(), lanes.low());
        for (int lane = 0; lane < VectorLevel1.LANES; lane++) {
            sums.add(at, lanes, lane);
        }
        if (done < column.rows()) {
            KernelChoice.SCALAR.dotPrecisely(column.below(done), x.asSlice(done * Double.BYTES), lanes, sums, at);
        }
    }

    @Override
    public void rotateRows(MemorySegment tile, int rows, int level, MemorySegment angles, double sineSign) {
        for (int part = 0; part < ROW_BYTES; part += BYTES) {
            rotatePart(tile, Butterflies.pairs(rows, level), level, angles, sineSign, part);
        }
    }

    private static void rotatePart(
            MemorySegment tile, int pairs, int level, MemorySegment angles, double sineSign, int part) {
        for (int pair = 0; pair < pairs; pair++) {
            double cosine = angles.getAtIndex(JAVA_DOUBLE_UNALIGNED, 2L * pair);
            double sine = sineSign * angles.getAtIndex(JAVA_DOUBLE_UNALIGNED, 2L * pair + 1);
            long upper = row(Butterflies.upperRow(pair, level)) + part;
            long lower = upper + row(1 << level);
            DoubleVector x = load(tile, upper);
            DoubleVector y = load(tile, lower);
            x.mul(cosine).add(y.mul(sine)).intoMemorySegment(tile, upper, NATIVE);
            y.mul(cosine).sub(x.mul(sine)).intoMemorySegment(tile, lower, NATIVE);
        }
    }

    @Override
    public void pack(StridedStorage panel, MemorySegment tile) {
        int packed = VectorPacking.packLeadingRows(panel, tile);
        if (packed < panel.rows()) {
            KernelChoice.SCALAR.pack(panel.below(packed), tile.asSlice(row(packed)));
        }
    }

    @Override
    public void transpose(StridedStorage panel, MemorySegment tile, int step) {
        int done = VectorPacking.transposeLeadingRows(panel, tile, step);
        if (done < panel.rows()) {
            KernelChoice.SCALAR.transpose(panel.below(done), tile.asSlice((long) done * step), step);
        }
    }

    @Override
    public void packWideRows(StridedStorage block, MemorySegment tiles) {
        long done = VectorWideSigns.packWholePanels(block, tiles);
        if (done < block.columns()) {
            KernelChoice.SCALAR.packWideRows(
                    block.block(0, done, block.rows(), block.columns() - done),
                    tiles.asSlice(done * block.rows() * block.scalars().scalarBytes()));
        }
    }

    @Override
    public void gather(CompressedStorage a, int first, int count, MemorySegment in, MemorySegment out) {
        for (int r = 0; r < count; r++) {
            long start = a.start(first + r);
            int length = (int) (a.start(first + r + 1L) - start);
            for (int part = 0; part < ROW_BYTES; part += BYTES) {
                if (a.values().complex()) {
                    gatherComplex(a, start, length, in, part, out, row(r) + part);
                } else {
                    gatherReal(a, start, length, in, part, out, row(r) + part);
                }
            }
        }
    }

    private static void gatherReal(
            CompressedStorage a, long start, int length, MemorySegment in, int part, MemorySegment out, long to) {
        Scalars values = a.values();
        DoubleVector sum = DoubleVector.zero(DOUBLES);
        for (int e = 0; e < length; e++) {
            sum = sum.add(load(in, row(a.index(start + e)) + part).mul(values.get(start + e)));
        }
        sum.intoMemorySegment(out, to, NATIVE);
    }

    private static void gatherComplex(
            CompressedStorage a, long start, int length, MemorySegment in, int part, MemorySegment out, long to) {
        DoubleVector.zero(DOUBLES).intoMemorySegment(out, to, NATIVE);
        for (int e = 0; e < length; e++) {
            addComplex(a.real(start + e), a.imaginary(start + e), in, row(a.index(start + e)) + part, out, to);
        }
    }

    @Override
    public void scatter(CompressedStorage a, int first, int count, MemorySegment in, MemorySegment out) {
        for (int r = 0; r < count; r++) {
            long start = a.start(first + r);
            int length = (int) (a.start(first + r + 1L) - start);
            for (int part = 0; part < ROW_BYTES; part += BYTES) {
                if (a.values().complex()) {
                    scatterComplex(a, start, length, in, row(r) + part, out, part);
                } else {
                    scatterReal(a, start, length, in, row(r) + part, out, part);
                }
            }
        }
    }

    private static void scatterReal(
            CompressedStorage a, long start, int length, MemorySegment in, long from, MemorySegment out, int part) {
        Scalars values = a.values();
        DoubleVector x = load(in, from);
        for (int e = 0; e < length; e++) {
            long to = row(a.index(start + e)) + part;
            load(out, to).add(x.mul(values.get(start + e))).intoMemorySegment(out, to, NATIVE);
        }
    }

    private static void scatterComplex(
            CompressedStorage a, long start, int length, MemorySegment in, long from, MemorySegment out, int part) {
        for (int e = 0; e < length; e++) {
            addComplex(a.real(start + e), a.imaginary(start + e), in, from, out, row(a.index(start + e)) + part);
        }
    }

    @Override
    public void gatherSigns(SignPattern s, int first, int count, MemorySegment in, MemorySegment out) {
        out.asSlice(0, row(count)).fill((byte) 0);
        for (int layer = 0; layer < s.layers(); layer++) {
            for (int part = 0; part < ROW_BYTES; part += BYTES) {
                if (s.complex()) {
                    gatherPhaseLayer(s.layer(layer, first, count), count, in, out, part);
                } else {
                    gatherSignLayer(s.layer(layer, first, count), count, in, out, part);
                }
            }
        }
    }

    private static void gatherSignLayer(MemorySegment codes, int count, MemorySegment in, MemorySegment out, int part) {
        for (int r = 0; r < count; r++) {
            int code = codes.getAtIndex(JAVA_INT_UNALIGNED, r);
            addReal(SignPattern.real(code), in, row(SignPattern.row(code)) + part, out, row(r) + part);
        }
    }

    private static void gatherPhaseLayer(
            MemorySegment codes, int count, MemorySegment in, MemorySegment out, int part) {
        for (int r = 0; r < count; r++) {
            int code = codes.getAtIndex(JAVA_INT_UNALIGNED, r);
            addComplex(
                    SignPattern.real(code),
                    -SignPattern.imaginary(code),
                    in,
                    row(SignPattern.row(code)) + part,
                    out,
                    row(r) + part);
        }
    }

    @Override
    public void scatterSigns(SignPattern s, int first, int count, MemorySegment in, MemorySegment out) {
        for (int layer = 0; layer < s.layers(); layer++) {
            for (int part = 0; part < ROW_BYTES; part += BYTES) {
                if (s.complex()) {
                    scatterPhaseLayer(s.layer(layer, first, count), count, in, out, part);
                } else {
                    scatterSignLayer(s.layer(layer, first, count), count, in, out, part);
                }
            }
        }
    }

    @Override
    public void scatterWideSigns(SignPattern s, int first, int count, double factor, Scalars in, MemorySegment out) {
        for (int layer = 0; layer < s.layers(); layer++) {
            VectorWideSigns.scatter(s.layer(layer, first, count), count, factor, in, out);
        }
    }

    private static void scatterSignLayer(
            MemorySegment codes, int count, MemorySegment in, MemorySegment out, int part) {
        for (int r = 0; r < count; r++) {
            int code = codes.getAtIndex(JAVA_INT_UNALIGNED, r);
            addReal(SignPattern.real(code), in, row(r) + part, out, row(SignPattern.row(code)) + part);
        }
    }

    private static void scatterPhaseLayer(
            MemorySegment codes, int count, MemorySegment in, MemorySegment out, int part) {
        for (int r = 0; r < count; r++) {
            int code = codes.getAtIndex(JAVA_INT_UNALIGNED, r);
            addComplex(
                    SignPattern.real(code),
                    SignPattern.imaginary(code),
                    in,
                    row(r) + part,
                    out,
                    row(SignPattern.row(code)) + part);
        }
    }

    private static void addReal(double factor, MemorySegment in, long from, MemorySegment out, long to) {
        load(out, to).add(load(in, from).mul(factor)).intoMemorySegment(out, to, NATIVE);
    }

    private static void addComplex(
            double real, double imaginary, MemorySegment in, long from, MemorySegment out, long to) {
        DoubleVector x = load(in, from);
        DoubleVector product =
                x.mul(real).add(x.rearrange(SWAP).mul(ALTERNATING_SIGNS).mul(imaginary));
        load(out, to).add(product).intoMemorySegment(out, to, NATIVE);
    }

    private static long row(int index) {
        return (long) index * ROW_BYTES;
    }

    private static DoubleVector load(MemorySegment segment, long offset) {
        return DoubleVector.fromMemorySegment(DOUBLES, segment, offset, NATIVE);
    }
}
