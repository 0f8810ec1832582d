package org.randnla.internal.kernel;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE_UNALIGNED;
import static org.randnla.internal.kernel.Tiles.ROW_BYTES;
import static org.randnla.internal.kernel.Tiles.WIDTH;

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
    public void gather(Compressed a, int first, int count, MemorySegment in, MemorySegment out) {
        boolean complex = a.values().complex();
        out.asSlice(0, (long) count * ROW_BYTES).fill((byte) 0);
        for (int r = 0; r < count; r++) {
            for (long e = a.start(first + r), end = a.start(first + r + 1L); e < end; e++) {
                addRow(complex, a.real(e), a.imaginary(e), in, a.index(e), out, r);
            }
        }
    }

    @Override
    public void scatter(Compressed a, int first, int count, MemorySegment in, MemorySegment out) {
        boolean complex = a.values().complex();
        for (int r = 0; r < count; r++) {
            for (long e = a.start(first + r), end = a.start(first + r + 1L); e < end; e++) {
                addRow(complex, a.real(e), a.imaginary(e), in, r, out, a.index(e));
            }
        }
    }

    @Override
    public void gatherSigns(Signs s, int first, int count, MemorySegment in, MemorySegment out) {
        out.asSlice(0, (long) count * ROW_BYTES).fill((byte) 0);
        for (int layer = 0; layer < s.layers(); layer++) {
            for (int r = 0; r < count; r++) {
                int code = s.code(layer, first + r);
                addRow(s.complex(), Signs.real(code), -Signs.imaginary(code), in, Signs.row(code), out, r);
            }
        }
    }

    @Override
    public void scatterSigns(Signs s, int first, int count, MemorySegment in, MemorySegment out) {
        for (int layer = 0; layer < s.layers(); layer++) {
            for (int r = 0; r < count; r++) {
                int code = s.code(layer, first + r);
                addRow(s.complex(), Signs.real(code), Signs.imaginary(code), in, r, out, Signs.row(code));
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

    private static void add(MemorySegment tile, long index, double term) {
        tile.setAtIndex(JAVA_DOUBLE_UNALIGNED, index, tile.getAtIndex(JAVA_DOUBLE_UNALIGNED, index) + term);
    }
}
