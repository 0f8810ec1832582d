package org.randnla.internal.simd;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_FLOAT_UNALIGNED;
import static org.randnla.internal.simd.AddressSpace.ADDRESSES;
import static org.randnla.internal.simd.AddressSpace.MEMORY;
import static org.randnla.internal.simd.AddressSpace.STEPS;

import java.nio.ByteOrder;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorSpecies;

/**
 * C += AB for six rows of C, one or two vectors wide, summed in registers. The entries of A are broadcast, so it may have
 * any layout. Arguments are addresses in the {@link AddressSpace} and steps in bytes, which {@link BlockProduct} has checked.
 *
 * <p>Twelve sums, two vectors of B and two entries of A fill the sixteen registers of AVX2. The exits on a null address are
 * never taken: they keep C2 from loading all six entries first, which spills the sums and halves the speed. Helper methods
 * would not be inlined in bodies this large.
 */
final class VectorMicrokernels {
    private static final VectorShape SHAPE = VectorShape.forBitSize(KernelChoice.BEST.vectorBits());
    private static final VectorSpecies<Double> DOUBLES = VectorSpecies.of(double.class, SHAPE);
    private static final VectorSpecies<Float> FLOATS = VectorSpecies.of(float.class, SHAPE);
    private static final int BYTES = DOUBLES.vectorByteSize();
    private static final ByteOrder NATIVE = ByteOrder.nativeOrder();

    private VectorMicrokernels() {}

    static void add(
            boolean single,
            boolean pair,
            long a,
            long aRowStep,
            long aStep,
            long b,
            long bStep,
            int depth,
            long c,
            long cStep) {
        if (single && pair) {
            floats6x2(a, aRowStep, aStep, b, bStep, depth, c, cStep);
        } else if (single) {
            floats6x1(a, aRowStep, aStep, b, bStep, depth, c, cStep);
        } else if (pair) {
            doubles6x2(a, aRowStep, aStep, b, bStep, depth, c, cStep);
        } else {
            doubles6x1(a, aRowStep, aStep, b, bStep, depth, c, cStep);
        }
    }

    /** For a column-major A, whose constant offsets save five of some forty instructions in a step. */
    static void addByColumns(
            boolean single, boolean pair, long a, long aStep, long b, long bStep, int depth, long c, long cStep) {
        if (single && pair) {
            floats6x2ByColumns(a, aStep, b, bStep, depth, c, cStep);
        } else if (single) {
            floats6x1ByColumns(a, aStep, b, bStep, depth, c, cStep);
        } else if (pair) {
            doubles6x2ByColumns(a, aStep, b, bStep, depth, c, cStep);
        } else {
            doubles6x1ByColumns(a, aStep, b, bStep, depth, c, cStep);
        }
    }

