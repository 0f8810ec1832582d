package org.randnla.lowrank;

import java.lang.foreign.Arena;
import org.randnla.LinearOperator;
import org.randnla.NotConvergedException;
import org.randnla.ProgressListener;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.sketch.EmbeddingKind;
import org.randnla.support.RunContext;
import org.randnla.support.operator.Centring;
import org.randnla.support.operator.Operators;

/**
 * Principal component analysis of data whose rows are the observations, by the randomized SVD.
 *
 * {@snippet :
 * Pca pca = RandomizedPca.rank(10).compute(data, arena);
 * Matrix scores = pca.transform(newData, arena);
 * }
 *
 * <p>Centring and scaling happen inside the operator: dense data is not copied, and sparse data stays sparse. In a stored
 * matrix a mean that dwarfs the spread costs no accuracy. Settings are immutable and thread-safe; each method returns a
 * new object.
 *
 * <p>It costs what {@link RandomizedSvd} does (§11.7) and two more passes, in O((m + n)k) memory.
 */
public final class RandomizedPca {
    /** 0 if there is a tolerance. */
    private final int rank;

    private final double tolerance;
    private final boolean scaled;
    private final RunContext context;

    private RandomizedPca(int rank, double tolerance, boolean scaled, RunContext context) {
        this.rank = rank;
        this.tolerance = tolerance;
        this.scaled = scaled;
        this.context = context;
    }

    /** Asks for so many components, from 1 to min(m, n). */
    public static RandomizedPca rank(int rank) {
        return new RandomizedPca(Checks.atLeast("rank", rank, 1), 0, false, RunContext.DEFAULT);
    }

    /** Asks for a relative Frobenius error of the centred data: t leaves a share t² of the variance unexplained. */
    public static RandomizedPca tolerance(double tolerance) {
        return new RandomizedPca(0, Checks.fraction("tolerance", tolerance), false, RunContext.DEFAULT);
    }

    /** Also divides each column by its standard deviation, unless that is 0. An operator then takes n more products. */
    public RandomizedPca scaled() {
        return new RandomizedPca(rank, tolerance, true, context);
    }

    /** The kind of the first test matrix. The default is Gaussian. */
    public RandomizedPca embedding(EmbeddingKind kind) {
        return new RandomizedPca(rank, tolerance, scaled, context.withEmbedding(kind));
    }

    /** The seed of all randomness. The default is fixed, so results repeat. */
    public RandomizedPca seed(long seed) {
        return new RandomizedPca(rank, tolerance, scaled, context.withSeed(seed));
    }

    /** Reports after each pass. */
    public RandomizedPca progress(ProgressListener listener) {
        return new RandomizedPca(rank, tolerance, scaled, context.withListener(listener));
    }

    /**
     * Analyses the data, into {@code arena}.
     *
     * @throws IllegalArgumentException if the rank exceeds min(m, n), there are fewer than two rows, or the data holds or
     *     returns NaN or infinity
     * @throws NotConvergedException with the {@link Pca} so far, where the SVD would throw it
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public Pca compute(LinearOperator data, Arena arena) {
        Checks.rankFits(rank, data.rows(), data.columns());
        Checks.atLeast("the number of rows", data.rows(), 2);
        context.advance(0);
        Centring centring = Centring.of(data, scaled, arena);
        try (Scratch scratch = Scratch.open()) {
            LinearOperator centred = centring.centredSource(data, scratch);
            RunContext stage = context.within(0, 0.95);
            Svd svd;
            try {
                svd = rank > 0
                        ? RandomizedSvd.rank(rank).with(stage).compute(centred, scratch)
                        : RandomizedSvd.tolerance(tolerance).with(stage).compute(centred, scratch);
            } catch (NotConvergedException e) {
                throw new NotConvergedException(
                        String.valueOf(e.getMessage()), finish(centred, centring, e.reached(Svd.class), arena));
            }
            Pca pca = finish(centred, centring, svd, arena);
            context.finish();
            return pca;
        }
    }

    /** One more product makes UΣ exactly the transform of the data. */
    private Pca finish(LinearOperator centred, Centring centring, Svd draft, Arena arena) {
        SvdProblem problem =
                new SvdProblem(centred.adjoint(), draft.rank(), Operators.normIfStored(centred), context.forStep(0));
        return new Pca(
                problem.fromRange(draft.v(), arena).adjoint().withPasses(draft.passes() + 1),
                centring,
                centring.means(arena));
    }
}
