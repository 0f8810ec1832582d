package org.randnla.solve;

import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.StoredMatrix;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.LeastSquaresGradient;
import org.randnla.support.krylov.RightHandSides;
import org.randnla.support.leastsquares.ResidualOracle;

/**
 * The residual and the gradient of a least-squares problem that is in memory.
 *
 * @param workspace a block like B, which is overwritten
 */
record InMemoryResidualOracle(LinearOperator t, RightHandSides rhs, Matrix workspace) implements ResidualOracle {
    /** Extra precision is too slow for more right-hand sides than this. */
    private static final int MAX_PRECISE_COLUMNS = 4;

    @Override
    public double[] gradient(Matrix x, Matrix g) {
        workspace.copyFrom(rhs.b());
        LeastSquaresGradient.compute(t, x, workspace, g);
        return Columns.norms(workspace);
    }

    @Override
    public boolean preciseGradient(Matrix x, Matrix g) {
        if (t instanceof StoredMatrix stored && !t.type().isComplex() && x.columns() <= MAX_PRECISE_COLUMNS) {
            LeastSquaresGradient.computePrecisely(stored, x, rhs.b(), g);
            return true;
        }
        return false;
    }

    @Override
    public double rhsNorm(int column) {
        return rhs.norm(column);
    }
}
