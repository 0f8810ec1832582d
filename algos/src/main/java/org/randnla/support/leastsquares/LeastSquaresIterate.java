package org.randnla.support.leastsquares;

import org.randnla.LinearOperator;
import org.randnla.Matrix;

/** An approximate least-squares solution that can be measured, and corrected through the normal equations. */
public interface LeastSquaresIterate {
    /** What one pass over A tells, for each column. */
    final class Measure {
        final double[] residualNorms;

        /** Relative to the norm of the scaled matrix. */
        final double[] backwardErrors;

        /** The sizes of the numbers whose rounding limits the next correction. */
        final double[] sizes;

        public Measure(double[] residualNorms, double[] backwardErrors, double[] sizes) {
            this.residualNorms = residualNorms;
            this.backwardErrors = backwardErrors;
            this.sizes = sizes;
        }
    }

    /** The current X. */
    Matrix x();

    /** Whether X is the solution of least norm of a wide system. */
    default boolean isWide() {
        return false;
    }

    /** Computes the residual of the current X. */
    Measure measure();

    /** The columns of M that the correction in this round should use. */
    LinearOperator preconditioner(int round, double reduction);

    /** What the normal equations must be solved for, before M* is applied, as of the last measure. */
    Matrix defect();

    /** Makes the defect more precise than rounding usually allows, if it can. */
    default void sharpenDefect() {}

    /** Takes their solution, after M is applied. */
    void correct(Matrix solution);
}
