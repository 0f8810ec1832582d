package org.randnla.estimate;

import java.lang.foreign.Arena;
import java.util.Locale;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.NotPositiveDefiniteException;
import org.randnla.internal.lapack.Lapack;
import org.randnla.support.basis.ShiftedCholesky;

/** Leaves probes out of the Nyström approximation Y(Ω*Y)⁻¹Y* of A + νI, where the shift ν makes Ω*Y safe to factor. */
final class XNysTrace implements LeaveOneOut {
    private final int codimension;
    private final double trace;

    /** K = (Ω*Y)⁻¹, and KY*YK. */
    private final Matrix inverse;

    private final Matrix core;

    /** (Ω*Ω)⁻¹, if the probes are normalized as in {@link XTrace}. */
    private final @Nullable Matrix inverseGram;

    XNysTrace(Matrix omega, Matrix images, boolean normalize, Arena arena) {
        int n = omega.rows();
        int m = omega.columns();
        ElementType precise = omega.type().toDouble();
        codimension = n - m;
        Matrix gram = omega.adjoint().times(omega, arena).convert(precise, arena);
        double[] shifts = shifts(
                Math.max(1, images.frobeniusNorm()) / Math.sqrt(n), omega.type().epsilon());
        ShiftedCholesky cholesky = ShiftedCholesky.of(
                        omega.adjoint().times(images, arena).convert(precise, arena), gram, shifts, arena)
                .orElseThrow(() -> new NotPositiveDefiniteException(String.format(
                        Locale.ROOT,
                        "the matrix is not positive semidefinite to within %.1e of its norm, which XNysTrace needs; use XTrace or Hutch++",
                        Math.sqrt(omega.type().epsilon()))));

        Matrix b = images.convert(precise, arena);
        cholesky.toNystromFactorInPlace(omega.type() == precise ? omega : omega.convert(precise, arena), b);
        trace = Math.pow(b.frobeniusNorm(), 2) - n * cholesky.shift();
        Matrix s = LeaveOneOut.inverseAdjoint(cholesky.c(), arena);
        inverse = s.adjoint().times(s, arena);
        core = s.adjoint().times(b.adjoint().times(b, arena).times(s, arena), arena);
        if (normalize && Lapack.tryCholeskyInPlace(gram)) {
            Matrix root = LeaveOneOut.inverseAdjoint(gram, arena);
            inverseGram = root.adjoint().times(root, arena);
        } else {
            inverseGram = null;
        }
    }

    /** The shifts to try: ε, 10ε, 100ε, … times the norm, up to √ε times it. */
    private static double[] shifts(double norm, double epsilon) {
        return DoubleStream.iterate(epsilon, relative -> relative < Math.sqrt(epsilon), relative -> 10 * relative)
                .map(relative -> relative * norm)
                .toArray();
    }

    @Override
    public double estimate(int i, int j) {
        Hermitian2x2 schur = Hermitian2x2.ofGram(inverse, i, j).inverse();
        double scale = inverseGram == null
                ? 1
                : (codimension + (j == NONE ? 1 : 2))
                        / Hermitian2x2.ofGram(inverseGram, i, j).inverse().first();
        return trace - schur.dot(Hermitian2x2.of(core, i, j)) + scale * schur.first();
    }
}
