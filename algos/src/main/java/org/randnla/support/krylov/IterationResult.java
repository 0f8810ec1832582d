package org.randnla.support.krylov;

import org.randnla.Matrix;

/** An X with AX ≈ B and its residuals, in the scale of the caller's B. */
public final class IterationResult {
    public final Matrix x;

    /** ‖b − Ax‖ for each column. */
    public final double[] residualNorms;

    /** The largest ‖b − Ax‖/‖b‖ among the columns. */
    public final double relativeResidual;

    /** As {@link Convergence#history}. */
    public final double[] history;

    IterationResult(Matrix x, double[] residualNorms, double relativeResidual, double[] history) {
        this.x = x;
        this.residualNorms = residualNorms;
        this.relativeResidual = relativeResidual;
        this.history = history;
    }

    public int iterations() {
        return history.length - 1;
    }
}
