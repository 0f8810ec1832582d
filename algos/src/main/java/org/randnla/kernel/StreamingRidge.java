package org.randnla.kernel;

import static org.randnla.ElementType.FLOAT64;

import java.lang.foreign.Arena;
import org.randnla.Blas;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Dense;
import org.randnla.support.RunContext;

/**
 * The problem min ‖ZW − Y‖² + μ‖W‖², whose rows arrive in batches. It keeps a square T with T*T = Z*Z + μI, by
 * {@link SortedQr} in float64, and never forms Z*Z.
 */
final class StreamingRidge {
    private final Matrix t;
    private final Matrix rhs;

    StreamingRidge(int features, int outputs, double shift, Arena arena) {
        t = Matrix.identity(FLOAT64, features, features, arena);
        Blas.scale(Math.sqrt(shift), t);
        rhs = Matrix.zeros(FLOAT64, features, outputs, arena);
    }

    void add(Matrix z, Matrix y, RunContext context) {
        int batch = BasisExpansion.batchFor(t.rows());
        for (long first = 0; first < z.rows(); first += batch) {
            context.advance((double) first / z.rows());
            int count = (int) Math.min(batch, z.rows() - first);
            try (Scratch scratch = Scratch.open()) {
                SortedQr qr = new SortedQr(stack(t, z.rowBlock((int) first, count), scratch), scratch);
                rhs.copyFrom(qr.project(stack(rhs, y.rowBlock((int) first, count), scratch), scratch));
                t.copyFrom(qr.squareFactor(scratch));
            }
        }
    }

    private static Matrix stack(Matrix top, Matrix bottom, Arena arena) {
        Matrix both = Dense.zeroPadded(top, top.rows() + bottom.rows(), top.columns(), arena);
        both.rowBlock(top.rows(), bottom.rows()).copyFrom(bottom);
        return both;
    }

    /** W. */
    Matrix solve(Arena arena) {
        try (Scratch scratch = Scratch.open()) {
            return new SortedQr(t, scratch).solve(rhs, arena);
        }
    }

    /** (Z*Z + μI)⁻¹B. */
    Matrix solveNormal(Matrix b, Arena arena) {
        try (Scratch scratch = Scratch.open()) {
            return new SortedQr(t, scratch).solveNormal(b, arena);
        }
    }
}