    private static void doubles6x2(
            long a, long aRowStep, long aStep, long b, long bStep, int depth, long c, long cStep) {
        DoubleVector zero = DoubleVector.zero(DOUBLES);
        DoubleVector u0 = zero, u1 = zero, u2 = zero, u3 = zero, u4 = zero, u5 = zero;
        DoubleVector v0 = zero, v1 = zero, v2 = zero, v3 = zero, v4 = zero, v5 = zero;
        long row = aRowStep & STEPS;
        long p = a & ADDRESSES;
        long q = b & ADDRESSES;
        for (int k = 0; k < depth; k++, p = (p + aStep) & ADDRESSES, q = (q + bStep) & ADDRESSES) {
            DoubleVector u = DoubleVector.fromMemorySegment(DOUBLES, MEMORY, q, NATIVE);
            DoubleVector v = DoubleVector.fromMemorySegment(DOUBLES, MEMORY, q + BYTES, NATIVE);
            DoubleVector x = DoubleVector.broadcast(DOUBLES, MEMORY.get(JAVA_DOUBLE_UNALIGNED, p));
            u0 = x.fma(u, u0);
            v0 = x.fma(v, v0);
            x = DoubleVector.broadcast(DOUBLES, MEMORY.get(JAVA_DOUBLE_UNALIGNED, p + row));
            u1 = x.fma(u, u1);
            v1 = x.fma(v, v1);
            if (p == 0) {
                break;
            }
            x = DoubleVector.broadcast(DOUBLES, MEMORY.get(JAVA_DOUBLE_UNALIGNED, p + 2 * row));
            u2 = x.fma(u, u2);
            v2 = x.fma(v, v2);
            x = DoubleVector.broadcast(DOUBLES, MEMORY.get(JAVA_DOUBLE_UNALIGNED, p + 3 * row));
            u3 = x.fma(u, u3);
            v3 = x.fma(v, v3);
            if (q == 0) {
                break;
            }
            x = DoubleVector.broadcast(DOUBLES, MEMORY.get(JAVA_DOUBLE_UNALIGNED, p + 4 * row));
            u4 = x.fma(u, u4);
            v4 = x.fma(v, v4);
            x = DoubleVector.broadcast(DOUBLES, MEMORY.get(JAVA_DOUBLE_UNALIGNED, p + 5 * row));
            u5 = x.fma(u, u5);
            v5 = x.fma(v, v5);
        }
        long to = c & ADDRESSES;
        u0.add(DoubleVector.fromMemorySegment(DOUBLES, MEMORY, to, NATIVE)).intoMemorySegment(MEMORY, to, NATIVE);
        v0.add(DoubleVector.fromMemorySegment(DOUBLES, MEMORY, to + BYTES, NATIVE))
                .intoMemorySegment(MEMORY, to + BYTES, NATIVE);
        to += cStep & STEPS;
        u1.add(DoubleVector.fromMemorySegment(DOUBLES, MEMORY, to, NATIVE)).intoMemorySegment(MEMORY, to, NATIVE);
        v1.add(DoubleVector.fromMemorySegment(DOUBLES, MEMORY, to + BYTES, NATIVE))
                .intoMemorySegment(MEMORY, to + BYTES, NATIVE);
        to += cStep & STEPS;
        u2.add(DoubleVector.fromMemorySegment(DOUBLES, MEMORY, to, NATIVE)).intoMemorySegment(MEMORY, to, NATIVE);
        v2.add(DoubleVector.fromMemorySegment(DOUBLES, MEMORY, to + BYTES, NATIVE))
                .intoMemorySegment(MEMORY, to + BYTES, NATIVE);
        to += cStep & STEPS;
        u3.add(DoubleVector.fromMemorySegment(DOUBLES, MEMORY, to, NATIVE)).intoMemorySegment(MEMORY, to, NATIVE);
        v3.add(DoubleVector.fromMemorySegment(DOUBLES, MEMORY, to + BYTES, NATIVE))
                .intoMemorySegment(MEMORY, to + BYTES, NATIVE);
        to += cStep & STEPS;
        u4.add(DoubleVector.fromMemorySegment(DOUBLES, MEMORY, to, NATIVE)).intoMemorySegment(MEMORY, to, NATIVE);
        v4.add(DoubleVector.fromMemorySegment(DOUBLES, MEMORY, to + BYTES, NATIVE))
                .intoMemorySegment(MEMORY, to + BYTES, NATIVE);
        to += cStep & STEPS;
        u5.add(DoubleVector.fromMemorySegment(DOUBLES, MEMORY, to, NATIVE)).intoMemorySegment(MEMORY, to, NATIVE);
        v5.add(DoubleVector.fromMemorySegment(DOUBLES, MEMORY, to + BYTES, NATIVE))
                .intoMemorySegment(MEMORY, to + BYTES, NATIVE);
    }

