package org.randnla.lowrank;

import java.lang.foreign.Arena;
import java.util.Optional;
import java.util.function.Function;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.ProgressListener;
import org.randnla.StoredMatrix;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.sketch.EmbeddingKind;
import org.randnla.support.RankTarget;
import org.randnla.support.RunContext;
import org.randnla.support.krylov.SvdStoppingRule;
import org.randnla.support.operator.Centring;
import org.randnla.support.operator.Covariance;
import org.randnla.support.operator.Operators;

/**
 * Principal component analysis of data whose rows are the observations, by the randomized SVD.
 *
 * {@snippet :
 * Pca pca = RandomizedPca.rank(10).compute(data, arena);
 * Matrix scores = pca.transform(newData, arena);
 * }
 *
 * <p>Centring and scaling happen inside the operator: dense data is not copied, and sparse data stays sparse. In a
 * stored matrix, a mean far larger than the standard deviation costs no accuracy.
 *
 * <p>It costs what {@link RandomizedSvd} does (§11.7) and two more passes, or up to four with such a mean, in O((m +
 * n)k) memory. Narrow dense data takes two passes in all, through its covariance matrix, unless the last variance is below 10⁻⁶ of the
 * first or an {@link #embedding} is set. Settings are immutable and thread-safe; each method returns a new object, or throws {@link
 * IllegalArgumentException} for a value out of range.
 */
public final class RandomizedPca {
    private final RankTarget target;
    private final boolean scaled;
    private final RunContext context;

    private RandomizedPca(RankTarget target, boolean scaled, RunContext context) {
        this.target = target;
        this.scaled = scaled;
        this.context = context;
    }

    /** Asks for so many components, from 1 to min(m, n). */
    public static RandomizedPca rank(int rank) {
        return new RandomizedPca(new RankTarget.Fixed(rank), false, RunContext.DEFAULT);
    }

    /**
     * Asks for a relative Frobenius error of the centred data, as {@link RandomizedSvd#tolerance} does.
     *
     * @param tolerance t, above 0 and below 1, which leaves at most a fraction t² of the variance unexplained
     */
    public static RandomizedPca tolerance(double tolerance) {
        return new RandomizedPca(new RankTarget.Tolerance(tolerance), false, RunContext.DEFAULT);
    }

    /**
     * Also divides each column by its standard deviation. By default columns are only centred. An operator that is not
     * stored is then multiplied by n more vectors.
     *
     * <p>A constant column has the scale 1 and adds no variance. That includes one whose entries differ only by rounding:
     * its standard deviation is at most 4ε times its mean, and no entry is further from the mean than 16ε times that.
     */
    public RandomizedPca scaled() {
        return new RandomizedPca(target, true, context);
    }

    /** The kind of the first test matrix. The default is Gaussian. */
    public RandomizedPca embedding(EmbeddingKind kind) {
        return new RandomizedPca(target, scaled, context.withEmbedding(kind));
    }

    /** The seed of all randomness. The default is fixed, so results repeat. */
    public RandomizedPca seed(long seed) {
        return new RandomizedPca(target, scaled, context.withSeed(seed));
    }

    /** Reports after each pass. */
    public RandomizedPca progress(ProgressListener listener) {
        return new RandomizedPca(target, scaled, context.withListener(listener));
    }

    /**
     * Analyses the data.
     *
     * @param data m observations of n variables; left unchanged
     * @return the components, means and scales, in {@code arena}
     * @throws IllegalArgumentException if the rank exceeds min(m, n), there are fewer than two rows, or the data holds
     *     or returns NaN or infinity
     * @throws NotConvergedException with the {@link Pca} so far, if the SVD has not converged in 1,000 passes or
     *     rounding errors rule out the tolerance
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public Pca compute(LinearOperator data, Arena arena) {
        int rank = target.largestRank(data.rows(), data.columns());
        Checks.atLeast("the number of rows", data.rows(), 2);
        context.advance(0);
        Optional<Pca> direct = target instanceof RankTarget.Fixed && GramSvd.suits(data, rank, context)
                ? byCovariance((Matrix) data, rank, arena)
                : Optional.empty();
        Pca pca = direct.orElseGet(() -> byLanczos(data, rank, arena));
        context.finish();
        return pca;
    }

    /** Nothing if the covariance matrix would lose digits. */
    private Optional<Pca> byCovariance(Matrix data, int rank, Arena arena) {
        try (Scratch scratch = Scratch.open()) {
            return Covariance.of(data, context.within(0, 0), scratch).flatMap(covariance -> {
                Centring centring = Centring.of(data.type(), data.rows(), data.columns(), covariance, scaled, arena);
                LinearOperator centred = centring.centredSource(data, scratch);
                centring.scaleGram(covariance.gram());
                SvdProblem problem = new SvdProblem(centred, rank, Operators.normIfStored(centred), context);
                return GramSvd.fromGram(problem, covariance.gram(), arena)
                        .map(svd -> new Pca(svd, centring, centring.means(arena)));
            });
        }
    }

    private Pca byLanczos(LinearOperator data, int rank, Arena arena) {
        Centring centring = Centring.of(data, scaled, arena);
        try (Scratch scratch = Scratch.open()) {
            LinearOperator centred = centring.centredSource(data, scratch);
            RunContext stage = context.within(0, 0.95);
            double subtracted = centring.subtractedNorm(data);
            Function<Svd, Pca> finish = svd -> finish(centred, centring, subtracted, svd, arena);
            return finish.apply(
                    target instanceof RankTarget.Tolerance tolerance
                            ? new ToleranceSvd(tolerance).with(stage).compute(centred, finish, scratch)
                            : RandomizedSvd.rank(rank)
                                    .with(stage)
                                    .compute(centred, finish.andThen(reached -> unsettled(data, reached)), scratch));
        }
    }

    private static NotConvergedException unsettled(LinearOperator data, Pca reached) {
        String advice = data instanceof StoredMatrix
                ? "try another rank or seed"
                : "means far above the standard deviations leave rounding errors in an operator's products, so pass a"
                        + " stored matrix, or subtract them inside the operator";
        return new NotConvergedException(
                "the components have not settled in the limit of " + SvdStoppingRule.DEFAULT.maxPasses() + " passes; "
                        + advice,
                reached);
    }

    /** One more product makes UΣ exactly the transform of the data. */
    private Pca finish(LinearOperator centred, Centring centring, double subtractedNorm, Svd svd, Arena arena) {
        SvdProblem problem =
                new SvdProblem(centred.adjoint(), svd.rank(), Operators.normIfStored(centred), context.forStep(0));
        Svd refined = problem.fromRange(svd.v(), arena)
                .adjoint()
                .withPasses(svd.passes() + 1)
                .withReliableValues(svd.reliableValues(), subtractedNorm);
        return new Pca(refined, centring, centring.means(arena));
    }
}
