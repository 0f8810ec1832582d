package org.randnla.estimate;

import java.lang.foreign.Arena;
import java.util.stream.IntStream;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Dense;

/**
 * Leaves probes out of the projection on the range of Y = AΩ = QR. Without the probes J that range loses the directions
 * Q·S[:, J], where S = R⁻*.
 */
final class XTrace implements LeaveOneOut {
    private final int codimension;
    private final boolean normalize;
    private final double trace;

    /** S*S, S*HS and S*Q*Ω, where H is the Hermitian part of Q*AQ. */
    private final Matrix gram;

    private final Matrix core;
    private final Matrix coordinates;

    /** With ω⊥ = (I − QQ*)ω for each probe: S*Q*(A + A*)ω⊥, ω⊥*Aω⊥ and ‖ω⊥‖². */
    private final Matrix coupling;

    private final double[] complementForms;
    private final double[] complementSquaredNorms;

    /**
     * From the probes, their images QR, and Z = AQ.
     *
     * @param normalize whether each probe is scaled to the norm that it has on average, which suits invariant probes
     */
    XTrace(Matrix omega, Matrix y, Matrix q, Matrix triangle, Matrix z, boolean normalize, Arena arena) {
        ElementType precise = omega.type().toDouble();
        int m = omega.columns();
        this.normalize = normalize;
        codimension = omega.rows() - m;
        Matrix r = triangle.convert(precise, arena);
        Matrix w = q.adjoint().times(omega, arena).convert(precise, arena);
        Matrix h = q.adjoint().times(z, arena).convert(precise, arena);
        Dense.makeHermitian(h);
        trace = IntStream.range(0, m).mapToDouble(i -> h.getReal(i, i)).sum();

        Matrix crossTerms = z.adjoint().times(omega, arena).convert(precise, arena);
        Blas.add(1, r, 1, crossTerms);
        Blas.gemm(-1, h, w, 1, crossTerms);
        complementForms = subtract(Columns.dots(omega, y), Columns.dots(w, crossTerms));
        complementSquaredNorms = subtract(Columns.dots(omega, omega), Columns.dots(w, w));
        Blas.gemm(-1, h, w, 1, crossTerms);

        // Past the rank of A any direction will do, so long as it is finite.
        double minPivot = omega.type().epsilon() * Math.max(1, r.frobeniusNorm()) / m;
        for (int i = 0; i < m; i++) {
            if (Dense.magnitude(r, i, i) < minPivot) {
                r.set(i, i, minPivot);
            }
        }
        Matrix s = LeaveOneOut.inverseAdjoint(r, arena);
        gram = s.adjoint().times(s, arena);
        core = s.adjoint().times(h.times(s, arena), arena);
        coordinates = s.adjoint().times(w, arena);
        coupling = s.adjoint().times(crossTerms, arena);
    }

    private static double[] subtract(double[] x, double[] y) {
        return IntStream.range(0, x.length).mapToDouble(i -> x[i] - y[i]).toArray();
    }

    @Override
    public double estimate(int i, int j) {
        Hermitian2x2 inverse = Hermitian2x2.ofGram(gram, i, j).inverse();
        Hermitian2x2 lost = Hermitian2x2.of(core, i, j);
        Vector2 w = Vector2.of(coordinates, i, j);
        // The component of the probe outside the reduced range is ω⊥ + Q·S[:, J]·c.
        Vector2 c = inverse.times(w);
        double sample = complementForms[i] + c.dot(Vector2.of(coupling, i, j)) + c.dot(lost.times(c));
        double scale = normalize ? (codimension + (j == NONE ? 1 : 2)) / (complementSquaredNorms[i] + c.dot(w)) : 1;
        return trace - inverse.dot(lost) + scale * sample;
    }
}
