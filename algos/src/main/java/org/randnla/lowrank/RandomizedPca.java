package org.randnla.lowrank;

import java.lang.foreign.Arena;
import org.randnla.LinearOperator;
import org.randnla.NotConvergedException;
import org.randnla.ProgressListener;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.sketch.EmbeddingKind;
import org.randnla.support.Centring;
import org.randnla.support.Operators;
import org.randnla.support.Sampling;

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
    private final Sampling sampling;

    private RandomizedPca(int rank, double tolerance, boolean scaled, Sampling sampling) {
        this.rank = rank;
        this.tolerance = tolerance;
        this.scaled = scaled;
        this.sampling = sampling;
    }

    /** Asks for so many components, from 1 to min(m, n). */
    public static RandomizedPca rank(int rank) {
        return new RandomizedPca(Checks.atLeast("rank", rank, 1), 0, false, Sampling.DEFAULT);
    }

    /** Asks for a relative Frobenius error of the centred data: t leaves a share t² of the variance unexplained. */
    public static RandomizedPca tolerance(double tolerance) {
        return new RandomizedPca(0, Checks.fraction("tolerance", tolerance), false, Sampling.DEFAULT);
    }

    /** Also divides each column by its standard deviation, unless that is 0. An operator then takes n more products. */
    public RandomizedPca scaled() {
        return new RandomizedPca(rank, tolerance, true, sampling);
    }

    /** The kind of the first test matrix. The default is Gaussian. */
    public RandomizedPca embedding(EmbeddingKind kind) {
        return new RandomizedPca(rank, tolerance, scaled, sampling.withEmbedding(kind));
    }

    /** The seed of all randomness. The default is fixed, so results repeat. */
    public RandomizedPca seed(long seed) {
        return new RandomizedPca(rank, tolerance, scaled, sampling.withSeed(seed));
    }

    /** Reports after each pass. */
    public RandomizedPca progress(ProgressListener listener) {
        return new RandomizedPca(rank, tolerance, scaled, sampling.withListener(listener));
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
        sampling.advance(0);
        Centring centring = Centring.of(data, scaled, arena);
        try (Scratch scratch = Scratch.open()) {
            LinearOperator centred = centring.centredSource(data, scratch);
            Sampling stage = sampling.within(0, 0.95);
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
            sampling.finish();
            return pca;
        }
    }

    /** One more product makes UΣ exactly the transform of the data. */
    private Pca finish(LinearOperator centred, Centring centring, Svd draft, Arena arena) {
        SvdProblem problem =
                new SvdProblem(centred.adjoint(), draft.rank(), Operators.normIfStored(centred), sampling.forStep(0));
        return new Pca(
                problem.fromRange(draft.v(), arena).adjoint().withPasses(draft.passes() + 1),
                centring,
                centring.means(arena));
    }
}
