package org.randnla.internal.matrix;

import static org.randnla.ElementType.FLOAT64;

import org.randnla.Blas;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.SparseMatrix;
import org.randnla.StoredMatrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.simd.CompensatedSums;
import org.randnla.internal.simd.FusedResidual;
import org.randnla.internal.simd.KernelChoice;
import org.randnla.internal.simd.PreciseGradient;

/** The residual of a least-squares problem and its image under the adjoint. */
public final class LeastSquaresGradient {
    /** Below this many entries A stays in the cache between two products, and BLAS is as fast. */
    private static final long FUSED_ENTRIES = 1 << 21;

    private LeastSquaresGradient() {}

    /** Overwrites the column-major B with R = B − AX, and the column-major G with A*R. */
    public static void compute(LinearOperator a, Matrix x, Matrix b, Matrix g) {
        if (a instanceof Matrix dense) {
            if (x.columns() == 1
                    && a.type() == FLOAT64
                    && dense.storedEntries() >= FUSED_ENTRIES
                    && KernelChoice.BEST.vectorBits() > 0) {
                FusedResidual.run(Dense.entries(dense), x.segment(), b.segment(), g.segment());
                return;
            }
            Blas.gemm(-1, dense, x, 1, b);
        } else {
            try (Scratch scratch = Scratch.open()) {
                Blas.add(-1, a.times(x.asReadOnly(), scratch), 1, b);
            }
        }
        a.applyAdjoint(b.asReadOnly(), g);
    }

    /**
     * Overwrites G with A*(B − AX), summed in twice the precision of float64, for a real A. It takes a pass for each
     * column.
     */
    public static void computePrecisely(StoredMatrix a, Matrix x, Matrix b, Matrix g) {
        for (int j = 0; j < x.columns(); j++) {
            if (a instanceof Matrix dense) {
                PreciseGradient.run(
                        Dense.entries(dense),
                        Dense.entries(x.columnBlock(j, 1)),
                        Dense.entries(b.columnBlock(j, 1)),
                        Dense.entries(g.columnBlock(j, 1)));
            } else {
                sumPrecisely((SparseMatrix) a, x.columnBlock(j, 1), b.columnBlock(j, 1), g.columnBlock(j, 1));
            }
        }
    }

    private static void sumPrecisely(SparseMatrix a, Matrix x, Matrix b, Matrix g) {
        try (Scratch scratch = Scratch.open()) {
            CompensatedSums residual = CompensatedSums.zeros(a.rows(), scratch);
            CompensatedSums gradient = CompensatedSums.zeros(a.columns(), scratch);
            for (int i = 0; i < a.rows(); i++) {
                residual.add(i, 1, b.get(i, 0));
            }
            a.forEach((i, j, value, _) -> residual.add(i, -value, x.get(j, 0)));
            a.forEach((i, j, value, _) -> gradient.add(j, value, residual.get(i)));
            for (int j = 0; j < a.columns(); j++) {
                g.set(j, 0, gradient.get(j));
            }
        }
    }
}