    private static void doubles6x2ByColumns(long a, long aStep, long b, long bStep, int depth, long c, long cStep) {
        DoubleVector zero = DoubleVector.zero(DOUBLES);
        DoubleVector u0 = zero, u1 = zero, u2 = zero, u3 = zero, u4 = zero, u5 = zero;
        DoubleVector v0 = zero, v1 = zero, v2 = zero, v3 = zero, v4 = zero, v5 = zero;
        long p = a & ADDRESSES;
        long q = b & ADDRESSES;
        for (int k = 0; k < depth; k++, p = (p + aStep) & ADDRESSES, q = (q + bStep) & ADDRESSES) {
            DoubleVector u = DoubleVector.fromMemorySegment(DOUBLES, MEMORY, q, NATIVE);
            DoubleVector v = DoubleVector.fromMemorySegment(DOUBLES, MEMORY, q + BYTES, NATIVE);
            DoubleVector x = DoubleVector.broadcast(DOUBLES, MEMORY.get(JAVA_DOUBLE_UNALIGNED, p));
            u0 = x.fma(u, u0);
            v0 = x.fma(v, v0);
            x = DoubleVector.broadcast(DOUBLES, MEMORY.get(JAVA_DOUBLE_UNALIGNED, p + Double.BYTES));
            u1 = x.fma(u, u1);
            v1 = x.fma(v, v1);
            if (p == 0) {
                break;
            }
            x = DoubleVector.broadcast(DOUBLES, MEMORY.get(JAVA_DOUBLE_UNALIGNED, p + 2 * Double.BYTES));
            u2 = x.fma(u, u2);
            v2 = x.fma(v, v2);
            x = DoubleVector.broadcast(DOUBLES, MEMORY.get(JAVA_DOUBLE_UNALIGNED, p + 3 * Double.BYTES));
            u3 = x.fma(u, u3);
            v3 = x.fma(v, v3);
            if (q == 0) {
                break;
            }
            x = DoubleVector.broadcast(DOUBLES, MEMORY.get(JAVA_DOUBLE_UNALIGNED, p + 4 * Double.BYTES));
            u4 = x.fma(u, u4);
            v4 = x.fma(v, v4);
            x = DoubleVector.broadcast(DOUBLES, MEMORY.get(JAVA_DOUBLE_UNALIGNED, p + 5 * Double.BYTES));
            u5 = x.fma(u, u5);
            v5 = x.fma(v, v5);
        }
        long to = c & ADDRESSES;
        u0.add(DoubleVector.fromMemorySegment(DOUBLES, MEMORY, to, NATIVE)).intoMemorySegment(MEMORY, to, NATIVE);
        v0.add(DoubleVector.fromMemorySegment(DOUBLES, MEMORY, to + BYTES, NATIVE))
                .intoMemorySegment(MEMORY, to + BYTES, NATIVE);
        to += cStep & STEPS;
        u1.add(DoubleVector.fromMemorySegment(DOUBLES, MEMORY, to, NATIVE)).intoMemorySegment(MEMORY, to, NATIVE);
        v1.add(DoubleVector.fromMemorySegment(DOUBLES, MEMORY, to + BYTES, NATIVE))
                .intoMemorySegment(MEMORY, to + BYTES, NATIVE);
        to += cStep & STEPS;
        u2.add(DoubleVector.fromMemorySegment(DOUBLES, MEMORY, to, NATIVE)).intoMemorySegment(MEMORY, to, NATIVE);
        v2.add(DoubleVector.fromMemorySegment(DOUBLES, MEMORY, to + BYTES, NATIVE))
                .intoMemorySegment(MEMORY, to + BYTES, NATIVE);
        to += cStep & STEPS;
        u3.add(DoubleVector.fromMemorySegment(DOUBLES, MEMORY, to, NATIVE)).intoMemorySegment(MEMORY, to, NATIVE);
        v3.add(DoubleVector.fromMemorySegment(DOUBLES, MEMORY, to + BYTES, NATIVE))
                .intoMemorySegment(MEMORY, to + BYTES, NATIVE);
        to += cStep & STEPS;
        u4.add(DoubleVector.fromMemorySegment(DOUBLES, MEMORY, to, NATIVE)).intoMemorySegment(MEMORY, to, NATIVE);
        v4.add(DoubleVector.fromMemorySegment(DOUBLES, MEMORY, to + BYTES, NATIVE))
                .intoMemorySegment(MEMORY, to + BYTES, NATIVE);
        to += cStep & STEPS;
        u5.add(DoubleVector.fromMemorySegment(DOUBLES, MEMORY, to, NATIVE)).intoMemorySegment(MEMORY, to, NATIVE);
        v5.add(DoubleVector.fromMemorySegment(DOUBLES, MEMORY, to + BYTES, NATIVE))
                .intoMemorySegment(MEMORY, to + BYTES, NATIVE);
    }

