package org.randnla.support.krylov;

import org.randnla.Matrix;

/** A method that improves a few Ritz vectors step by step. */
public interface EigenIteration {
    /**
     * Takes one product with a block. Returns the largest residual norm of the wanted Ritz pairs, relative to ‖A‖, or
     * infinity if this step did not compute them.
     */
    double step();

    /** The lower bound on ‖A‖ from the Ritz values so far. */
    double norm();

    /** Overwrites the block with the wanted vectors. */
    void vectorsInto(Matrix u);
}
