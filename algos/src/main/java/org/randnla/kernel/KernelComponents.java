package org.randnla.kernel;

import java.lang.foreign.Arena;
import java.util.Arrays;
import org.randnla.Matrix;

/** Principal components in a kernel's feature space. It lives in the arena of the call that made it. */
public final class KernelComponents {
    private final Expansion expansion;
    private final double[] values;
    private final long count;
    private final double trace;

    KernelComponents(Expansion expansion, double[] values, long count, double trace) {
        this.expansion = expansion;
        this.values = values;
        this.count = count;
        this.trace = trace;
    }

    /** The number of components. */
    public int rank() {
        return values.length;
    }

    /** The falling eigenvalues of the centred kernel matrix, as a new array. */
    public double[] eigenvalues() {
        return values.clone();
    }

    /** The variance along each component, with the divisor n − 1. */
    public double[] variances() {
        return Arrays.stream(values)
                .map(value -> value / (double) Math.max(1, count - 1))
                .toArray();
    }

    /** The share of the total variance that they leave out. With landmarks or features, it is of the variance in those. */
    public double relativeError() {
        return trace > 0 ? Math.clamp(1 - Arrays.stream(values).sum() / trace, 0, 1) : 0;
    }

    /**
     * The scores of any points, given or new, centred by the mean of the given ones. They go through in batches.
     *
     * @throws IllegalArgumentException if the points do not fit, or hold NaN or infinity
     */
    public Matrix transform(Matrix points, Arena arena) {
        return expansion.at(points, arena);
    }

    /** The rank and the error. */
    @Override
    public String toString() {
        return rank() + " kernel components of " + count + " points, relative error " + (float) relativeError();
    }
}