    private static void doubles6x1(
            long a, long aRowStep, long aStep, long b, long bStep, int depth, long c, long cStep) {
        DoubleVector zero = DoubleVector.zero(DOUBLES);
        DoubleVector u0 = zero, u1 = zero, u2 = zero, u3 = zero, u4 = zero, u5 = zero;
        long row = aRowStep & STEPS;
        long p = a & ADDRESSES;
        long q = b & ADDRESSES;
        for (int k = 0; k < depth; k++, p = (p + aStep) & ADDRESSES, q = (q + bStep) & ADDRESSES) {
            DoubleVector u = DoubleVector.fromMemorySegment(DOUBLES, MEMORY, q, NATIVE);
            DoubleVector x = DoubleVector.broadcast(DOUBLES, MEMORY.get(JAVA_DOUBLE_UNALIGNED, p));
            u0 = x.fma(u, u0);
            x = DoubleVector.broadcast(DOUBLES, MEMORY.get(JAVA_DOUBLE_UNALIGNED, p + row));
            u1 = x.fma(u, u1);
            x = DoubleVector.broadcast(DOUBLES, MEMORY.get(JAVA_DOUBLE_UNALIGNED, p + 2 * row));
            u2 = x.fma(u, u2);
            x = DoubleVector.broadcast(DOUBLES, MEMORY.get(JAVA_DOUBLE_UNALIGNED, p + 3 * row));
            u3 = x.fma(u, u3);
            x = DoubleVector.broadcast(DOUBLES, MEMORY.get(JAVA_DOUBLE_UNALIGNED, p + 4 * row));
            u4 = x.fma(u, u4);
            x = DoubleVector.broadcast(DOUBLES, MEMORY.get(JAVA_DOUBLE_UNALIGNED, p + 5 * row));
            u5 = x.fma(u, u5);
        }
        long to = c & ADDRESSES;
        u0.add(DoubleVector.fromMemorySegment(DOUBLES, MEMORY, to, NATIVE)).intoMemorySegment(MEMORY, to, NATIVE);
        to += cStep & STEPS;
        u1.add(DoubleVector.fromMemorySegment(DOUBLES, MEMORY, to, NATIVE)).intoMemorySegment(MEMORY, to, NATIVE);
        to += cStep & STEPS;
        u2.add(DoubleVector.fromMemorySegment(DOUBLES, MEMORY, to, NATIVE)).intoMemorySegment(MEMORY, to, NATIVE);
        to += cStep & STEPS;
        u3.add(DoubleVector.fromMemorySegment(DOUBLES, MEMORY, to, NATIVE)).intoMemorySegment(MEMORY, to, NATIVE);
        to += cStep & STEPS;
        u4.add(DoubleVector.fromMemorySegment(DOUBLES, MEMORY, to, NATIVE)).intoMemorySegment(MEMORY, to, NATIVE);
        to += cStep & STEPS;
        u5.add(DoubleVector.fromMemorySegment(DOUBLES, MEMORY, to, NATIVE)).intoMemorySegment(MEMORY, to, NATIVE);
    }

