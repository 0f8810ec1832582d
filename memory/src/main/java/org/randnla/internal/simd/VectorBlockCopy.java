package org.randnla.internal.simd;

import static jdk.incubator.vector.VectorOperators.D2F;
import static jdk.incubator.vector.VectorOperators.F2D;
import static org.randnla.internal.simd.AddressSpace.ADDRESSES;
import static org.randnla.internal.simd.AddressSpace.MEMORY;

import java.lang.foreign.MemorySegment;
import java.nio.ByteOrder;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorSpecies;

/** The vector loops of {@link BlockCopy}. The source keeps the JVM's checks, so it may lie in any arena. */
final class VectorBlockCopy {
    private static final int BITS = KernelChoice.BEST.vectorBits();
    private static final VectorSpecies<Double> DOUBLES = VectorSpecies.of(double.class, VectorShape.forBitSize(BITS));
    private static final VectorSpecies<Float> FLOATS = VectorSpecies.of(float.class, VectorShape.forBitSize(BITS / 2));
    private static final int LANES = DOUBLES.length();
    private static final ByteOrder NATIVE = ByteOrder.nativeOrder();

    /** A row of fewer vectors does not repay the start of a loop, and such a block is copied down its columns. */
    private static final int LONG_ROW = 8;

    private VectorBlockCopy() {}

    /**
     * Copies contiguous rows that are at least a vector long. With a step of 1, column j has the shift and scale at
     * {@code first + j}; with a step of 0, one vector of each serves all.
     */
    static void copyRows(StridedStorage x, double[] shifts, double[] scales, int first, int step, StridedStorage y) {
        int rows = (int) y.rows();
        int columns = (int) y.columns();
        int done = columns < LONG_ROW * LANES ? 0 : columns - columns % LANES;
        if (done > 0 && step == 0) {
            copyLines(x, 0, done, shifts, scales, 0, 0, y);
        }
        MemorySegment source = x.scalars().data();
        int fromBytes = x.scalars().scalarBytes();
        int toBytes = y.scalars().scalarBytes();
        long fromStep = x.rowStep() * fromBytes;
        long toStep = y.rowStep() * toBytes;
        long origin = y.checkedAddress();
        boolean single = y.scalars().single();
        for (int i = 0; i < rows && done > 0 && step == 1; i++) {
            if (x.scalars().single()) {
                floatRow(source, x.at(i, 0) * fromBytes, done, shifts, scales, first, origin + i * toStep, single);
            } else {
                doubleRow(source, x.at(i, 0) * fromBytes, done, shifts, scales, first, origin + i * toStep, single);
            }
        }
        for (; done < columns; done += LANES) {
            // The last vector overlaps the one before.
            int j = Math.min(done, columns - LANES);
            long from = x.at(0, j) * fromBytes;
            long to = origin + (long) j * toBytes;
            if (x.scalars().single()) {
                floatStrip(source, from, fromStep, rows, shifts, scales, first + j * step, to, toStep, single);
            } else {
                doubleStrip(source, from, fromStep, rows, shifts, scales, first + j * step, to, toStep, single);
            }
        }
    }

    /** Copies contiguous columns that are at least a vector long. Column j has the shift and scale at {@code first + j}. */
    static void copyColumns(StridedStorage x, double[] shifts, double[] scales, int first, StridedStorage y) {
        int rows = (int) y.rows();
        copyLines(x.transpose(), 0, rows - rows % LANES, shifts, scales, first, 1, y.transpose());
        if (rows % LANES != 0) {
            copyLines(x.transpose(), rows - LANES, LANES, shifts, scales, first, 1, y.transpose());
        }
    }

    /**
     * Copies whole vectors from a column on, with a shift and a scale for each row. Three rows go together, so that the
     * prefetchers start on them together; a row that is left over stands for all three.
     */
    private static void copyLines(
            StridedStorage x,
            int column,
            int count,
            double[] shifts,
            double[] scales,
            int first,
            int step,
            StridedStorage y) {
        MemorySegment source = x.scalars().data();
        int fromBytes = x.scalars().scalarBytes();
        int toBytes = y.scalars().scalarBytes();
        long origin = y.block(0, column, y.rows(), count).checkedAddress();
        boolean single = y.scalars().single();
        for (int i = 0; i < y.rows(); ) {
            int apart = i + 3 <= y.rows() ? 1 : 0;
            long from = x.at(i, column) * fromBytes;
            long fromStep = apart * x.rowStep() * fromBytes;
            long to = origin + i * y.rowStep() * toBytes;
            long toStep = apart * y.rowStep() * toBytes;
            if (x.scalars().single()) {
                floatLines(
                        source,
                        from,
                        fromStep,
                        count,
                        shifts,
                        scales,
                        first + i * step,
                        apart * step,
                        to,
                        toStep,
                        single);
            } else {
                doubleLines(
                        source,
                        from,
                        fromStep,
                        count,
                        shifts,
                        scales,
                        first + i * step,
                        apart * step,
                        to,
                        toStep,
                        single);
            }
            i += 1 + 2 * apart;
        }
    }

