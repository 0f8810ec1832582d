package org.randnla.support.krylov;

import org.randnla.Matrix;

/** A method that improves a few Ritz vectors step by step. */
public interface EigenIteration {
    /** Takes one product with a block. Returns the largest wanted residual over ‖A‖, or infinity if it did not look. */
    double step();

    /** The bound on ‖A‖ from below that the steps have found. */
    double norm();

    /** Overwrites the block with the wanted vectors. */
    void vectorsInto(Matrix u);
}