    private static void doubles6x1ByColumns(long a, long aStep, long b, long bStep, int depth, long c, long cStep) {
        DoubleVector zero = DoubleVector.zero(DOUBLES);
        DoubleVector u0 = zero, u1 = zero, u2 = zero, u3 = zero, u4 = zero, u5 = zero;
        long p = a & ADDRESSES;
        long q = b & ADDRESSES;
        for (int k = 0; k < depth; k++, p = (p + aStep) & ADDRESSES, q = (q + bStep) & ADDRESSES) {
            DoubleVector u = DoubleVector.fromMemorySegment(DOUBLES, MEMORY, q, NATIVE);
            DoubleVector x = DoubleVector.broadcast(DOUBLES, MEMORY.get(JAVA_DOUBLE_UNALIGNED, p));
            u0 = x.fma(u, u0);
            x = DoubleVector.broadcast(DOUBLES, MEMORY.get(JAVA_DOUBLE_UNALIGNED, p + Double.BYTES));
            u1 = x.fma(u, u1);
            x = DoubleVector.broadcast(DOUBLES, MEMORY.get(JAVA_DOUBLE_UNALIGNED, p + 2 * Double.BYTES));
            u2 = x.fma(u, u2);
            x = DoubleVector.broadcast(DOUBLES, MEMORY.get(JAVA_DOUBLE_UNALIGNED, p + 3 * Double.BYTES));
            u3 = x.fma(u, u3);
            x = DoubleVector.broadcast(DOUBLES, MEMORY.get(JAVA_DOUBLE_UNALIGNED, p + 4 * Double.BYTES));
            u4 = x.fma(u, u4);
            x = DoubleVector.broadcast(DOUBLES, MEMORY.get(JAVA_DOUBLE_UNALIGNED, p + 5 * Double.BYTES));
            u5 = x.fma(u, u5);
        }
        long to = c & ADDRESSES;
        u0.add(DoubleVector.fromMemorySegment(DOUBLES, MEMORY, to, NATIVE)).intoMemorySegment(MEMORY, to, NATIVE);
        to += cStep & STEPS;
        u1.add(DoubleVector.fromMemorySegment(DOUBLES, MEMORY, to, NATIVE)).intoMemorySegment(MEMORY, to, NATIVE);
        to += cStep & STEPS;
        u2.add(DoubleVector.fromMemorySegment(DOUBLES, MEMORY, to, NATIVE)).intoMemorySegment(MEMORY, to, NATIVE);
        to += cStep & STEPS;
        u3.add(DoubleVector.fromMemorySegment(DOUBLES, MEMORY, to, NATIVE)).intoMemorySegment(MEMORY, to, NATIVE);
        to += cStep & STEPS;
        u4.add(DoubleVector.fromMemorySegment(DOUBLES, MEMORY, to, NATIVE)).intoMemorySegment(MEMORY, to, NATIVE);
        to += cStep & STEPS;
        u5.add(DoubleVector.fromMemorySegment(DOUBLES, MEMORY, to, NATIVE)).intoMemorySegment(MEMORY, to, NATIVE);
    }

    private static void floats6x2(
            long a, long aRowStep, long aStep, long b, long bStep, int depth, long c, long cStep) {
        FloatVector zero = FloatVector.zero(FLOATS);
        FloatVector u0 = zero, u1 = zero, u2 = zero, u3 = zero, u4 = zero, u5 = zero;
        FloatVector v0 = zero, v1 = zero, v2 = zero, v3 = zero, v4 = zero, v5 = zero;
        long row = aRowStep & STEPS;
        long p = a & ADDRESSES;
        long q = b & ADDRESSES;
        for (int k = 0; k < depth; k++, p = (p + aStep) & ADDRESSES, q = (q + bStep) & ADDRESSES) {
            FloatVector u = FloatVector.fromMemorySegment(FLOATS, MEMORY, q, NATIVE);
            FloatVector v = FloatVector.fromMemorySegment(FLOATS, MEMORY, q + BYTES, NATIVE);
            FloatVector x = FloatVector.broadcast(FLOATS, MEMORY.get(JAVA_FLOAT_UNALIGNED, p));
            u0 = x.fma(u, u0);
            v0 = x.fma(v, v0);
            x = FloatVector.broadcast(FLOATS, MEMORY.get(JAVA_FLOAT_UNALIGNED, p + row));
            u1 = x.fma(u, u1);
            v1 = x.fma(v, v1);
            if (p == 0) {
                break;
            }
            x = FloatVector.broadcast(FLOATS, MEMORY.get(JAVA_FLOAT_UNALIGNED, p + 2 * row));
            u2 = x.fma(u, u2);
            v2 = x.fma(v, v2);
            x = FloatVector.broadcast(FLOATS, MEMORY.get(JAVA_FLOAT_UNALIGNED, p + 3 * row));
            u3 = x.fma(u, u3);
            v3 = x.fma(v, v3);
            if (q == 0) {
                break;
            }
            x = FloatVector.broadcast(FLOATS, MEMORY.get(JAVA_FLOAT_UNALIGNED, p + 4 * row));
            u4 = x.fma(u, u4);
            v4 = x.fma(v, v4);
            x = FloatVector.broadcast(FLOATS, MEMORY.get(JAVA_FLOAT_UNALIGNED, p + 5 * row));
            u5 = x.fma(u, u5);
            v5 = x.fma(v, v5);
        }
        long to = c & ADDRESSES;
        u0.add(FloatVector.fromMemorySegment(FLOATS, MEMORY, to, NATIVE)).intoMemorySegment(MEMORY, to, NATIVE);
        v0.add(FloatVector.fromMemorySegment(FLOATS, MEMORY, to + BYTES, NATIVE))
                .intoMemorySegment(MEMORY, to + BYTES, NATIVE);
        to += cStep & STEPS;
        u1.add(FloatVector.fromMemorySegment(FLOATS, MEMORY, to, NATIVE)).intoMemorySegment(MEMORY, to, NATIVE);
        v1.add(FloatVector.fromMemorySegment(FLOATS, MEMORY, to + BYTES, NATIVE))
                .intoMemorySegment(MEMORY, to + BYTES, NATIVE);
        to += cStep & STEPS;
        u2.add(FloatVector.fromMemorySegment(FLOATS, MEMORY, to, NATIVE)).intoMemorySegment(MEMORY, to, NATIVE);
        v2.add(FloatVector.fromMemorySegment(FLOATS, MEMORY, to + BYTES, NATIVE))
                .intoMemorySegment(MEMORY, to + BYTES, NATIVE);
        to += cStep & STEPS;
        u3.add(FloatVector.fromMemorySegment(FLOATS, MEMORY, to, NATIVE)).intoMemorySegment(MEMORY, to, NATIVE);
        v3.add(FloatVector.fromMemorySegment(FLOATS, MEMORY, to + BYTES, NATIVE))
                .intoMemorySegment(MEMORY, to + BYTES, NATIVE);
        to += cStep & STEPS;
        u4.add(FloatVector.fromMemorySegment(FLOATS, MEMORY, to, NATIVE)).intoMemorySegment(MEMORY, to, NATIVE);
        v4.add(FloatVector.fromMemorySegment(FLOATS, MEMORY, to + BYTES, NATIVE))
                .intoMemorySegment(MEMORY, to + BYTES, NATIVE);
        to += cStep & STEPS;
        u5.add(FloatVector.fromMemorySegment(FLOATS, MEMORY, to, NATIVE)).intoMemorySegment(MEMORY, to, NATIVE);
        v5.add(FloatVector.fromMemorySegment(FLOATS, MEMORY, to + BYTES, NATIVE))
                .intoMemorySegment(MEMORY, to + BYTES, NATIVE);
    }

