package org.randnla.support.krylov;

import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.Optional;
import org.randnla.Blas;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.support.RunContext;
import org.randnla.support.basis.Orthonormalizer;

/**
 * The power method (§6.2), and subspace iteration for a block (§6.5), on A − νI. The shift ν is the opposite end of the
 * spectrum, so that the wanted end dominates for either sign and for an indefinite matrix (§6.4). For the largest
 * magnitudes there is no shift.
 */
public final class PowerIteration implements EigenIteration {
    /** The Lanczos steps that estimate the shift, which need not be accurate. */
    private static final int SHIFT_STEPS = 24;

    /** The residuals are computed outright, so rounding keeps them at a few times ε‖A‖. */
    private static final double FLOOR_EPSILONS = 16;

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
        shift = sign == RitzPairs.BY_MAGNITUDE ? 0 : end(a, -sign, context);
        norm = Math.abs(shift);
        orthonormalizer = new Orthonormalizer(context);
        x = context.stream("probes").gaussian(a.type(), a.rows(), block, arena);
        y = Matrix.zeros(a.type(), a.rows(), block, arena);
        ritzVectors = Matrix.zeros(a.type(), a.rows(), wanted, arena);
    }

    private static double end(LinearOperator a, int sign, RunContext context) {
        try (Scratch scratch = Scratch.open()) {
            ScalarLanczosBatch lanczos = new ScalarLanczosBatch(
                    a, context.stream("pilot").gaussian(a.type(), a.rows(), 1, scratch), scratch);
            lanczos.advanceTo(SHIFT_STEPS);
            return lanczos.extreme(sign);
        }
    }

    @Override
    public Optional<Estimates> step() {
        orthonormalizer.orthonormalize(x);
        a.apply(x, y);
        try (Scratch scratch = Scratch.open()) {
            RitzPairs pairs = new RitzPairs(x.adjoint().times(y, scratch), sign, scratch);
            norm = Math.max(norm, pairs.norm());
            pairs.lift(x, ritzVectors);
            double[] residuals = pairs.residuals(ritzVectors, y.times(pairs.vectors.columnBlock(0, wanted), scratch));
            Blas.add(1, y, -shift, x);
            return Optional.of(new Estimates(Arrays.copyOf(pairs.values, wanted), residuals, pairs.gaps(wanted)));
        }
    }

    @Override
    public double norm() {
        return norm;
    }

    @Override
    public double floor() {
        return FLOOR_EPSILONS * a.type().epsilon() * norm;
    }

    @Override
    public void vectorsInto(Matrix u) {
        u.copyFrom(ritzVectors);
    }
}
