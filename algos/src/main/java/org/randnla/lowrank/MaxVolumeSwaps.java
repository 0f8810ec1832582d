package org.randnla.lowrank;

import org.randnla.Blas;
import org.randnla.Matrix;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Dense;

/**
 * Keeps interpolation coefficients small, as Gu and Eisenstat's strong rank-revealing QR does. Swapping chosen column i
 * for column j multiplies the volume that the chosen ones span by at least |zᵢⱼ|, so the swaps terminate.
 */
final class MaxVolumeSwaps {
    private static final double MAX_COEFFICIENT = 2;

    private MaxVolumeSwaps() {}

    /** Swaps columns, updating Z and the indices, until no entry exceeds 2. Returns whether there was a swap. */
    static boolean boundCoefficients(Matrix z, int[] indices) {
        boolean changed = false;
        for (int[] at = largestEntry(z); at.length > 0; at = largestEntry(z)) {
            Checks.notInterrupted();
            pivot(z, at[0], at[1]);
            indices[at[0]] = at[1];
            changed = true;
        }
        return changed;
    }

    private static int[] largestEntry(Matrix z) {
        int[] at = {};
        double largest = MAX_COEFFICIENT;
        double[] norms = Columns.norms(z);
        for (int j = 0; j < z.columns(); j++) {
            for (int i = 0; i < z.rows() && norms[j] > largest; i++) {
                if (Dense.magnitude(z, i, j) > largest) {
                    largest = Dense.magnitude(z, i, j);
                    at = new int[] {i, j};
                }
            }
        }
        return at;
    }

    /** A step of Gauss–Jordan elimination, which makes column j the i-th unit vector. */
    private static void pivot(Matrix z, int i, int j) {
        try (Scratch scratch = Scratch.open()) {
            double magnitude = Dense.magnitude(z, i, j);
            Matrix row = z.rowBlock(i, 1).toDense(scratch);
            Dense.scale(z.getReal(i, j) / magnitude / magnitude, -z.getImaginary(i, j) / magnitude / magnitude, row);
            Blas.gemm(-1, z.columnBlock(j, 1).toDense(scratch), row, 1, z);
            z.rowBlock(i, 1).copyFrom(row);
            z.columnBlock(j, 1).clear();
            z.set(i, j, 1);
        }
    }
}
