package org.randnla.estimate;

import java.lang.foreign.Arena;
import org.jspecify.annotations.Nullable;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.NotPositiveDefiniteException;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.Lapack;
import org.randnla.internal.matrix.Dense;

/** Leaves probes out of the Nyström approximation Y(Ω*Y)⁻¹Y* of A + νI, where the shift ν makes Ω*Y safe to factor. */
final class XNysTrace implements LeaveOut {
    private final int spare;
    private final double trace;

    /** K = (Ω*Y)⁻¹, and KY*YK. */
    private final Matrix inverse;

    private final Matrix core;

    /** (Ω*Ω)⁻¹, if the probes are normalized as in {@link XTrace}. */
    private final @Nullable Matrix lengths;

    XNysTrace(Matrix omega, Matrix images, boolean normalize, Arena arena) {
        int n = omega.rows();
        int m = omega.columns();
        ElementType precise = omega.type().toDouble();
        spare = n - m;
        Matrix gram = omega.adjoint().times(omega, arena).convert(precise, arena);
        Matrix c = omega.adjoint().times(images, arena).convert(precise, arena);
        double shift = factorShifted(
                c,
                gram,
                Math.max(1, images.frobeniusNorm()) / Math.sqrt(n),
                omega.type().epsilon());

        Matrix b = images.convert(precise, arena);
        Blas.add(shift, omega.type() == precise ? omega : omega.convert(precise, arena), 1, b);
        Dense.divideByUpper(b, c);
        trace = Math.pow(b.frobeniusNorm(), 2) - n * shift;
        Matrix s = LeaveOut.inverseAdjoint(c, arena);
        inverse = s.adjoint().times(s, arena);
        core = s.adjoint().times(b.adjoint().times(b, arena).times(s, arena), arena);
        if (normalize && Lapack.tryCholeskyInPlace(gram)) {
            Matrix root = LeaveOut.inverseAdjoint(gram, arena);
            lengths = root.adjoint().times(root, arena);
        } else {
            lengths = null;
        }
    }

    /** Overwrites Ω*Y with the Cholesky factor of Ω*(Y + νΩ), for the least shift that works, and returns that. */
    private static double factorShifted(Matrix c, Matrix gram, double norm, double epsilon) {
        try (Scratch scratch = Scratch.open()) {
            Matrix plain = c.toDense(scratch);
            Dense.makeHermitian(plain);
            for (double share = epsilon; share < Math.sqrt(epsilon); share *= 10) {
                c.copyFrom(plain);
                Blas.add(share * norm, gram, 1, c);
                if (Lapack.tryCholeskyInPlace(c)) {
                    return share * norm;
                }
            }
            throw new NotPositiveDefiniteException("the matrix is not positive semidefinite, which XNysTrace needs");
        }
    }

    @Override
    public double estimate(int i, int j) {
        Pair schur = Pair.ofGram(inverse, i, j).inverse();
        double scale = lengths == null
                ? 1
                : (spare + (j == NONE ? 1 : 2))
                        / Pair.ofGram(lengths, i, j).inverse().first();
        return trace - schur.dot(Pair.of(core, i, j)) + scale * schur.first();
    }
}
