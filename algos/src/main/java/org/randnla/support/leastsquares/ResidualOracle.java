package org.randnla.support.leastsquares;

import org.randnla.Matrix;

/**
 * The residual and the gradient of min ‖TX − B‖ for a tall T, by one pass over T, whether it is in memory or
 * distributed.
 */
public interface ResidualOracle {
    /** Overwrites G with T*R for R = B − TX, and returns the norms of R's columns. */
    double[] gradient(Matrix x, Matrix g);

    /** Overwrites G likewise, in twice the precision, and returns true; or returns false where that costs too much. */
    default boolean preciseGradient(Matrix x, Matrix g) {
        return false;
    }

    /** The norm of a column of B. */
    double rhsNorm(int column);
}