    private static void floats6x2ByColumns(long a, long aStep, long b, long bStep, int depth, long c, long cStep) {
        FloatVector zero = FloatVector.zero(FLOATS);
        FloatVector u0 = zero, u1 = zero, u2 = zero, u3 = zero, u4 = zero, u5 = zero;
        FloatVector v0 = zero, v1 = zero, v2 = zero, v3 = zero, v4 = zero, v5 = zero;
        long p = a & ADDRESSES;
        long q = b & ADDRESSES;
        for (int k = 0; k < depth; k++, p = (p + aStep) & ADDRESSES, q = (q + bStep) & ADDRESSES) {
            FloatVector u = FloatVector.fromMemorySegment(FLOATS, MEMORY, q, NATIVE);
            FloatVector v = FloatVector.fromMemorySegment(FLOATS, MEMORY, q + BYTES, NATIVE);
            FloatVector x = FloatVector.broadcast(FLOATS, MEMORY.get(JAVA_FLOAT_UNALIGNED, p));
            u0 = x.fma(u, u0);
            v0 = x.fma(v, v0);
            x = FloatVector.broadcast(FLOATS, MEMORY.get(JAVA_FLOAT_UNALIGNED, p + Float.BYTES));
            u1 = x.fma(u, u1);
            v1 = x.fma(v, v1);
            if (p == 0) {
                break;
            }
            x = FloatVector.broadcast(FLOATS, MEMORY.get(JAVA_FLOAT_UNALIGNED, p + 2 * Float.BYTES));
            u2 = x.fma(u, u2);
            v2 = x.fma(v, v2);
            x = FloatVector.broadcast(FLOATS, MEMORY.get(JAVA_FLOAT_UNALIGNED, p + 3 * Float.BYTES));
            u3 = x.fma(u, u3);
            v3 = x.fma(v, v3);
            if (q == 0) {
                break;
            }
            x = FloatVector.broadcast(FLOATS, MEMORY.get(JAVA_FLOAT_UNALIGNED, p + 4 * Float.BYTES));
            u4 = x.fma(u, u4);
            v4 = x.fma(v, v4);
            x = FloatVector.broadcast(FLOATS, MEMORY.get(JAVA_FLOAT_UNALIGNED, p + 5 * Float.BYTES));
            u5 = x.fma(u, u5);
            v5 = x.fma(v, v5);
        }
        long to = c & ADDRESSES;
        u0.add(FloatVector.fromMemorySegment(FLOATS, MEMORY, to, NATIVE)).intoMemorySegment(MEMORY, to, NATIVE);
        v0.add(FloatVector.fromMemorySegment(FLOATS, MEMORY, to + BYTES, NATIVE))
                .intoMemorySegment(MEMORY, to + BYTES, NATIVE);
        to += cStep & STEPS;
        u1.add(FloatVector.fromMemorySegment(FLOATS, MEMORY, to, NATIVE)).intoMemorySegment(MEMORY, to, NATIVE);
        v1.add(FloatVector.fromMemorySegment(FLOATS, MEMORY, to + BYTES, NATIVE))
                .intoMemorySegment(MEMORY, to + BYTES, NATIVE);
        to += cStep & STEPS;
        u2.add(FloatVector.fromMemorySegment(FLOATS, MEMORY, to, NATIVE)).intoMemorySegment(MEMORY, to, NATIVE);
        v2.add(FloatVector.fromMemorySegment(FLOATS, MEMORY, to + BYTES, NATIVE))
                .intoMemorySegment(MEMORY, to + BYTES, NATIVE);
        to += cStep & STEPS;
        u3.add(FloatVector.fromMemorySegment(FLOATS, MEMORY, to, NATIVE)).intoMemorySegment(MEMORY, to, NATIVE);
        v3.add(FloatVector.fromMemorySegment(FLOATS, MEMORY, to + BYTES, NATIVE))
                .intoMemorySegment(MEMORY, to + BYTES, NATIVE);
        to += cStep & STEPS;
        u4.add(FloatVector.fromMemorySegment(FLOATS, MEMORY, to, NATIVE)).intoMemorySegment(MEMORY, to, NATIVE);
        v4.add(FloatVector.fromMemorySegment(FLOATS, MEMORY, to + BYTES, NATIVE))
                .intoMemorySegment(MEMORY, to + BYTES, NATIVE);
        to += cStep & STEPS;
        u5.add(FloatVector.fromMemorySegment(FLOATS, MEMORY, to, NATIVE)).intoMemorySegment(MEMORY, to, NATIVE);
        v5.add(FloatVector.fromMemorySegment(FLOATS, MEMORY, to + BYTES, NATIVE))
                .intoMemorySegment(MEMORY, to + BYTES, NATIVE);
    }

