package org.randnla.kernel;

import java.lang.foreign.Arena;
import org.randnla.ElementType;
import org.randnla.Matrix;

/**
 * A map z from points to features, for which ⟨z(x), z(y)⟩ approximates a kernel. {@link RandomFeatures} and
 * {@link KernelNystrom} make one, which is valid while its arena is open.
 */
public interface FeatureMap {
    /** The type of the points and of their features. */
    ElementType type();

    /** The dimension of a point, which is the number of columns that {@link #transform} takes. */
    int inputs();

    /** The number of features. */
    int features();

    /**
     * Maps points to their features.
     *
     * @param points one in each row, of this {@link #type} and with {@link #inputs} columns; there may be no rows
     * @return a new column-major matrix in {@code arena}, with a row for each point and {@link #features} columns
     * @throws IllegalArgumentException if the points have another type or dimension, hold NaN or infinity, or overflow
     *     the kernel
     */
    Matrix transform(Matrix points, Arena arena);
}
