package org.randnla.internal.simd;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE_UNALIGNED;
import static org.randnla.internal.simd.Tiles.ROW_BYTES;
import static org.randnla.internal.simd.Tiles.WIDTH;

import java.lang.foreign.MemorySegment;

/** The kernels in plain Java: the fallback without the Vector API, and the oracle of its tests. */
final class ScalarKernels implements Kernels {
    @Override
    public int vectorBits() {
        return 0;
    }

    @Override
    public double sumOfSquares(Scalars x, long first, int count, double scale) {
        double sum = 0;
        for (int i = 0; i < count; i++) {
            double term = scale * x.get(first + i);
            sum += term * term;
        }
        return sum;
    }

    @Override
    public double dot(Scalars x, long xFirst, Scalars y, long yFirst, int count) {
        double sum = 0;
        for (int i = 0; i < count; i++) {
            sum += x.get(xFirst + i) * y.get(yFirst + i);
        }
        return sum;
    }

    @Override
    public void combine(double alpha, Scalars x, long xFirst, double beta, Scalars y, long yFirst, int count) {
        for (int i = 0; i < count; i++) {
            double term = alpha * x.get(xFirst + i);
            y.set(yFirst + i, beta == 0 ? term : term + beta * y.get(yFirst + i));
        }
    }

    @Override
    public void addColumns(StridedStorage columns, MemorySegment weights, int at, MemorySegment y) {
        for (int j = 0; j < columns.columns(); j++) {
            double weight = weights.getAtIndex(JAVA_DOUBLE_UNALIGNED, at + j);
            combine(weight, columns.scalars(), columns.at(0, j), 1, new Scalars(y, false, 1), 0, (int) columns.rows());
        }
    }

    @Override
    public void dotColumns(StridedStorage columns, MemorySegment x, MemorySegment sums, int at) {
        for (int j = 0; j < columns.columns(); j++) {
            add(sums, at + j, dot(columns.scalars(), columns.at(0, j), new Scalars(x, false, 1), 0, (int)
                    columns.rows()));
        }
    }

    @Override
    public void addPrecisely(StridedStorage column, double weight, CompensatedSums sums) {
        for (int i = 0; i < column.rows(); i++) {
            sums.add(i, weight, column.scalars().get(column.origin() + i));
        }
    }

    @Override
    public void dotPrecisely(
            StridedStorage column, MemorySegment x, CompensatedSums lanes, CompensatedSums sums, int at) {
        for (int i = 0; i < column.rows(); i++) {
            sums.add(
                    at, x.getAtIndex(JAVA_DOUBLE_UNALIGNED, i), column.scalars().get(column.origin() + i));
        }
    }

    @Override
    public void rotateRows(MemorySegment tile, int rows, int level, MemorySegment angles, double sineSign) {
        for (int pair = 0; pair < Butterflies.pairs(rows, level); pair++) {
            double cosine = angles.getAtIndex(JAVA_DOUBLE_UNALIGNED, 2L * pair);
            double sine = sineSign * angles.getAtIndex(JAVA_DOUBLE_UNALIGNED, 2L * pair + 1);
            long upper = (long) Butterflies.upperRow(pair, level) * WIDTH;
            long lower = upper + ((long) WIDTH << level);
            for (int lane = 0; lane < WIDTH; lane++) {
                double x = tile.getAtIndex(JAVA_DOUBLE_UNALIGNED, upper + lane);
                double y = tile.getAtIndex(JAVA_DOUBLE_UNALIGNED, lower + lane);
                tile.setAtIndex(JAVA_DOUBLE_UNALIGNED, upper + lane, x * cosine + y * sine);
                tile.setAtIndex(JAVA_DOUBLE_UNALIGNED, lower + lane, y * cosine - x * sine);
            }
        }
    }

    @Override
    public void pack(StridedStorage panel, MemorySegment tile) {
        Scalars from = panel.scalars();
        if (!from.single() && panel.rowStep() == 1) {
            transpose(panel, tile, ROW_BYTES);
            return;
        }
        long step = panel.rowStep();
        int rows = (int) panel.rows();
        double odd = panel.imaginarySign();
        // Eight streams at once keep the prefetchers busy, and each tile row is written whole.
        long s0 = source(panel, 0);
        long s1 = source(panel, 1);
        long s2 = source(panel, 2);
        long s3 = source(panel, 3);
        long s4 = source(panel, 4);
        long s5 = source(panel, 5);
        long s6 = source(panel, 6);
        long s7 = source(panel, 7);
        for (int i = 0; i < rows; i++) {
            long down = i * step;
            long to = (long) i * ROW_BYTES;
            tile.set(JAVA_DOUBLE_UNALIGNED, to, from.get(s0 + down));
            tile.set(JAVA_DOUBLE_UNALIGNED, to + 8, odd * from.get(s1 + down));
            tile.set(JAVA_DOUBLE_UNALIGNED, to + 16, from.get(s2 + down));
            tile.set(JAVA_DOUBLE_UNALIGNED, to + 24, odd * from.get(s3 + down));
            tile.set(JAVA_DOUBLE_UNALIGNED, to + 32, from.get(s4 + down));
            tile.set(JAVA_DOUBLE_UNALIGNED, to + 40, odd * from.get(s5 + down));
            tile.set(JAVA_DOUBLE_UNALIGNED, to + 48, from.get(s6 + down));
            tile.set(JAVA_DOUBLE_UNALIGNED, to + 56, odd * from.get(s7 + down));
        }
    }