    private static void floats6x1(
            long a, long aRowStep, long aStep, long b, long bStep, int depth, long c, long cStep) {
        FloatVector zero = FloatVector.zero(FLOATS);
        FloatVector u0 = zero, u1 = zero, u2 = zero, u3 = zero, u4 = zero, u5 = zero;
        long row = aRowStep & STEPS;
        long p = a & ADDRESSES;
        long q = b & ADDRESSES;
        for (int k = 0; k < depth; k++, p = (p + aStep) & ADDRESSES, q = (q + bStep) & ADDRESSES) {
            FloatVector u = FloatVector.fromMemorySegment(FLOATS, MEMORY, q, NATIVE);
            FloatVector x = FloatVector.broadcast(FLOATS, MEMORY.get(JAVA_FLOAT_UNALIGNED, p));
            u0 = x.fma(u, u0);
            x = FloatVector.broadcast(FLOATS, MEMORY.get(JAVA_FLOAT_UNALIGNED, p + row));
            u1 = x.fma(u, u1);
            x = FloatVector.broadcast(FLOATS, MEMORY.get(JAVA_FLOAT_UNALIGNED, p + 2 * row));
            u2 = x.fma(u, u2);
            x = FloatVector.broadcast(FLOATS, MEMORY.get(JAVA_FLOAT_UNALIGNED, p + 3 * row));
            u3 = x.fma(u, u3);
            x = FloatVector.broadcast(FLOATS, MEMORY.get(JAVA_FLOAT_UNALIGNED, p + 4 * row));
            u4 = x.fma(u, u4);
            x = FloatVector.broadcast(FLOATS, MEMORY.get(JAVA_FLOAT_UNALIGNED, p + 5 * row));
            u5 = x.fma(u, u5);
        }
        long to = c & ADDRESSES;
        u0.add(FloatVector.fromMemorySegment(FLOATS, MEMORY, to, NATIVE)).intoMemorySegment(MEMORY, to, NATIVE);
        to += cStep & STEPS;
        u1.add(FloatVector.fromMemorySegment(FLOATS, MEMORY, to, NATIVE)).intoMemorySegment(MEMORY, to, NATIVE);
        to += cStep & STEPS;
        u2.add(FloatVector.fromMemorySegment(FLOATS, MEMORY, to, NATIVE)).intoMemorySegment(MEMORY, to, NATIVE);
        to += cStep & STEPS;
        u3.add(FloatVector.fromMemorySegment(FLOATS, MEMORY, to, NATIVE)).intoMemorySegment(MEMORY, to, NATIVE);
        to += cStep & STEPS;
        u4.add(FloatVector.fromMemorySegment(FLOATS, MEMORY, to, NATIVE)).intoMemorySegment(MEMORY, to, NATIVE);
        to += cStep & STEPS;
        u5.add(FloatVector.fromMemorySegment(FLOATS, MEMORY, to, NATIVE)).intoMemorySegment(MEMORY, to, NATIVE);
    }

