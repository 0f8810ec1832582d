package org.randnla.reference;

import java.lang.foreign.Arena;
import java.util.Arrays;
import org.randnla.Blas;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.DenseSvd;
import org.randnla.internal.matrix.Dense;

/** Karlson and Waldén's estimate of a least-squares solution's backward error, within √2 of it. */
public final class BackwardError {
    private final Matrix a;
    private final Matrix b;
    private final DenseSvd svd;

    /** For one column b, and an R with the singular values and right singular vectors of the tall A, such as A itself. */
    public BackwardError(Matrix a, Matrix r, Matrix b, Arena arena) {
        this.a = a;
        this.b = b;
        svd = DenseSvd.of(r, arena);
    }

    /** The least ‖ΔA‖/‖A‖ in the Frobenius norm for which x is exact. */
    public double of(Matrix x) {
        try (Scratch scratch = Scratch.open()) {
            Matrix r = b.toDense(scratch);
            Blas.gemm(-1, a, x, 1, r);
            double mu = r.frobeniusNorm() / x.frobeniusNorm();
            Matrix g = svd.v().adjoint().times(a.adjoint().times(r, scratch), scratch);
            Dense.scaleRows(
                    Arrays.stream(svd.values())
                            .map(sigma -> 1 / Math.hypot(sigma, mu))
                            .toArray(),
                    g);
            return g.frobeniusNorm() / x.frobeniusNorm() / a.frobeniusNorm();
        }
    }
}
