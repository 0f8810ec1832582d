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
        MemorySegment source = x.scalars().data();
        int fromBytes = x.scalars().scalarBytes();
        int toBytes = y.scalars().scalarBytes();
        long origin = y.checkedAddress();
        boolean widen = x.scalars().single();
        boolean single = y.scalars().single();
        int rows = (int) y.rows();
        int columns = (int) y.columns();
        int done = columns < LONG_ROW * LANES ? 0 : columns - columns % LANES;
        for (int i = 0; i < rows && done > 0; i++) {
            long from = x.at(i, 0) * fromBytes;
            long to = origin + i * y.rowStep() * toBytes;
            if (step == 0 && widen) {
                floatVectors(
                        source,
                        from,
                        (long) LANES * fromBytes,
                        done / LANES,
                        shifts,
                        scales,
                        0,
                        to,
                        (long) LANES * toBytes,
                        single);
            } else if (step == 0) {
                doubleVectors(
                        source,
                        from,
                        (long) LANES * fromBytes,
                        done / LANES,
                        shifts,
                        scales,
                        0,
                        to,
                        (long) LANES * toBytes,
                        single);
            } else if (widen) {
                floatRow(source, from, done, shifts, scales, first, to, single);
            } else {
                doubleRow(source, from, done, shifts, scales, first, to, single);
            }
        }
        long fromStep = x.rowStep() * fromBytes;
        long toStep = y.rowStep() * toBytes;
        for (; done < columns; done += LANES) {
            // The last vector overlaps the one before.
            int j = Math.min(done, columns - LANES);
            long from = x.at(0, j) * fromBytes;
            long to = origin + (long) j * toBytes;
            if (widen) {
                floatVectors(source, from, fromStep, rows, shifts, scales, first + j * step, to, toStep, single);
            } else {
                doubleVectors(source, from, fromStep, rows, shifts, scales, first + j * step, to, toStep, single);
            }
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

    private static void doubleVectors(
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

    private static void floatVectors(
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
