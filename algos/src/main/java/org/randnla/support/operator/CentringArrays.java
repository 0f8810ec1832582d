package org.randnla.support.operator;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * A {@link Centring} of real data on the heap, in the form that is broadcast and saved. The arrays have an entry for each
 * column, and are not copied. It is no record, since Spark's Kryo cannot serialize one.
 */
public final class CentringArrays implements Serializable {
    private static final long serialVersionUID = 1;

    private final double[] offsets;
    private final double[] shifts;
    private final double[] divisors;

    public CentringArrays(double[] offsets, double[] shifts, double[] divisors) {
        this.offsets = offsets;
        this.shifts = shifts;
        this.divisors = divisors;
    }

    /** With zero shifts, and D = I. */
    public static CentringArrays ofOffsets(double[] offsets) {
        double[] ones = new double[offsets.length];
        Arrays.fill(ones, 1);
        return new CentringArrays(offsets, new double[offsets.length], ones);
    }

    /** The part of each mean that is subtracted from the entries, which is 0 for most columns. */
    public double[] offsets() {
        return offsets;
    }

    /** The part of each mean that is subtracted from products. */
    public double[] shifts() {
        return shifts;
    }

    /** The diagonal of D as a new array, with 1 for a constant column. */
    public double[] scales() {
        return Centring.scalesOf(divisors);
    }

    /** What the columns are divided by: the scales, but infinity for a column that varies only by rounding. */
    public double[] divisors() {
        return divisors;
    }

    /** μ, as a new array. */
    public double[] means() {
        return IntStream.range(0, offsets.length)
                .mapToDouble(j -> offsets[j] + shifts[j])
                .toArray();
    }
}
