package org.randnla.estimate;

import org.randnla.Blas;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.random.RandomStream;
import org.randnla.support.RunContext;

/**
 * How far rounding the entries of A can move a Rayleigh quotient u*Au. That is about ε|u|ᵀ|A||u|, which is far less than
 * ε‖A‖ if u avoids the heavy rows.
 */
final class RoundingErrors {
    /** The estimate is a sum over the draws, so it is a few times too large, and seldom too small. */
    private static final int DRAWS = 4;

    private RoundingErrors() {}

    /**
     * For each column u, from products alone: a Gaussian diagonal G undoes the cancellation in Au, so that |AGu| is of the
     * size of |A||u|.
     */
    static double[] of(LinearOperator a, Matrix u, double epsilon, RunContext context) {
        double[] errors = new double[u.columns()];
        RandomStream stream = context.stream("rounding");
        for (int draw = 0; draw < DRAWS; draw++) {
            try (Scratch scratch = Scratch.open()) {
                Matrix g = stream.child(draw).gaussian(u.type(), u.rows(), 1, scratch);
                Matrix mixed = u.toDense(scratch);
                Dense.scaleRows(g, mixed);
                addAbsoluteDots(epsilon, u, a.times(mixed, scratch), errors);
            }
        }
        return errors;
    }

    /** |u|ᵀ|(A − A*)u| for each column u, since a heavy row hides any asymmetry of the others from a test in norm. */
    static double[] ofAsymmetry(Matrix a, Matrix u) {
        double[] errors = new double[u.columns()];
        try (Scratch scratch = Scratch.open()) {
            Matrix difference = a.times(u, scratch);
            Blas.gemm(-1, a.adjoint(), u, 1, difference);
            addAbsoluteDots(1, u, difference, errors);
        }
        return errors;
    }

    private static void addAbsoluteDots(double factor, Matrix x, Matrix y, double[] sums) {
        for (int j = 0; j < sums.length; j++) {
            for (int i = 0; i < x.rows(); i++) {
                sums[j] += factor * Dense.magnitude(x, i, j) * Dense.magnitude(y, i, j);
            }
        }
    }
}
