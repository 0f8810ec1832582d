package org.randnla.support.basis;

import java.util.Arrays;
import org.randnla.Blas;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Dense;

/** Changes to a few eigenvalues of an operator, as the Nyström preconditioner makes them (§17.3). */
public final class SpectralDeflation {
    private SpectralDeflation() {}

    /** The factors that reduce descending eigenvalues λ + shift, whose vectors are U, to the smallest of them. */
    public static double[] flattening(double[] values, double shift, Matrix u) {
        // Values at the level of rounding are left alone, or the leading ones would be scaled to nothing.
        double roundingLevel = 100 * Math.sqrt(u.rows()) * u.type().epsilon() * values[0];
        double smallest = Arrays.stream(values)
                .map(value -> value + shift)
                .filter(value -> value > roundingLevel)
                .min()
                .orElse(1);
        return Arrays.stream(values)
                .map(value -> Math.min(1, smallest / (value + shift)))
                .toArray();
    }

    /** Multiplies the components of x along the orthonormal U by the factors. */
    public static void stretchInPlace(Matrix u, double[] factors, Matrix x) {
        try (Scratch scratch = Scratch.open()) {
            Matrix coordinates = u.adjoint().times(x, scratch);
            Dense.scaleRows(Arrays.stream(factors).map(factor -> factor - 1).toArray(), coordinates);
            Blas.gemm(1, u, coordinates, 1, x);
        }
    }
}
