package org.randnla.internal.simd;

import java.util.Arrays;

/** The loops of clique sampling in plain Java. */
final class ScalarCliqueKernels implements CliqueKernels {
    /** Adding and subtracting this rounds to an integer. */
    static final double ROUNDING_SHIFT = 0x1p52;

    /** Up to this length, counting the smaller keys beats a sort, whose branches are mispredicted. */
    private static final int MAX_RANK_SORT_LENGTH = 16;

    @Override
    public void sort(long[] keys, int count, long[] sorted) {
        if (count > MAX_RANK_SORT_LENGTH) {
            System.arraycopy(keys, 0, sorted, 0, count);
            Arrays.sort(sorted, 0, count);
            return;
        }
        for (int i = 0; i < count; i++) {
            long key = keys[i];
            int smaller = 0;
            for (int j = 0; j < count; j++) {
                smaller += keys[j] < key ? 1 : 0;
            }
            sorted[smaller] = key;
        }
    }

    @Override
    public void prefixSums(double[] weights, int count, double scale, double[] sums) {
        double sum = 0;
        for (int i = 0; i < count; i++) {
            sum += (weights[i] * scale + ROUNDING_SHIFT) - ROUNDING_SHIFT;
            sums[i] = sum;
        }
    }

    @Override
    public void search(double[] sums, int count, double[] targets, int targetCount, int[] indices) {
        for (int t = 0; t < targetCount; t++) {
            indices[t] = bisect(sums, count, targets[t], 1);
        }
    }

    /** Bisects until the answer lies among {@code width} indices, and returns the first of them. */
    static int bisect(double[] sums, int count, double target, int width) {
        int first = 0;
        for (int length = count; length > width; length -= length / 2) {
            // The sign of the difference stands in for a branch that would be mispredicted half the time.
            long above = Double.doubleToRawLongBits(target - sums[first + length / 2 - 1]) >> 63;
            first += length / 2 & ~(int) above;
        }
        return first;
    }
}
