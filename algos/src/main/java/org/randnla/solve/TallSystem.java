package org.randnla.solve;

import org.randnla.Blas;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.matrix.LeastSquaresGradient;
import org.randnla.support.leastsquares.FactoredSketch;
import org.randnla.support.operator.Operators;

/**
 * The tall matrix [T; δI] behind a least-squares problem. T is A, or A* if A is wide, and δ² is the ridge.
 *
 * @param damping δ
 */
record TallSystem(LinearOperator t, double damping) {
    int ridgeRows() {
        return FactoredSketch.ridgeRows(t.columns(), damping);
    }

    /** T*T + δ², for blocks like {@code workspace}, which has T's rows. */
    LinearOperator normalEquations(Matrix workspace) {
        return Operators.hermitian(t.type(), t.columns(), (x, image) -> {
            workspace.clear();
            LeastSquaresGradient.compute(t, x, workspace, image);
            Blas.add(damping * damping, x, -1, image);
        });
    }
}
