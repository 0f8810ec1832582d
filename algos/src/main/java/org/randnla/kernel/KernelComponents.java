package org.randnla.kernel;

import java.lang.foreign.Arena;
import java.util.Arrays;
import org.randnla.Matrix;

/**
 * Principal components in a kernel's feature space. It lives in the arena of the call that made it. Components from a
 * {@link KernelPcaStream} also need the arena of its feature map.
 */
public final class KernelComponents {
    private final BasisExpansion expansion;
    private final double[] values;
    private final long count;
    private final double trace;
    private final double roundingFloor;

    KernelComponents(BasisExpansion expansion, double[] values, long count, double trace, double roundingFloor) {
        this.roundingFloor = roundingFloor;
        this.expansion = expansion;
        this.values = values;
        this.count = count;
        this.trace = trace;
    }

    /** The number of components k, as it was asked for. */
    public int rank() {
        return values.length;
    }

    /**
     * The k leading eigenvalues of the centred kernel matrix, in descending order, as a new array. With landmarks or
     * features, they are those of the approximate kernel matrix.
     */
    public double[] eigenvalues() {
        return values.clone();
    }

    /**
     * The size below which rounding hides an eigenvalue. One at or below it, which may be given as 0, has no correct
     * digits, and nor have its scores. The others are accurate relative to themselves, the more so the further above it.
     */
    public double roundingFloor() {
        return roundingFloor;
    }

    /** The variance along each component, with the divisor n − 1, as a new array. */
    public double[] variances() {
        return Arrays.stream(values)
                .map(value -> value / (double) Math.max(1, count - 1))
                .toArray();
    }

    /**
     * The fraction of the total variance that the components leave out. With landmarks or features, the total is the
     * variance of those features, not that of the kernel.
     */
    public double relativeError() {
        return trace > 0 ? Math.clamp(1 - Arrays.stream(values).sum() / trace, 0, 1) : 0;
    }

    /**
     * The principal component scores of any points, centred by the mean of the training points. They are processed in
     * batches.
     *
     * @param points one in each row, with the type and dimension of the training points
     * @return a new column-major matrix in {@code arena}, with a row for each point and k columns
     * @throws IllegalArgumentException if the points have another type or dimension, or hold NaN or infinity
     * @throws org.randnla.NumericalException if a score overflows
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
