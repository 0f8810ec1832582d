package org.randnla.support.leastsquares;

import org.randnla.LinearOperator;
import org.randnla.Matrix;

/**
 * An approximate least-squares solution whose residuals can be measured, and which is corrected through the normal
 * equations.
 */
public interface LeastSquaresIterate {
    /** What one pass over A gives, for each right-hand side. */
    final class Residuals {
        final double[] residualNorms;

        /** For the matrix at its numerical rank, and relative to the norm of the scaled matrix. */
        final double[] backwardErrors;

        /** The same for the matrix as it is. No correction can remove what this has more. */
        final double[] totalErrors;

        /** The norm of the data, against which a correction is judged: one below ε times this is lost to rounding. */
        final double[] scales;

        public Residuals(double[] residualNorms, double[] backwardErrors, double[] totalErrors, double[] scales) {
            this.residualNorms = residualNorms;
            this.backwardErrors = backwardErrors;
            this.totalErrors = totalErrors;
            this.scales = scales;
        }
    }

    /** The current X. */
    Matrix x();

    /** Whether X is the solution of least norm of a wide system. */
    default boolean isWide() {
        return false;
    }

    /** Computes the residual of the current X. */
    Residuals measure();

    /**
     * The columns of M to use in this round of refinement, which is to reduce the error by the factor {@code
     * reduction}.
     */
    LinearOperator preconditioner(int round, double reduction);

    /**
     * The right-hand side of the normal equations for the correction, before M* is applied, as of the last {@link
     * #measure}.
     */
    Matrix normalResidual();

    /** Computes {@link #normalResidual} again in twice the precision, where that is affordable. */
    default void recomputeInExtraPrecision() {}

    /** Updates X by the solution of those equations, after M is applied. */
    void correct(Matrix solution);
}
