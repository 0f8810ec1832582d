package org.randnla.internal.simd;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE_UNALIGNED;
import static org.randnla.internal.simd.AddressSpace.ADDRESSES;
import static org.randnla.internal.simd.AddressSpace.MEMORY;
import static org.randnla.internal.simd.AddressSpace.STEPS;

import java.lang.foreign.MemorySegment;
import java.nio.ByteOrder;
import java.util.function.IntUnaryOperator;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorSpecies;
import org.randnla.internal.Scratch;

/**
 * {@link FusedResidual} for short, contiguous rows, four at a time. A row's last vector overlaps the one before, and meets
 * zeros where it does.
 */
final class VectorResidual {
    private static final VectorSpecies<Double> DOUBLES =
            VectorSpecies.of(double.class, VectorShape.forBitSize(KernelChoice.BEST.vectorBits()));
    private static final int LANES = DOUBLES.length();
    private static final int BYTES = DOUBLES.vectorByteSize();
    private static final ByteOrder NATIVE = ByteOrder.nativeOrder();
    private static final int GROUP = 4;

    /** The rows of one call of the loop, which are copied if they cannot be read in place. */
    private static final int SLAB_ROWS = 64;

    private VectorResidual() {}

    /** For whole groups of rows, adds Ax to r and then A*r to g. Returns how many rows that were. */
    static long addLeadingRows(StridedStorage a, Scalars x, Scalars r, Scalars g) {
        int n = (int) a.columns();
        int length = Math.max(n, LANES);
        int padded = BlockProduct.paddedColumns(length, false);
        long rows = a.rows() - a.rows() % GROUP;
        boolean inPlace = a.isUnclosable() && n == length;
        try (Scratch scratch = Scratch.open()) {
            // The weights, then the gradient, then a vector for each row of a group.
            Scalars work =
                    new Scalars(scratch.allocateUnconfined(2L * padded + (long) GROUP * LANES, Double.BYTES), false, 1);
            StridedStorage copy = BlockProduct.allocate(inPlace ? 0 : SLAB_ROWS, length, false, scratch);
            IntUnaryOperator position = j -> j < padded - LANES ? j : j + padded - length;
            for (int j = 0; j < n; j++) {
                work.set(position.applyAsInt(j), x.get(j));
            }
            for (long row = 0; row < rows; row += SLAB_ROWS) {
                int count = (int) Math.min(SLAB_ROWS, rows - row);
                if (!inPlace) {
                    BlockCopy.PLAIN.copy(a, row, 0, copy.block(0, 0, count, n));
                }
                StridedStorage slab = inPlace ? a.block(row, 0, count, n) : copy.block(0, 0, count, length);
                addGroups(
                        slab.checkedAddress(),
                        slab.rowStep() * Double.BYTES,
                        count,
                        length * Double.BYTES,
                        work.data().address(),
                        r.from(row).data());
            }
            for (int j = 0; j < n; j++) {
                g.set(j, g.get(j) + work.get(padded + position.applyAsInt(j)));
            }
        }
        return rows;
    }

    private static void addGroups(long a, long step, int rows, int rowBytes, long work, MemorySegment r) {
        long row = step & STEPS;
        int padded = (rowBytes + BYTES - 1) & -BYTES;
        int last = rowBytes - BYTES;
        long x = work & ADDRESSES;
        long g = (x + padded) & ADDRESSES;
        long lanes = (g + padded) & ADDRESSES;
        for (int i = 0; i < rows; i += GROUP, a += GROUP * row) {
            DoubleVector s0 = DoubleVector.zero(DOUBLES);
            DoubleVector s1 = s0;
            DoubleVector s2 = s0;
            DoubleVector s3 = s0;
            for (int j = 0; j < padded; j += BYTES) {
                long p = (a + Math.min(j, last)) & ADDRESSES;
                DoubleVector v = DoubleVector.fromMemorySegment(DOUBLES, MEMORY, x + j, NATIVE);
                s0 = DoubleVector.fromMemorySegment(DOUBLES, MEMORY, p, NATIVE).fma(v, s0);
                s1 = DoubleVector.fromMemorySegment(DOUBLES, MEMORY, p + row, NATIVE)
                        .fma(v, s1);
                s2 = DoubleVector.fromMemorySegment(DOUBLES, MEMORY, p + 2 * row, NATIVE)
                        .fma(v, s2);
                s3 = DoubleVector.fromMemorySegment(DOUBLES, MEMORY, p + 3 * row, NATIVE)
                        .fma(v, s3);
            }
            s0.intoMemorySegment(MEMORY, lanes, NATIVE);
            s1.intoMemorySegment(MEMORY, lanes + BYTES, NATIVE);
            s2.intoMemorySegment(MEMORY, lanes + 2L * BYTES, NATIVE);
            s3.intoMemorySegment(MEMORY, lanes + 3L * BYTES, NATIVE);
            double r0 = r.getAtIndex(JAVA_DOUBLE_UNALIGNED, i);
            double r1 = r.getAtIndex(JAVA_DOUBLE_UNALIGNED, i + 1);
            double r2 = r.getAtIndex(JAVA_DOUBLE_UNALIGNED, i + 2);
            double r3 = r.getAtIndex(JAVA_DOUBLE_UNALIGNED, i + 3);
            for (int lane = 0; lane < BYTES; lane += Double.BYTES) {
                r0 += MEMORY.get(JAVA_DOUBLE_UNALIGNED, lanes + lane);
                r1 += MEMORY.get(JAVA_DOUBLE_UNALIGNED, lanes + lane + BYTES);
                r2 += MEMORY.get(JAVA_DOUBLE_UNALIGNED, lanes + lane + 2L * BYTES);
                r3 += MEMORY.get(JAVA_DOUBLE_UNALIGNED, lanes + lane + 3L * BYTES);
            }
            r.setAtIndex(JAVA_DOUBLE_UNALIGNED, i, r0);
            r.setAtIndex(JAVA_DOUBLE_UNALIGNED, i + 1, r1);
            r.setAtIndex(JAVA_DOUBLE_UNALIGNED, i + 2, r2);
            r.setAtIndex(JAVA_DOUBLE_UNALIGNED, i + 3, r3);
            for (int j = 0; j < padded; j += BYTES) {
                long p = (a + Math.min(j, last)) & ADDRESSES;
                DoubleVector sum = DoubleVector.fromMemorySegment(DOUBLES, MEMORY, p, NATIVE)
                        .mul(r0);
                sum = DoubleVector.fromMemorySegment(DOUBLES, MEMORY, p + row, NATIVE)
                        .fma(DoubleVector.broadcast(DOUBLES, r1), sum);
                sum = DoubleVector.fromMemorySegment(DOUBLES, MEMORY, p + 2 * row, NATIVE)
                        .fma(DoubleVector.broadcast(DOUBLES, r2), sum);
                sum = DoubleVector.fromMemorySegment(DOUBLES, MEMORY, p + 3 * row, NATIVE)
                        .fma(DoubleVector.broadcast(DOUBLES, r3), sum);
                sum.add(DoubleVector.fromMemorySegment(DOUBLES, MEMORY, g + j, NATIVE))
                        .intoMemorySegment(MEMORY, g + j, NATIVE);
            }
        }
    }
}
