package org.randnla.internal.simd;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE_UNALIGNED;

import java.lang.foreign.MemorySegment;
import java.nio.ByteOrder;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * The Vector API loops over contiguous float64 arrays. Offsets and steps are in bytes, and counts are whole vectors.
 */
final class VectorLevel1 {
    private static final VectorSpecies<Double> DOUBLES = DoubleVector.SPECIES_PREFERRED;
    private static final int BYTES = DOUBLES.vectorByteSize();
    private static final ByteOrder NATIVE = ByteOrder.nativeOrder();
    static final int LANES = DOUBLES.length();

    private VectorLevel1() {}

    static double dot(MemorySegment x, long xFirst, MemorySegment y, long yFirst, int vectors) {
        DoubleVector sum = DoubleVector.zero(DOUBLES);
        for (int i = 0; i < vectors; i++) {
            long at = (long) i * BYTES;
            sum = sum.add(load(x, xFirst + at).mul(load(y, yFirst + at)));
        }
        return sumOfLanes(sum.toArray());
    }

    static void scaled(double alpha, MemorySegment x, long xFirst, MemorySegment y, long yFirst, int vectors) {
        for (int i = 0; i < vectors; i++) {
            long at = (long) i * BYTES;
            load(x, xFirst + at).mul(alpha).intoMemorySegment(y, yFirst + at, NATIVE);
        }
    }

    static void combine(
            double alpha, MemorySegment x, long xFirst, double beta, MemorySegment y, long yFirst, int vectors) {
        for (int i = 0; i < vectors; i++) {
            long at = (long) i * BYTES;
            load(x, xFirst + at)
                    .mul(alpha)
                    .add(load(y, yFirst + at).mul(beta))
                    .intoMemorySegment(y, yFirst + at, NATIVE);
        }
    }

    static void addFour(
            MemorySegment a, long first, long step, int vectors, MemorySegment weights, int at, MemorySegment y) {
        double w0 = weights.getAtIndex(JAVA_DOUBLE_UNALIGNED, at);
        double w1 = weights.getAtIndex(JAVA_DOUBLE_UNALIGNED, at + 1);
        double w2 = weights.getAtIndex(JAVA_DOUBLE_UNALIGNED, at + 2);
        double w3 = weights.getAtIndex(JAVA_DOUBLE_UNALIGNED, at + 3);
        for (int i = 0; i < vectors; i++) {
            long offset = (long) i * BYTES;
            long from = first + offset;
            DoubleVector firstPair =
                    load(a, from).mul(w0).add(load(a, from + step).mul(w1));
            DoubleVector secondPair = load(a, from + 2 * step)
                    .mul(w2)
                    .add(load(a, from + 3 * step).mul(w3));
            load(y, offset).add(firstPair.add(secondPair)).intoMemorySegment(y, offset, NATIVE);
        }
    }

    static void dotFour(
            MemorySegment a, long first, long step, int vectors, MemorySegment x, MemorySegment sums, int at) {
        DoubleVector s0 = DoubleVector.zero(DOUBLES);
        DoubleVector s1 = s0;
        DoubleVector s2 = s0;
        DoubleVector s3 = s0;
        for (int i = 0; i < vectors; i++) {
            long offset = (long) i * BYTES;
            long from = first + offset;
            DoubleVector v = load(x, offset);
            s0 = s0.add(load(a, from).mul(v));
            s1 = s1.add(load(a, from + step).mul(v));
            s2 = s2.add(load(a, from + 2 * step).mul(v));
            s3 = s3.add(load(a, from + 3 * step).mul(v));
        }
        ScalarKernels.add(sums, at, sumOfLanes(s0.toArray()));
        ScalarKernels.add(sums, at + 1, sumOfLanes(s1.toArray()));
        ScalarKernels.add(sums, at + 2, sumOfLanes(s2.toArray()));
        ScalarKernels.add(sums, at + 3, sumOfLanes(s3.toArray()));
    }

    /** {@link CompensatedSums#add}, on whole vectors. */
    static void addPrecisely(
            MemorySegment a, long first, int vectors, double weight, MemorySegment high, MemorySegment low) {
        DoubleVector w = DoubleVector.broadcast(DOUBLES, weight);
        for (int i = 0; i < vectors; i++) {
            long at = (long) i * BYTES;
            DoubleVector v = load(a, first + at);
            DoubleVector product = v.mul(w);
            DoubleVector before = load(high, at);
            DoubleVector sum = before.add(product);
            DoubleVector added = sum.sub(before);
            DoubleVector error =
                    before.sub(sum.sub(added)).add(product.sub(added)).add(v.fma(w, product.neg()));
            sum.intoMemorySegment(high, at, NATIVE);
            load(low, at).add(error).intoMemorySegment(low, at, NATIVE);
        }
    }

    /** Overwrites one vector of compensated sums. */
    static void dotPrecisely(
            MemorySegment a, long first, int vectors, MemorySegment x, MemorySegment high, MemorySegment low) {
        DoubleVector sum = DoubleVector.zero(DOUBLES);
        DoubleVector errors = sum;
        for (int i = 0; i < vectors; i++) {
            DoubleVector v = load(a, first + (long) i * BYTES);
            DoubleVector w = load(x, (long) i * BYTES);
            DoubleVector product = v.mul(w);
            DoubleVector before = sum;
            sum = before.add(product);
            DoubleVector added = sum.sub(before);
            errors = errors.add(
                    before.sub(sum.sub(added)).add(product.sub(added)).add(v.fma(w, product.neg())));
        }
        sum.intoMemorySegment(high, 0, NATIVE);
        errors.intoMemorySegment(low, 0, NATIVE);
    }

    /** In a fixed order, where {@code reduceLanes} would change its order with the JIT's tier. */
    static double sumOfLanes(double[] lanes) {
        double sum = 0;
        for (double lane : lanes) {
            sum += lane;
        }
        return sum;
    }

    private static DoubleVector load(MemorySegment segment, long offset) {
        return DoubleVector.fromMemorySegment(DOUBLES, segment, offset, NATIVE);
    }
}
