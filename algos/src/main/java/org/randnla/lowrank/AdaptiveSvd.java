package org.randnla.lowrank;

import java.lang.foreign.Arena;
import java.util.Optional;
import org.randnla.LinearOperator;
import org.randnla.StoredMatrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.DenseSvd;
import org.randnla.support.krylov.BlockGolubKahan;
import org.randnla.support.krylov.LanczosPlan;
import org.randnla.support.krylov.RitzConvergence;
import org.randnla.support.krylov.SvdStoppingRule;
import org.randnla.support.operator.Operators;

/** One run of block Lanczos that goes on until the approximation has settled. */
final class AdaptiveSvd {
    /** Flops that nobody waits for, a few hundredths of a second: within them the default goes on to full accuracy. */
    private static final double FREE_WORK = 2e9;

    private static final double FULL_ACCURACY = 1e-12;

    private final SvdProblem problem;
    private final SvdStoppingRule stopping;
    private final boolean polish;

    private int passes;
    private double work;
    private double progress;

    AdaptiveSvd(SvdProblem problem, SvdStoppingRule stopping) {
        this.problem = problem;
        this.stopping = stopping;
        this.polish = stopping.isByDefault() && Operators.storage(problem.a()) != null;
    }

    /** Tries narrow blocks, and then, if they may have missed repeated values, one block wider than the rank. */
    Svd compute(LanczosPlan narrow, LanczosPlan wide, Arena arena) {
        // Narrow blocks need some passes just to hold k vectors.
        boolean hasTime = 2L * Math.ceilDiv(problem.rank(), narrow.block()) + 2 <= stopping.maxPasses();
        return (hasTime ? iterate(narrow, arena) : Optional.<Svd>empty())
                .or(() -> iterate(wide, arena))
                .orElseThrow();
    }

    private Optional<Svd> iterate(LanczosPlan plan, Arena arena) {
        LinearOperator a = problem.a();
        if (plan.exhausts(a)) {
            return Optional.of(problem.whole(arena).withPasses(passes + 1));
        }
        try (Scratch scratch = Scratch.open()) {
            BlockGolubKahan lanczos = new BlockGolubKahan(a, plan, problem.context(), scratch);
            RitzConvergence settling = new RitzConvergence(a.type().epsilon(), problem.norm());
            boolean settled = false;
            for (passes++; passes < stopping.maxPasses() && !(settled && isPolished(settling)); passes++) {
                report(settling);
                lanczos.pass();
                work += flopsOfPass(plan, lanczos);
                if (lanczos.rightBasis().columns() >= problem.rank()) {
                    settling.observe(DenseSvd.valuesOf(lanczos.core()), lanczos.hasRestarted());
                    settled |= settling.excess(problem.rank()) <= stopping.accuracy();
                }
            }
            if (settled && settling.mayHideCopies(problem.rank(), plan.block(), stopping.accuracy())) {
                if (passes + 2 <= stopping.maxPasses()) {
                    return Optional.empty();
                }
                settled = false;
            }
            Svd svd = problem.fromProjection(lanczos, arena).withPasses(passes);
            if (!settled) {
                throw stopping.failure(passes, svd.relativeError(), svd);
            }
            return Optional.of(svd);
        }
    }

    private boolean isPolished(RitzConvergence settling) {
        return !polish || work > FREE_WORK || settling.excess(problem.rank()) <= FULL_ACCURACY;
    }

    /** The product, the projection and the Ritz values, the last of which run far below the speed of the others. */
    private double flopsOfPass(LanczosPlan plan, BlockGolubKahan lanczos) {
        LinearOperator a = problem.a();
        StoredMatrix stored = Operators.storage(a);
        double entries = stored == null ? 0 : (double) stored.storedEntries();
        double size = lanczos.leftBasis().columns();
        return 2.0 * plan.block() * (entries + ((double) a.rows() + a.columns()) * size) + 16 * size * size * size;
    }

    /** Half for filling the bases to the rank; the rest by the digits gained. */
    private void report(RitzConvergence settling) {
        double filled = 0.5 * passes / (passes + 4);
        progress = problem.context()
                .within(filled, filled + 0.5)
                .advanceByDigits(settling.excess(problem.rank()), stopping.accuracy(), progress);
    }
}
