package org.randnla.kernel;

import java.lang.foreign.Arena;
import org.randnla.ElementType;
import org.randnla.Matrix;

/** A map z from points to features, for which ⟨z(x), z(y)⟩ is close to a kernel. */
public interface FeatureMap {
    /** The type of the points and of their features. */
    ElementType type();

    /** The columns of a matrix of points. */
    int inputs();

    /** The number of features. */
    int features();

    /**
     * The features of each row, as the rows of a new column-major matrix.
     *
     * @throws IllegalArgumentException if the points do not fit, or hold NaN or infinity
     */
    Matrix transform(Matrix points, Arena arena);
}