    @Override
    public void transpose(StridedStorage panel, MemorySegment tile, int step) {
        ScalarPacking.transpose(panel, tile, step);
    }

    @Override
    public void packWideRows(StridedStorage block, MemorySegment tiles) {
        int bytes = block.scalars().scalarBytes();
        int lanes = WideSignProduct.ROW_BYTES / bytes;
        for (long i = 0; i < block.rows(); i++) {
            for (long j = 0; j < block.columns(); j += lanes) {
                MemorySegment.copy(
                        block.scalars().data(),
                        block.at(i, j) * bytes,
                        tiles,
                        (j * block.rows() + i * lanes) * bytes,
                        Math.min(lanes, block.columns() - j) * bytes);
            }
        }
    }

    private static long source(StridedStorage panel, int lane) {
        int parts = panel.scalars().parts();
        return panel.at(0, Math.min(lane / parts, panel.columns() - 1)) + lane % parts;
    }

    @Override
    public void gather(CompressedStorage a, int first, int count, MemorySegment in, MemorySegment out) {
        boolean complex = a.values().complex();
        out.asSlice(0, (long) count * ROW_BYTES).fill((byte) 0);
        for (int r = 0; r < count; r++) {
            for (long e = a.start(first + r), end = a.start(first + r + 1L); e < end; e++) {
                addRow(complex, a.real(e), a.imaginary(e), in, a.index(e), out, r);
            }
        }
    }

    @Override
    public void scatter(CompressedStorage a, int first, int count, MemorySegment in, MemorySegment out) {
        boolean complex = a.values().complex();
        for (int r = 0; r < count; r++) {
            for (long e = a.start(first + r), end = a.start(first + r + 1L); e < end; e++) {
                addRow(complex, a.real(e), a.imaginary(e), in, r, out, a.index(e));
            }
        }
    }

    @Override
    public void gatherSigns(SignPattern s, int first, int count, MemorySegment in, MemorySegment out) {
        out.asSlice(0, (long) count * ROW_BYTES).fill((byte) 0);
        for (int layer = 0; layer < s.layers(); layer++) {
            for (int r = 0; r < count; r++) {
                int code = s.code(layer, first + r);
                addRow(
                        s.complex(),
                        SignPattern.real(code),
                        -SignPattern.imaginary(code),
                        in,
                        SignPattern.row(code),
                        out,
                        r);
            }
        }
    }

    @Override
    public void scatterSigns(SignPattern s, int first, int count, MemorySegment in, MemorySegment out) {
        for (int layer = 0; layer < s.layers(); layer++) {
            for (int r = 0; r < count; r++) {
                int code = s.code(layer, first + r);
                addRow(
                        s.complex(),
                        SignPattern.real(code),
                        SignPattern.imaginary(code),
                        in,
                        r,
                        out,
                        SignPattern.row(code));
            }
        }
    }

    @Override
    public void scatterWideSigns(SignPattern s, int first, int count, double factor, Scalars in, MemorySegment out) {
        Scalars sums = new Scalars(out, in.single(), 1);
        int lanes = WideSignProduct.ROW_BYTES / in.scalarBytes();
        for (int layer = 0; layer < s.layers(); layer++) {
            for (int r = 0; r < count; r++) {
                int code = s.code(layer, first + r);
                double sign = factor * SignPattern.real(code);
                long from = (long) r * lanes;
                long to = (long) SignPattern.row(code) * lanes;
                for (int lane = 0; lane < lanes; lane++) {
                    double term = sign * in.get(from + lane);
                    sums.set(to + lane, sums.get(to + lane) + (in.single() ? (float) term : term));
                }
            }
        }
    }

    /** Adds a multiple of one tile's row to another's. */
    private static void addRow(
            boolean complex, double real, double imaginary, MemorySegment in, long from, MemorySegment out, long to) {
        for (int lane = 0; lane < WIDTH; lane += 2) {
            double even = in.getAtIndex(JAVA_DOUBLE_UNALIGNED, from * WIDTH + lane);
            double odd = in.getAtIndex(JAVA_DOUBLE_UNALIGNED, from * WIDTH + lane + 1);
            add(out, to * WIDTH + lane, complex ? real * even - imaginary * odd : real * even);
            add(out, to * WIDTH + lane + 1, complex ? real * odd + imaginary * even : real * odd);
        }
    }

    static void add(MemorySegment tile, long index, double term) {
        tile.setAtIndex(JAVA_DOUBLE_UNALIGNED, index, tile.getAtIndex(JAVA_DOUBLE_UNALIGNED, index) + term);
    }
}