    private static void floats6x1ByColumns(long a, long aStep, long b, long bStep, int depth, long c, long cStep) {
        FloatVector zero = FloatVector.zero(FLOATS);
        FloatVector u0 = zero, u1 = zero, u2 = zero, u3 = zero, u4 = zero, u5 = zero;
        long p = a & ADDRESSES;
        long q = b & ADDRESSES;
        for (int k = 0; k < depth; k++, p = (p + aStep) & ADDRESSES, q = (q + bStep) & ADDRESSES) {
            FloatVector u = FloatVector.fromMemorySegment(FLOATS, MEMORY, q, NATIVE);
            FloatVector x = FloatVector.broadcast(FLOATS, MEMORY.get(JAVA_FLOAT_UNALIGNED, p));
            u0 = x.fma(u, u0);
            x = FloatVector.broadcast(FLOATS, MEMORY.get(JAVA_FLOAT_UNALIGNED, p + Float.BYTES));
            u1 = x.fma(u, u1);
            x = FloatVector.broadcast(FLOATS, MEMORY.get(JAVA_FLOAT_UNALIGNED, p + 2 * Float.BYTES));
            u2 = x.fma(u, u2);
            x = FloatVector.broadcast(FLOATS, MEMORY.get(JAVA_FLOAT_UNALIGNED, p + 3 * Float.BYTES));
            u3 = x.fma(u, u3);
            x = FloatVector.broadcast(FLOATS, MEMORY.get(JAVA_FLOAT_UNALIGNED, p + 4 * Float.BYTES));
            u4 = x.fma(u, u4);
            x = FloatVector.broadcast(FLOATS, MEMORY.get(JAVA_FLOAT_UNALIGNED, p + 5 * Float.BYTES));
            u5 = x.fma(u, u5);
        }
        long to = c & ADDRESSES;
        u0.add(FloatVector.fromMemorySegment(FLOATS, MEMORY, to, NATIVE)).intoMemorySegment(MEMORY, to, NATIVE);
        to += cStep & STEPS;
        u1.add(FloatVector.fromMemorySegment(FLOATS, MEMORY, to, NATIVE)).intoMemorySegment(MEMORY, to, NATIVE);
        to += cStep & STEPS;
        u2.add(FloatVector.fromMemorySegment(FLOATS, MEMORY, to, NATIVE)).intoMemorySegment(MEMORY, to, NATIVE);
        to += cStep & STEPS;
        u3.add(FloatVector.fromMemorySegment(FLOATS, MEMORY, to, NATIVE)).intoMemorySegment(MEMORY, to, NATIVE);
        to += cStep & STEPS;
        u4.add(FloatVector.fromMemorySegment(FLOATS, MEMORY, to, NATIVE)).intoMemorySegment(MEMORY, to, NATIVE);
        to += cStep & STEPS;
        u5.add(FloatVector.fromMemorySegment(FLOATS, MEMORY, to, NATIVE)).intoMemorySegment(MEMORY, to, NATIVE);
    }
}
