package org.randnla.lowrank;

import java.util.Arrays;
import org.randnla.Blas;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.DenseSvd;
import org.randnla.support.RunContext;
import org.randnla.support.krylov.BlockGolubKahan;
import org.randnla.support.krylov.LanczosPlan;
import org.randnla.support.operator.Operators;

/**
 * Estimates the largest singular value from below, by a short run of block Lanczos (§6.5).
 *
 * <p>The block Krylov space contains the Krylov space of each start vector. In the same passes over A it therefore
 * comes closer than the independent runs of {@code SpectralNorm}, which need more steps but give an upper bound too.
 */
final class LargestSingularValue {
    private static final int BLOCK = 8;

    /** Enough for an error of about 2% on the worst spectra, in which many values lie just below the largest. */
    private static final int PASSES = 16;

    /** The most by which so many passes fall short, as a fraction. It falls with the square of their number. */
    private static final double SHORTFALL = 0.03;

    private static final int MAX_PASSES = 8 * PASSES;

    private LargestSingularValue() {}

    static double of(LinearOperator a, RunContext context) {
        return of(a, Double.POSITIVE_INFINITY, context);
    }

    /** Doubles the passes while the estimate is below the limit by less than it may fall short. */
    private static double of(LinearOperator a, double limit, RunContext context) {
        LanczosPlan plan = new LanczosPlan(BLOCK, 2 * BLOCK, BLOCK * PASSES / 2);
        RunContext independent =
                RunContext.DEFAULT.withSeed(context.stream("spectral norm").seed());
        try (Scratch scratch = Scratch.open()) {
            if (plan.exhausts(a)) {
                return Arrays.stream(DenseSvd.valuesOf(Operators.entriesOf(a, scratch)))
                        .max()
                        .orElse(0);
            }
            BlockGolubKahan lanczos = new BlockGolubKahan(a, plan, independent, scratch);
            double shortfall = SHORTFALL;
            for (int passes = PASSES; ; passes *= 2, shortfall /= 4) {
                lanczos.passUntil(passes, independent);
                double estimate = DenseSvd.valuesOf(lanczos.core())[0];
                if (estimate > limit || estimate * (1 + shortfall) <= limit || passes == MAX_PASSES) {
                    return estimate;
                }
            }
        }
    }

    /** Whether ‖A − B‖₂ is within the limit. */
    static boolean isAtMost(LinearOperator a, LinearOperator b, double limit, RunContext context) {
        LinearOperator difference = LinearOperator.of(
                a.type(),
                a.rows(),
                a.columns(),
                (x, y) -> subtract(a, b, x, y),
                (x, y) -> subtract(a.adjoint(), b.adjoint(), x, y));
        return of(difference, limit, context) <= limit;
    }

    private static void subtract(LinearOperator a, LinearOperator b, Matrix x, Matrix y) {
        try (Scratch scratch = Scratch.open()) {
            a.apply(x, y);
            Blas.add(-1, b.times(x, scratch), 1, y);
        }
    }
}
