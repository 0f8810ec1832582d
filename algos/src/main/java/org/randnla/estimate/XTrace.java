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
final class XTrace implements LeaveOut {
    private final int spare;
    private final boolean normalize;
    private final double trace;

    /** S*S, S*HS and S*Q*Ω, where H is the Hermitian part of Q*AQ. */
    private final Matrix gram;

    private final Matrix core;
    private final Matrix coordinates;

    /** With ω⊥ = (I − QQ*)ω for each probe: S*Q*(A + A*)ω⊥, ω⊥*Aω⊥ and ‖ω⊥‖². */
    private final Matrix coupling;

    private final double[] outside;
    private final double[] outsideSquares;

    /**
     * From the probes, their images QR, and Z = AQ.
     *
     * @param normalize whether each probe is scaled to the norm that it has on average, which suits invariant probes
     */
    XTrace(Matrix omega, Matrix y, Matrix q, Matrix triangle, Matrix z, boolean normalize, Arena arena) {
        ElementType precise = omega.type().toDouble();
        int m = omega.columns();
        this.normalize = normalize;
        spare = omega.rows() - m;
        Matrix r = triangle.convert(precise, arena);
        Matrix w = q.adjoint().times(omega, arena).convert(precise, arena);
        Matrix h = q.adjoint().times(z, arena).convert(precise, arena);
        Dense.makeHermitian(h);
        trace = IntStream.range(0, m).mapToDouble(i -> h.getReal(i, i)).sum();

        Matrix both = z.adjoint().times(omega, arena).convert(precise, arena);
        Blas.add(1, r, 1, both);
        Blas.gemm(-1, h, w, 1, both);
        outside = less(Columns.dots(omega, y), Columns.dots(w, both));
        outsideSquares = less(Columns.dots(omega, omega), Columns.dots(w, w));
        Blas.gemm(-1, h, w, 1, both);

        // Past the rank of A any direction will do, so long as it is finite.
        double least = omega.type().epsilon() * Math.max(1, r.frobeniusNorm()) / m;
        for (int i = 0; i < m; i++) {
            if (Dense.magnitude(r, i, i) < least) {
                r.set(i, i, least);
            }
        }
        Matrix s = LeaveOut.inverseAdjoint(r, arena);
        gram = s.adjoint().times(s, arena);
        core = s.adjoint().times(h.times(s, arena), arena);
        coordinates = s.adjoint().times(w, arena);
        coupling = s.adjoint().times(both, arena);
    }

    private static double[] less(double[] x, double[] y) {
        return IntStream.range(0, x.length).mapToDouble(i -> x[i] - y[i]).toArray();
    }

    @Override
    public double estimate(int i, int j) {
        Pair inverse = Pair.ofGram(gram, i, j).inverse();
        Pair lost = Pair.of(core, i, j);
        Couple w = Couple.of(coordinates, i, j);
        // What the approximation leaves of the probe is ω⊥ + Q·S[:, J]·c.
        Couple c = inverse.times(w);
        double sample = outside[i] + c.dot(Couple.of(coupling, i, j)) + c.dot(lost.times(c));
        double scale = normalize ? (spare + (j == NONE ? 1 : 2)) / (outsideSquares[i] + c.dot(w)) : 1;
        return trace - inverse.dot(lost) + scale * sample;
    }
}
