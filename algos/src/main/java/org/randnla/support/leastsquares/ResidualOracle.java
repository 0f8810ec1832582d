package org.randnla.support.leastsquares;

import org.randnla.Matrix;

/** The passes over a tall T and its right-hand sides B that measure a least-squares solution. */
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
