package org.randnla.hierarchical;

import org.randnla.Matrix;

/** A factored matrix in its tree's order. */
interface DirectSolver {
    /** Overwrites the column-major B with A⁻¹B, or with A⁻*B. */
    void solveInPlace(boolean adjoint, Matrix b);

    LogDeterminant determinant();
}
