package org.randnla.hierarchical;

import java.util.Locale;
import org.randnla.Blas;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NumericalException;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Columns;
import org.randnla.support.operator.TwoSidedScaling;

/**
 * Estimates the error of a solution x of an equilibrated matrix RAC. That error is small relative to y = C⁻¹x, but if y
 * is large only where C is small, it may be all of x.
 *
 * @param sensitivity the typical norm of the error in x, for a y of norm 1
 */
record SolutionCheck(TwoSidedScaling scaling, double sensitivity) {
    static final SolutionCheck NONE = new SolutionCheck(TwoSidedScaling.NONE, 0);

    private static final double MAX_ERROR = 0.1;

    /** Takes the error of RAC, of this Frobenius norm, for a Gaussian matrix, whose effect one Gaussian vector shows. */
    static SolutionCheck of(TwoSidedScaling scaling, LinearOperator scaledInverse, double error, Matrix gaussian) {
        try (Scratch scratch = Scratch.open()) {
            Matrix effect = scaledInverse.times(gaussian, scratch);
            Blas.scale(error / gaussian.rows(), effect);
            scaling.toUnknowns(effect);
            return new SolutionCheck(scaling, effect.frobeniusNorm());
        }
    }

    void require(Matrix x) {
        if (sensitivity == 0) {
            return;
        }
        try (Scratch scratch = Scratch.open()) {
            Matrix y = x.toDense(scratch);
            scaling.toScaledUnknowns(y);
            double[] norms = Columns.norms(x);
            double[] scaledNorms = Columns.norms(y);
            for (int j = 0; j < norms.length; j++) {
                double error = sensitivity * scaledNorms[j];
                if (error > MAX_ERROR * norms[j]) {
                    throw new NumericalException(String.format(
                            Locale.ROOT,
                            "column %d of the solution has an estimated relative error of %.1e, above the limit of %.1e,"
                                    + " since some unknowns hardly affect b; compress to a smaller tolerance%s, or rescale"
                                    + " the unknowns so that they have like effects",
                            j,
                            error / norms[j],
                            MAX_ERROR,
                            x.type().isSingle() ? " in double precision" : ""));
                }
            }
        }
    }
}
