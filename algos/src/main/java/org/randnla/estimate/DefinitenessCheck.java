package org.randnla.estimate;

import java.lang.foreign.Arena;
import java.util.stream.IntStream;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.support.RunContext;
import org.randnla.support.krylov.GaussRadauRule;
import org.randnla.support.krylov.ScalarLanczosBatch;
import org.randnla.support.operator.CountingOperator;

/**
 * A few Lanczos runs before the sampling, which continue until they rule out eigenvalues at or below zero. The depth
 * that this takes decides whether to precondition. The logarithm also needs the check itself, since its quadrature may
 * converge before Lanczos finds an isolated negative eigenvalue.
 */
final class DefinitenessCheck {
    private static final int RUNS = 4;

    /**
     * An eigenvector's squared components along four Gaussian vectors sum to less than this about once in 10⁷ times.
     */
    private static final double NEGLIGIBLE_MASS = 1e-3;

    /** A matrix that is confirmed within this depth is not worth preconditioning further. */
    private static final int SHALLOW_DEPTH = 50;

    /** This depth finds an eigenvalue below about −3·10⁻⁴ of the norm, at any order. Small matrices go deeper. */
    private static final int MIN_SEARCH_DEPTH = 300;

    /** Their depth is this divided by their order. */
    private static final int SEARCH_WORK = 10_000_000;

    private final CountingOperator a;
    private final GaussRadauRule f;
    private final RunContext context;

    DefinitenessCheck(CountingOperator a, GaussRadauRule f, RunContext context) {
        this.a = a;
        this.f = f;
        this.context = context;
    }

    /**
     * The scaling, with a Nyström preconditioner of the least of these ranks for which a shallow check succeeds, or
     * else of the last. It adds none if the scaling alone is enough.
     */
    SplitPreconditioner choosePreconditioner(SplitPreconditioner scaling, int[] ranks, int maxIterations, Arena arena) {
        SplitPreconditioner preconditioner = scaling;
        for (int rank : ranks) {
            if (confirmsDefinite(preconditioner, SHALLOW_DEPTH)) {
                return preconditioner;
            }
            preconditioner = scaling.withNystrom(a, rank, context, arena);
        }
        if (f.logarithm()) {
            confirmsDefinite(
                    preconditioner, Math.min(maxIterations, Math.max(MIN_SEARCH_DEPTH, SEARCH_WORK / a.rows())));
        }
        return preconditioner;
    }

    /**
     * Whether the preconditioned matrix is seen to be positive definite within this depth. Throws if it is seen not to
     * be.
     */
    private boolean confirmsDefinite(SplitPreconditioner preconditioner, int depth) {
        try (Scratch scratch = Scratch.open()) {
            Matrix start = context.stream("pilot").gaussian(a.type(), a.rows(), RUNS, scratch);
            ScalarLanczosBatch runs =
                    new ScalarLanczosBatch(preconditioner.precondition(a, RUNS, scratch), start, scratch);
            while (runs.depth() < depth) {
                runs.advanceTo(runs.nextCheck(depth));
                IntStream.range(0, RUNS).forEach(j -> f.checkDefinite(runs.matrix(j)));
                if (runs.massBeyond(0) < NEGLIGIBLE_MASS) {
                    return true;
                }
            }
            return false;
        }
    }
}
