package org.randnla.hierarchical;

import org.randnla.Matrix;

/**
 * A node's blocks of the block diagonal U, V and D in one level of the telescoping factorization A = U·Ã·V* + D, where
 * Ã is the smaller matrix of the level above.
 */
record NodeFactors<B extends ShortBasis>(B u, B v, Matrix d) {
    NodeFactors<B> adjoint() {
        return new NodeFactors<>(v, u, d.adjoint());
    }
}
