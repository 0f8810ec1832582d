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

/** Estimates the largest singular value from below, by a short run of block Lanczos (§6.5). */
final class LeadingValue {
    private static final int BLOCK = 8;

    /** Enough for about 2% on the worst spectra, which are dense near the top. */
    private static final int PASSES = 16;

    private LeadingValue() {}

    static double of(LinearOperator a, RunContext context) {
        LanczosPlan plan = new LanczosPlan(BLOCK, 0, BLOCK * PASSES / 2);
        RunContext own =
                RunContext.DEFAULT.withSeed(context.stream("spectral norm").seed());
        try (Scratch scratch = Scratch.open()) {
            if (plan.exhausts(a)) {
                return Arrays.stream(DenseSvd.valuesOf(Operators.entriesOf(a, scratch)))
                        .max()
                        .orElse(0);
            }
            BlockGolubKahan lanczos = new BlockGolubKahan(a, plan, own, scratch);
            lanczos.passUntil(PASSES, own);
            return DenseSvd.valuesOf(lanczos.core())[0];
        }
    }

    /** That of A − B. */
    static double ofDifference(LinearOperator a, LinearOperator b, RunContext context) {
        return of(
                LinearOperator.of(
                        a.type(),
                        a.rows(),
                        a.columns(),
                        (x, y) -> subtract(a, b, x, y),
                        (x, y) -> subtract(a.adjoint(), b.adjoint(), x, y)),
                context);
    }

    private static void subtract(LinearOperator a, LinearOperator b, Matrix x, Matrix y) {
        try (Scratch scratch = Scratch.open()) {
            a.apply(x, y);
            Blas.add(-1, b.times(x, scratch), 1, y);
        }
    }
}
