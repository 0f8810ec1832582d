package org.randnla.internal.simd;

import java.util.Arrays;

/**
 * Copies blocks of a real matrix to scratch, in any layout and precision, and on the way turns an entry x of column j into
 * (x − shiftⱼ)·scaleⱼ, computed in float64.
 */
public final class BlockCopy {
    private static final int LANES = KernelChoice.BEST.vectorBits() / Double.SIZE;

    /** Changes no entry. */
    public static final BlockCopy PLAIN = scaling(1);

    /** The columns that are transposed together, so that several streams of reads are in flight. */
    private static final int GROUP = 4;

    private final double[] shifts;
    private final double[] scales;

    /** 1, or 0 if all columns are treated alike. */
    private final int step;

    private BlockCopy(double[] shifts, double[] scales, int step) {
        this.shifts = shifts;
        this.scales = scales;
        this.step = step;
    }

    /** With a shift and a scale for each column. */
    public static BlockCopy of(double[] shifts, double[] scales) {
        return new BlockCopy(shifts, scales, 1);
    }

    /** With no shift, and one scale for all columns. */
    public static BlockCopy scaling(double scale) {
        double[] scales = new double[Math.max(1, LANES)];
        Arrays.fill(scales, scale);
        return new BlockCopy(new double[scales.length], scales, 0);
    }

    /** Fills {@code to}, which is unclosable and apart from A, from the block of A that starts at this row and column. */
    public void copy(StridedStorage a, long row, int column, StridedStorage to) {
        if (to.scalars().data().isReadOnly()) {
            throw new IllegalArgumentException("the output is read-only");
        }
        if (to.rows() == 0 || to.columns() == 0) {
            return;
        }
        StridedStorage from = a.block(row, column, to.rows(), to.columns());
        if (hasVectorRows(from, to)) {
            VectorBlockCopy.copyRows(from, shifts, scales, column * step, step, to);
        } else if (hasVectorRows(from.transpose(), to.transpose()) && step == 0) {
            VectorBlockCopy.copyRows(from.transpose(), shifts, scales, 0, 0, to.transpose());
        } else if (hasVectorRows(from.transpose(), to.transpose())) {
            VectorBlockCopy.copyColumns(from, shifts, scales, column, to);
        } else if (step == 0 && to.columns() > to.rows() && (from.rowStep() != 1 || to.rows() < 2 * GROUP)) {
            copyScalars(from.transpose(), 0, to.transpose());
        } else {
            copyScalars(from, column, to);
        }
    }

    private static boolean hasVectorRows(StridedStorage from, StridedStorage to) {
        return BlockProduct.AVAILABLE && from.columnStep() == 1 && to.columnStep() == 1 && to.columns() >= LANES;
    }

    private void copyScalars(StridedStorage from, int first, StridedStorage to) {
        long address = to.checkedAddress();
        boolean single = to.scalars().single();
        long rowStep = to.rowStep() * to.scalars().scalarBytes();
        long columnStep = to.columnStep() * to.scalars().scalarBytes();
        int j = 0;
        for (; from.rowStep() == 1 && to.columnStep() == 1 && j <= to.columns() - GROUP; j += GROUP) {
            transposeGroup(from, j, (first + j) * step, address + j * columnStep, rowStep, single);
        }
        for (; j < to.columns(); j++) {
            copyColumn(from, j, (first + j) * step, address + j * columnStep, rowStep, single);
        }
    }

    private void transposeGroup(StridedStorage x, int column, int at, long to, long toStep, boolean single) {
        Scalars source = x.scalars();
        long from0 = x.at(0, column);
        double shift0 = shifts[at];
        double scale0 = scales[at];
        long from1 = x.at(0, column + 1);
        double shift1 = shifts[at + step];
        double scale1 = scales[at + step];
        long from2 = x.at(0, column + 2);
        double shift2 = shifts[at + 2 * step];
        double scale2 = scales[at + 2 * step];
        long from3 = x.at(0, column + 3);
        double shift3 = shifts[at + 3 * step];
        double scale3 = scales[at + 3 * step];
        int count = (int) x.rows();
        for (int i = 0; i < count; i++, to += toStep) {
            AddressSpace.set(to, 0, single, (source.get(from0 + i) - shift0) * scale0);
            AddressSpace.set(to, 1, single, (source.get(from1 + i) - shift1) * scale1);
            AddressSpace.set(to, 2, single, (source.get(from2 + i) - shift2) * scale2);
            AddressSpace.set(to, 3, single, (source.get(from3 + i) - shift3) * scale3);
        }
    }

    private void copyColumn(StridedStorage x, int column, int at, long to, long toStep, boolean single) {
        Scalars source = x.scalars();
        double shift = shifts[at];
        double scale = scales[at];
        long from = x.at(0, column);
        long fromStep = x.rowStep();
        for (int i = (int) x.rows(); i > 0; i--, from += fromStep, to += toStep) {
            AddressSpace.set(to, 0, single, (source.get(from) - shift) * scale);
        }
    }
}
