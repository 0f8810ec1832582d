package org.randnla.support.krylov;

import java.lang.foreign.Arena;
import java.util.Arrays;
import org.randnla.Blas;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.support.RunContext;
import org.randnla.support.basis.Orthonormalizer;

/**
 * The power method (§6.2), and subspace iteration for a block (§6.5), on A − νI. The shift ν is the opposite end of the
 * spectrum, so that the wanted end dominates for either sign and for an indefinite matrix (§6.4).
 */
public final class PowerIteration implements EigenIteration {
    /** The Lanczos steps that estimate the shift, which need not be accurate. */
    private static final int SHIFT_STEPS = 24;

    private final LinearOperator a;
    private final int wanted;
    private final int sign;
    private final double shift;
    private final Orthonormalizer orthonormalizer;
    private final Matrix x;
    private final Matrix y;
    private final Matrix ritzVectors;
    private double norm;

    public PowerIteration(LinearOperator a, int wanted, int sign, int block, RunContext context, Arena arena) {
        this.a = a;
        this.wanted = wanted;
        this.sign = sign;
        try (Scratch scratch = Scratch.open()) {
            ScalarLanczosBatch lanczos = new ScalarLanczosBatch(
                    a, context.stream("pilot").gaussian(a.type(), a.rows(), 1, scratch), scratch);
            lanczos.advanceTo(SHIFT_STEPS);
            shift = lanczos.extreme(-sign);
        }
        norm = Math.abs(shift);
        orthonormalizer = new Orthonormalizer(context);
        x = context.stream("probes").gaussian(a.type(), a.rows(), block, arena);
        y = Matrix.zeros(a.type(), a.rows(), block, arena);
        ritzVectors = Matrix.zeros(a.type(), a.rows(), wanted, arena);
    }

    @Override
    public double step() {
        orthonormalizer.orthonormalize(x);
        a.apply(x, y);
        try (Scratch scratch = Scratch.open()) {
            RitzPairs pairs = new RitzPairs(x.adjoint().times(y, scratch), sign, scratch);
            norm = Math.max(norm, pairs.norm());
            pairs.lift(x, ritzVectors);
            double residual = Arrays.stream(
                            pairs.residuals(ritzVectors, y.times(pairs.vectors.columnBlock(0, wanted), scratch)))
                    .max()
                    .orElseThrow();
            Blas.add(1, y, -shift, x);
            return residual == 0 ? 0 : residual / norm;
        }
    }

    @Override
    public double norm() {
        return norm;
    }

    @Override
    public void vectorsInto(Matrix u) {
        u.copyFrom(ritzVectors);
    }
}
