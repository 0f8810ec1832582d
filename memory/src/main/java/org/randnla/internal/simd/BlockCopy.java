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

    /** Fills {@code to}, which is unconfined scratch, from the block of A that starts at this row and column. */
    public void copy(StridedStorage a, long row, int column, StridedStorage to) {
        if (to.rows() == 0 || to.columns() == 0) {
            return;
        }
        StridedStorage from = a.block(row, column, to.rows(), to.columns());
        if (hasVectorRows(from, to)) {
            VectorBlockCopy.copyRows(from, shifts, scales, column * step, step, to);
        } else if (hasVectorRows(from.transpose(), to.transpose())) {
            copyColumns(from.transpose(), column, to.transpose());
        } else {
            long address = to.checkedAddress();
            int bytes = to.scalars().scalarBytes();
            for (int j = 0; j < to.columns(); j++, address += to.columnStep() * bytes) {
                int at = (column + j) * step;
                copyColumn(
                        from,
                        j,
                        shifts[at],
                        scales[at],
                        address,
                        to.rowStep() * bytes,
                        to.scalars().single());
            }
        }
    }

    private static boolean hasVectorRows(StridedStorage from, StridedStorage to) {
        return BlockProduct.AVAILABLE && from.columnStep() == 1 && to.columnStep() == 1 && to.columns() >= LANES;
    }

    /** The columns come as the rows of the transposes. */
    private void copyColumns(StridedStorage from, int first, StridedStorage to) {
        if (step == 0) {
            VectorBlockCopy.copyRows(from, shifts, scales, 0, 0, to);
            return;
        }
        double[] shift = new double[LANES];
        double[] scale = new double[LANES];
        for (int j = 0; j < to.rows(); j++) {
            Arrays.fill(shift, shifts[first + j]);
            Arrays.fill(scale, scales[first + j]);
            VectorBlockCopy.copyRows(
                    from.block(j, 0, 1, to.columns()), shift, scale, 0, 0, to.block(j, 0, 1, to.columns()));
        }
    }

    private static void copyColumn(
            StridedStorage x, int column, double shift, double scale, long to, long toStep, boolean single) {
        Scalars source = x.scalars();
        long from = x.at(0, column);
        long fromStep = x.rowStep();
        int count = (int) x.rows();
        if (fromStep == 1) {
            // The JIT checks consecutive entries once for the whole loop.
            for (int i = 0; i < count; i++, to += toStep) {
                AddressSpace.set(to, single, (source.get(from + i) - shift) * scale);
            }
        } else {
            for (int i = 0; i < count; i++, from += fromStep, to += toStep) {
                AddressSpace.set(to, single, (source.get(from) - shift) * scale);
            }
        }
    }
}
