package org.randnla.internal.simd;

import static org.randnla.internal.simd.Tiles.ROW_BYTES;
import static org.randnla.internal.simd.Tiles.WIDTH;

import java.lang.foreign.MemorySegment;
import java.nio.ByteOrder;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/** Packs real panels into tiles where a tile's row is one vector: by copying rows, or by 8×8 transposes. */
final class VectorPacking {
    private static final VectorSpecies<Double> ROW = DoubleVector.SPECIES_512;
    private static final boolean AVAILABLE = DoubleVector.SPECIES_PREFERRED.vectorByteSize() == ROW_BYTES;
    private static final ByteOrder NATIVE = ByteOrder.nativeOrder();

    // The lanes that interleave the low halves of two vectors, and the high halves.
    private static final DoubleVector LOW = DoubleVector.fromArray(ROW, new double[] {0, 8, 1, 9, 2, 10, 3, 11}, 0);
    private static final DoubleVector HIGH = LOW.add(4);

    private VectorPacking() {}

    /** Packs the rows that it can, and returns how many. */
    static int packLeadingRows(StridedStorage panel, MemorySegment tile) {
        Scalars from = panel.scalars();
        if (!AVAILABLE || from.complex() || panel.columns() < WIDTH) {
            return 0;
        }
        int rows = (int) panel.rows();
        int bytes = from.scalarBytes();
        if (panel.columnStep() == 1) {
            if (from.single()) {
                widenRows(from.data(), panel.origin() * bytes, panel.rowStep() * bytes, rows, tile, 0);
            } else {
                copyRows(from.data(), panel.origin() * bytes, panel.rowStep() * bytes, rows, tile);
            }
            return rows;
        }
        if (!from.single()) {
            return transposeLeadingRows(panel, tile, ROW_BYTES);
        }
        int whole = rows - rows % WIDTH;
        for (int i = 0; i < whole; i += WIDTH) {
            long to = (long) i * ROW_BYTES;
            widenRows(from.data(), panel.at(i, 0) * bytes, panel.columnStep() * bytes, WIDTH, tile, to);
            transpose(tile, to, ROW_BYTES, tile, to, ROW_BYTES);
        }
        return whole;
    }

    /** The same for {@link Kernels#transpose}. */
    static int transposeLeadingRows(StridedStorage panel, MemorySegment tile, int step) {
        if (!AVAILABLE || panel.scalars().single() || panel.columns() < WIDTH) {
            return 0;
        }
        int whole = (int) (panel.rows() - panel.rows() % WIDTH);
        for (int i = 0; i < whole; i += WIDTH) {
            transpose(
                    panel.scalars().data(),
                    panel.at(i, 0) * Double.BYTES,
                    panel.columnStep() * Double.BYTES,
                    tile,
                    (long) i * step,
                    step);
        }
        return whole;
    }

    private static void widenRows(MemorySegment data, long origin, long step, int rows, MemorySegment tile, long to) {
        for (int i = 0; i < rows; i++) {
            FloatVector.fromMemorySegment(FloatVector.SPECIES_256, data, origin + i * step, NATIVE)
                    .convertShape(VectorOperators.F2D, ROW, 0)
                    .intoMemorySegment(tile, to + (long) i * ROW_BYTES, NATIVE);
        }
    }

    private static void copyRows(MemorySegment data, long origin, long step, int rows, MemorySegment tile) {
        for (int i = 0; i < rows; i++) {
            DoubleVector.fromMemorySegment(ROW, data, origin + i * step, NATIVE)
                    .intoMemorySegment(tile, (long) i * ROW_BYTES, NATIVE);
        }
    }

    /** Three rounds of interleaving vector j with vector j + 4. Each interleaving is one instruction. */
    private static void transpose(
            MemorySegment data, long from, long step, MemorySegment tile, long to, long tileStep) {
        DoubleVector a0 = DoubleVector.fromMemorySegment(ROW, data, from, NATIVE);
        DoubleVector a1 = DoubleVector.fromMemorySegment(ROW, data, from + step, NATIVE);
        DoubleVector a2 = DoubleVector.fromMemorySegment(ROW, data, from + 2 * step, NATIVE);
        DoubleVector a3 = DoubleVector.fromMemorySegment(ROW, data, from + 3 * step, NATIVE);
        DoubleVector a4 = DoubleVector.fromMemorySegment(ROW, data, from + 4 * step, NATIVE);
        DoubleVector a5 = DoubleVector.fromMemorySegment(ROW, data, from + 5 * step, NATIVE);
        DoubleVector a6 = DoubleVector.fromMemorySegment(ROW, data, from + 6 * step, NATIVE);
        DoubleVector a7 = DoubleVector.fromMemorySegment(ROW, data, from + 7 * step, NATIVE);

        DoubleVector b0 = LOW.selectFrom(a0, a4);
        DoubleVector b1 = HIGH.selectFrom(a0, a4);
        DoubleVector b2 = LOW.selectFrom(a1, a5);
        DoubleVector b3 = HIGH.selectFrom(a1, a5);
        DoubleVector b4 = LOW.selectFrom(a2, a6);
        DoubleVector b5 = HIGH.selectFrom(a2, a6);
        DoubleVector b6 = LOW.selectFrom(a3, a7);
        DoubleVector b7 = HIGH.selectFrom(a3, a7);

        a0 = LOW.selectFrom(b0, b4);
        a1 = HIGH.selectFrom(b0, b4);
        a2 = LOW.selectFrom(b1, b5);
        a3 = HIGH.selectFrom(b1, b5);
        a4 = LOW.selectFrom(b2, b6);
        a5 = HIGH.selectFrom(b2, b6);
        a6 = LOW.selectFrom(b3, b7);
        a7 = HIGH.selectFrom(b3, b7);

        LOW.selectFrom(a0, a4).intoMemorySegment(tile, to, NATIVE);
        HIGH.selectFrom(a0, a4).intoMemorySegment(tile, to + tileStep, NATIVE);
        LOW.selectFrom(a1, a5).intoMemorySegment(tile, to + 2 * tileStep, NATIVE);
        HIGH.selectFrom(a1, a5).intoMemorySegment(tile, to + 3 * tileStep, NATIVE);
        LOW.selectFrom(a2, a6).intoMemorySegment(tile, to + 4 * tileStep, NATIVE);
        HIGH.selectFrom(a2, a6).intoMemorySegment(tile, to + 5 * tileStep, NATIVE);
        LOW.selectFrom(a3, a7).intoMemorySegment(tile, to + 6 * tileStep, NATIVE);
        HIGH.selectFrom(a3, a7).intoMemorySegment(tile, to + 7 * tileStep, NATIVE);
    }
}
