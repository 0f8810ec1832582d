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
 * A few Lanczos runs before the samples, which go on until they rule out eigenvalues at or below zero. How long that
 * takes tells whether to precondition. The logarithm also needs the result, since its quadrature may converge before it
 * meets a single negative eigenvalue.
 */
final class DefinitenessCheck {
    private static final int RUNS = 4;

    /** An eigenvector's squared components along four Gaussian vectors sum to less about once in 10⁷ times. */
    private static final double LEAST_MASS = 1e-3;

    /** A matrix that is done within this depth is not worth preconditioning further. */
    private static final int QUICK = 50;

    /** This depth finds an eigenvalue below about −3·10⁻⁴ of the norm, at any order. Small matrices go deeper. */
    private static final int LEAST_SEARCH = 300;

    private static final int SEARCHED_ENTRIES = 10_000_000;

    private final CountingOperator a;
    private final GaussRadauRule f;
    private final RunContext context;

    DefinitenessCheck(CountingOperator a, GaussRadauRule f, RunContext context) {
        this.a = a;
        this.f = f;
        this.context = context;
    }

    /** Adds the least of these ranks to the scaling that makes the matrix quick, or else the last. */
    SplitPreconditioner choose(SplitPreconditioner scaling, int[] ranks, int maxIterations, Arena arena) {
        SplitPreconditioner whitening = scaling;
        for (int rank : ranks) {
            if (confirms(whitening, QUICK)) {
                return whitening;
            }
            whitening = scaling.withNystrom(a, rank, context, arena);
        }
        if (f.logarithm()) {
            confirms(whitening, Math.min(maxIterations, Math.max(LEAST_SEARCH, SEARCHED_ENTRIES / a.rows())));
        }
        return whitening;
    }

    /** Whether it is seen to be positive definite within this depth. Throws if it is seen not to be. */
    private boolean confirms(SplitPreconditioner whitening, int depth) {
        try (Scratch scratch = Scratch.open()) {
            Matrix start = context.stream("pilot").gaussian(a.type(), a.rows(), RUNS, scratch);
            ScalarLanczosBatch runs = new ScalarLanczosBatch(whitening.around(a, RUNS, scratch), start, scratch);
            while (runs.depth() < depth) {
                runs.advanceTo(runs.nextCheck(depth));
                IntStream.range(0, RUNS).forEach(j -> f.checkDefinite(runs.matrix(j)));
                if (runs.massBeyond(0) < LEAST_MASS) {
                    return true;
                }
            }
            return false;
        }
    }
}
