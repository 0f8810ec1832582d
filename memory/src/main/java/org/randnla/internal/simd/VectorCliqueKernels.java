package org.randnla.internal.simd;

import java.util.stream.IntStream;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorShuffle;
import jdk.incubator.vector.VectorSpecies;

/**
 * The loops of clique sampling in the Vector API. Stars are short, so these run past the end and need no scalar tail.
 */
final class VectorCliqueKernels implements CliqueKernels {
    private static final VectorSpecies<Double> DOUBLES =
            DoubleVector.SPECIES_PREFERRED.length() > 8 ? DoubleVector.SPECIES_512 : DoubleVector.SPECIES_PREFERRED;
    private static final VectorSpecies<Long> LONGS = DOUBLES.withLanes(long.class);
    private static final int LANES = DOUBLES.length();

    // Lane i of a vector moved up by one, two and four lanes, and the factors that clear what wrapped around.
    private static final VectorShuffle<Double> UP_1 = up(1);
    private static final VectorShuffle<Double> UP_2 = up(2);
    private static final VectorShuffle<Double> UP_4 = up(4);
    private static final DoubleVector FROM_1 = onesFrom(1);
    private static final DoubleVector FROM_2 = onesFrom(2);
    private static final DoubleVector FROM_4 = onesFrom(4);
    private static final VectorShuffle<Double> LAST = VectorShuffle.fromOp(DOUBLES, _ -> LANES - 1);

    // The lengths at which the vector forms are faster, from CliqueBenchmark. Sorting by rank is quadratic, so it has
    // an
    // upper limit too. The search is faster at every length.
    private static final int MIN_SORT_LENGTH = 6;
    private static final int MAX_SORT_LENGTH = 10 * LANES;
    private static final int MIN_PREFIX_SUM_LENGTH = 16;

    /** Whether other lengths go to the scalar twin. */
    private final boolean onlyWhereFaster;

    private VectorCliqueKernels(boolean onlyWhereFaster) {
        this.onlyWhereFaster = onlyWhereFaster;
    }

    /** Returns the interface, so that verifying the caller does not load this class. */
    static CliqueKernels create(boolean onlyWhereFaster) {
        return new VectorCliqueKernels(onlyWhereFaster);
    }

    private static VectorShuffle<Double> up(int lanes) {
        return VectorShuffle.fromOp(DOUBLES, lane -> (lane - lanes) & (LANES - 1));
    }

    private static DoubleVector onesFrom(int first) {
        return DoubleVector.fromArray(
                DOUBLES,
                IntStream.range(0, LANES)
                        .mapToDouble(lane -> lane < first ? 0 : 1)
                        .toArray(),
                0);
    }

    @Override
    public void sort(long[] keys, int count, long[] sorted) {
        if (onlyWhereFaster && (count < MIN_SORT_LENGTH || count > MAX_SORT_LENGTH)) {
            SCALAR.sort(keys, count, sorted);
            return;
        }
        LongVector.broadcast(LONGS, Long.MAX_VALUE).intoArray(keys, count);
        for (int i = 0; i < count; i++) {
            long key = keys[i];
            sorted[countBelow(keys, count, key)] = key;
        }
    }

    private static int countBelow(long[] keys, int count, long key) {
        int smaller = 0;
        for (int j = 0; j < count; j += LANES) {
            smaller += LongVector.fromArray(LONGS, keys, j).lt(key).trueCount();
        }
        return smaller;
    }

    @Override
    public void prefixSums(double[] weights, int count, double scale, double[] sums) {
        if (onlyWhereFaster && count < MIN_PREFIX_SUM_LENGTH) {
            SCALAR.prefixSums(weights, count, scale, sums);
            return;
        }
        DoubleVector carry = DoubleVector.zero(DOUBLES);
        // What lies past the end must be finite, since a factor of zero would not clear it otherwise.
        carry.intoArray(weights, count);
        for (int i = 0; i < count; i += LANES) {
            DoubleVector v = load(weights, i)
                    .mul(scale)
                    .add(ScalarCliqueKernels.ROUNDING_SHIFT)
                    .sub(ScalarCliqueKernels.ROUNDING_SHIFT);
            v = v.add(v.rearrange(UP_1).mul(FROM_1));
            v = v.add(v.rearrange(UP_2).mul(FROM_2));
            v = v.add(v.rearrange(UP_4).mul(FROM_4)).add(carry);
            v.intoArray(sums, i);
            carry = v.rearrange(LAST);
        }
    }

    /** Bisects down to two vectors, and counts in those. */
    @Override
    public void search(double[] sums, int count, double[] targets, int targetCount, int[] indices) {
        DoubleVector beyond = DoubleVector.broadcast(DOUBLES, Double.POSITIVE_INFINITY);
        beyond.intoArray(sums, count);
        beyond.intoArray(sums, count + LANES);
        for (int t = 0; t < targetCount; t++) {
            double target = targets[t];
            int first = ScalarCliqueKernels.bisect(sums, count, target, 2 * LANES);
            int passed = load(sums, first).compare(VectorOperators.LE, target).trueCount()
                    + load(sums, first + LANES)
                            .compare(VectorOperators.LE, target)
                            .trueCount();
            indices[t] = Math.min(first + passed, count - 1);
        }
    }

    private static DoubleVector load(double[] array, int index) {
        return DoubleVector.fromArray(DOUBLES, array, index);
    }
}
