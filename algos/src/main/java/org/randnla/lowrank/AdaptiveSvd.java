package org.randnla.lowrank;

import java.lang.foreign.Arena;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import org.randnla.LinearOperator;
import org.randnla.NotConvergedException;
import org.randnla.StoredMatrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.DenseSvd;
import org.randnla.support.krylov.BlockGolubKahan;
import org.randnla.support.krylov.LanczosPlan;
import org.randnla.support.krylov.RitzConvergence;
import org.randnla.support.krylov.SvdStoppingRule;
import org.randnla.support.operator.Operators;

/** Runs block Lanczos until the Ritz values show that the rank-k approximation has converged. */
final class AdaptiveSvd {
    /** A few hundredths of a second. Within so many flops, the default goes on to full accuracy. */
    private static final double NEGLIGIBLE_FLOPS = 2e9;

    private static final double FULL_ACCURACY = 1e-12;

    private final SvdProblem problem;
    private final SvdStoppingRule stopping;
    private final Function<Svd, NotConvergedException> failure;
    private final boolean seeksFullAccuracy;

    private int passes;
    private double flops;
    private double progress;

    /** {@code failure} makes the exception from the SVD so far. */
    AdaptiveSvd(SvdProblem problem, SvdStoppingRule stopping, Function<Svd, NotConvergedException> failure) {
        this.failure = failure;
        this.problem = problem;
        this.stopping = stopping;
        this.seeksFullAccuracy = stopping.hasDefaultAccuracy() && Operators.storage(problem.a()) != null;
    }

    /** Tries narrow blocks, and then, if they may have missed repeated values, one block wider than the rank. */
    Svd compute(LanczosPlan narrow, LanczosPlan wide, Arena arena) {
        // Narrow blocks need some passes just to hold k vectors.
        boolean fitsInPasses = 2L * Math.ceilDiv(problem.rank(), narrow.block()) + 2 <= stopping.maxPasses();
        return (fitsInPasses ? iterate(narrow, arena) : Optional.<Svd>empty())
                .or(() -> iterate(wide, arena))
                .orElseThrow();
    }

    private Optional<Svd> iterate(LanczosPlan plan, Arena arena) {
        LinearOperator a = problem.a();
        if (plan.exhausts(a)) {
            return Optional.of(problem.byFullSvd(arena).withPasses(passes + 1));
        }
        try (Scratch scratch = Scratch.open()) {
            BlockGolubKahan lanczos = new BlockGolubKahan(a, plan, problem.context(), scratch);
            RitzConvergence convergence = new RitzConvergence(a.type().epsilon(), problem.norm());
            boolean converged = false;
            for (passes++; passes < stopping.maxPasses() && !(converged && isAccurateEnough(convergence)); passes++) {
                report(convergence);
                lanczos.pass();
                flops += flopsOfPass(plan, lanczos);
                if (lanczos.rightBasis().columns() >= problem.rank()) {
                    convergence.observe(DenseSvd.valuesOf(lanczos.core()), lanczos.hasRestarted());
                    converged |= convergence.excess(problem.rank()) <= stopping.accuracy();
                }
            }
            if (converged && convergence.mayMissRepeatedValues(problem.rank(), plan.block(), stopping.accuracy())) {
                if (passes + 2 <= stopping.maxPasses()) {
                    return Optional.empty();
                }
                converged = false;
            }
            IntToDoubleFunction errors = converged && stopping.resolvesValues() ? _ -> 0 : lanczos.predictedErrors();
            Svd svd = problem.fromProjection(lanczos, errors, arena).withPasses(passes);
            if (!converged) {
                throw failure.apply(svd);
            }
            return Optional.of(svd);
        }
    }

    private boolean isAccurateEnough(RitzConvergence convergence) {
        return !seeksFullAccuracy || flops > NEGLIGIBLE_FLOPS || convergence.excess(problem.rank()) <= FULL_ACCURACY;
    }

    /** The product, the orthogonalization and the Ritz values, which are weighted for their far lower speed. */
    private double flopsOfPass(LanczosPlan plan, BlockGolubKahan lanczos) {
        LinearOperator a = problem.a();
        StoredMatrix stored = Operators.storage(a);
        double entries = stored == null ? 0 : (double) stored.storedEntries();
        double size = lanczos.leftBasis().columns();
        return 2.0 * plan.block() * (entries + ((double) a.rows() + a.columns()) * size) + 16 * size * size * size;
    }

    /** Up to half of the progress goes by the number of passes, and the rest by the digits gained. */
    private void report(RitzConvergence convergence) {
        double byPasses = 0.5 * passes / (passes + 4);
        progress = problem.context()
                .within(byPasses, byPasses + 0.5)
                .advanceByDigits(convergence.excess(problem.rank()), stopping.accuracy(), progress);
    }
}