    private static void doubleRow(
            MemorySegment source,
            long from,
            int count,
            double[] shifts,
            double[] scales,
            int first,
            long to,
            boolean single) {
        long start = to & ADDRESSES;
        for (int j = 0; j < count; j += LANES) {
            DoubleVector x = DoubleVector.fromMemorySegment(DOUBLES, source, from + (long) j * Double.BYTES, NATIVE)
                    .sub(DoubleVector.fromArray(DOUBLES, shifts, first + j))
                    .mul(DoubleVector.fromArray(DOUBLES, scales, first + j));
            if (single) {
                ((FloatVector) x.convertShape(D2F, FLOATS, 0))
                        .intoMemorySegment(MEMORY, start + (long) j * Float.BYTES, NATIVE);
            } else {
                x.intoMemorySegment(MEMORY, start + (long) j * Double.BYTES, NATIVE);
            }
        }
    }

    private static void doubleLines(
            MemorySegment source,
            long from,
            long fromStep,
            int count,
            double[] shifts,
            double[] scales,
            int first,
            int step,
            long to,
            long toStep,
            boolean single) {
        double shift0 = shifts[first];
        double scale0 = scales[first];
        long from0 = from;
        long to0 = to & ADDRESSES;
        double shift1 = shifts[first + step];
        double scale1 = scales[first + step];
        long from1 = from + fromStep;
        long to1 = (to + toStep) & ADDRESSES;
        double shift2 = shifts[first + 2 * step];
        double scale2 = scales[first + 2 * step];
        long from2 = from + 2 * fromStep;
        long to2 = (to + 2 * toStep) & ADDRESSES;
        for (int j = 0; j < count; j += LANES) {
            DoubleVector x0 = DoubleVector.fromMemorySegment(DOUBLES, source, from0 + (long) j * Double.BYTES, NATIVE)
                    .sub(shift0)
                    .mul(scale0);
            DoubleVector x1 = DoubleVector.fromMemorySegment(DOUBLES, source, from1 + (long) j * Double.BYTES, NATIVE)
                    .sub(shift1)
                    .mul(scale1);
            DoubleVector x2 = DoubleVector.fromMemorySegment(DOUBLES, source, from2 + (long) j * Double.BYTES, NATIVE)
                    .sub(shift2)
                    .mul(scale2);
            if (single) {
                ((FloatVector) x0.convertShape(D2F, FLOATS, 0))
                        .intoMemorySegment(MEMORY, to0 + (long) j * Float.BYTES, NATIVE);
                ((FloatVector) x1.convertShape(D2F, FLOATS, 0))
                        .intoMemorySegment(MEMORY, to1 + (long) j * Float.BYTES, NATIVE);
                ((FloatVector) x2.convertShape(D2F, FLOATS, 0))
                        .intoMemorySegment(MEMORY, to2 + (long) j * Float.BYTES, NATIVE);
            } else {
                x0.intoMemorySegment(MEMORY, to0 + (long) j * Double.BYTES, NATIVE);
                x1.intoMemorySegment(MEMORY, to1 + (long) j * Double.BYTES, NATIVE);
                x2.intoMemorySegment(MEMORY, to2 + (long) j * Double.BYTES, NATIVE);
            }
        }
    }

    private static void doubleStrip(
            MemorySegment source,
            long from,
            long fromStep,
            int count,
            double[] shifts,
            double[] scales,
            int first,
            long to,
            long toStep,
            boolean single) {
        DoubleVector shift = DoubleVector.fromArray(DOUBLES, shifts, first);
        DoubleVector scale = DoubleVector.fromArray(DOUBLES, scales, first);
        for (int i = 0; i < count; i++, from += fromStep, to += toStep) {
            DoubleVector x = DoubleVector.fromMemorySegment(DOUBLES, source, from, NATIVE)
                    .sub(shift)
                    .mul(scale);
            if (single) {
                ((FloatVector) x.convertShape(D2F, FLOATS, 0)).intoMemorySegment(MEMORY, to & ADDRESSES, NATIVE);
            } else {
                x.intoMemorySegment(MEMORY, to & ADDRESSES, NATIVE);
            }
        }
    }

    private static void floatRow(
            MemorySegment source,
            long from,
            int count,
            double[] shifts,
            double[] scales,
            int first,
            long to,
            boolean single) {
        long start = to & ADDRESSES;
        for (int j = 0; j < count; j += LANES) {
            DoubleVector x = ((DoubleVector)
                            FloatVector.fromMemorySegment(FLOATS, source, from + (long) j * Float.BYTES, NATIVE)
                                    .convertShape(F2D, DOUBLES, 0))
                    .sub(DoubleVector.fromArray(DOUBLES, shifts, first + j))
                    .mul(DoubleVector.fromArray(DOUBLES, scales, first + j));
            if (single) {
                ((FloatVector) x.convertShape(D2F, FLOATS, 0))
                        .intoMemorySegment(MEMORY, start + (long) j * Float.BYTES, NATIVE);
            } else {
                x.intoMemorySegment(MEMORY, start + (long) j * Double.BYTES, NATIVE);
            }
        }
    }

    private static void floatLines(
            MemorySegment source,
            long from,
            long fromStep,
            int count,
            double[] shifts,
            double[] scales,
            int first,
            int step,
            long to,
            long toStep,
            boolean single) {
        double shift0 = shifts[first];
        double scale0 = scales[first];
        long from0 = from;
        long to0 = to & ADDRESSES;
        double shift1 = shifts[first + step];
        double scale1 = scales[first + step];
        long from1 = from + fromStep;
        long to1 = (to + toStep) & ADDRESSES;
        double shift2 = shifts[first + 2 * step];
        double scale2 = scales[first + 2 * step];
        long from2 = from + 2 * fromStep;
        long to2 = (to + 2 * toStep) & ADDRESSES;
        for (int j = 0; j < count; j += LANES) {
            DoubleVector x0 = ((DoubleVector)
                            FloatVector.fromMemorySegment(FLOATS, source, from0 + (long) j * Float.BYTES, NATIVE)
                                    .convertShape(F2D, DOUBLES, 0))
                    .sub(shift0)
                    .mul(scale0);
            DoubleVector x1 = ((DoubleVector)
                            FloatVector.fromMemorySegment(FLOATS, source, from1 + (long) j * Float.BYTES, NATIVE)
                                    .convertShape(F2D, DOUBLES, 0))
                    .sub(shift1)
                    .mul(scale1);
            DoubleVector x2 = ((DoubleVector)
                            FloatVector.fromMemorySegment(FLOATS, source, from2 + (long) j * Float.BYTES, NATIVE)
                                    .convertShape(F2D, DOUBLES, 0))
                    .sub(shift2)
                    .mul(scale2);
            if (single) {
                ((FloatVector) x0.convertShape(D2F, FLOATS, 0))
                        .intoMemorySegment(MEMORY, to0 + (long) j * Float.BYTES, NATIVE);
                ((FloatVector) x1.convertShape(D2F, FLOATS, 0))
                        .intoMemorySegment(MEMORY, to1 + (long) j * Float.BYTES, NATIVE);
                ((FloatVector) x2.convertShape(D2F, FLOATS, 0))
                        .intoMemorySegment(MEMORY, to2 + (long) j * Float.BYTES, NATIVE);
            } else {
                x0.intoMemorySegment(MEMORY, to0 + (long) j * Double.BYTES, NATIVE);
                x1.intoMemorySegment(MEMORY, to1 + (long) j * Double.BYTES, NATIVE);
                x2.intoMemorySegment(MEMORY, to2 + (long) j * Double.BYTES, NATIVE);
            }
        }
    }

    private static void floatStrip(
            MemorySegment source,
            long from,
            long fromStep,
            int count,
            double[] shifts,
            double[] scales,
            int first,
            long to,
            long toStep,
            boolean single) {
        DoubleVector shift = DoubleVector.fromArray(DOUBLES, shifts, first);
        DoubleVector scale = DoubleVector.fromArray(DOUBLES, scales, first);
        for (int i = 0; i < count; i++, from += fromStep, to += toStep) {
            DoubleVector x = ((DoubleVector) FloatVector.fromMemorySegment(FLOATS, source, from, NATIVE)
                            .convertShape(F2D, DOUBLES, 0))
                    .sub(shift)
                    .mul(scale);
            if (single) {
                ((FloatVector) x.convertShape(D2F, FLOATS, 0)).intoMemorySegment(MEMORY, to & ADDRESSES, NATIVE);
            } else {
                x.intoMemorySegment(MEMORY, to & ADDRESSES, NATIVE);
            }
        }
    }
}
