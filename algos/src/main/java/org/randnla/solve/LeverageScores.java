package org.randnla.solve;

import java.util.Arrays;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.ProgressListener;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Finite;
import org.randnla.sketch.Embedding;
import org.randnla.sketch.EmbeddingKind;
import org.randnla.support.RunContext;
import org.randnla.support.leastsquares.FactoredSketch;
import org.randnla.support.leastsquares.LeastSquaresTolerances;
import org.randnla.support.leastsquares.SketchPreconditioner;
import org.randnla.support.operator.Operators;

/**
 * The leverage scores of a matrix's rows (§9.6): the squared row norms of an orthonormal basis of its range. They lie
 * between 0 and 1, sum to the rank, and are the weights for {@link EmbeddingKind#sampling}.
 *
 * <p>Exact scores take O(mn²) operations and a dense copy of A. Approximate ones take a sketch of 2n + 256 rows, its QR
 * factorization and one product with the probes. Settings are immutable and thread-safe; each method returns a new
 * object.
 */
public final class LeverageScores {
    /** The columns of the basis that are held at a time. */
    private static final int BLOCK = 64;

    /** 0 for exact scores. */
    private final int probes;

    private final RunContext context;

    private LeverageScores(int probes, RunContext context) {
        this.probes = probes;
        this.context = context;
    }

    /** From a QR factorization of a dense copy, in O(mn²). */
    public static LeverageScores exact() {
        return new LeverageScores(0, RunContext.DEFAULT);
    }

    /** With 64 probes, which puts nearly all scores within a factor of two. */
    public static LeverageScores approximate() {
        return approximate(BLOCK);
    }

    /**
     * From one sketch and a product with so many random vectors. A score has a relative deviation of about √(2/probes),
     * and up to 9% more from the sketch. A is not copied, unless it has at most 2n + 256 rows: then the scores are
     * exact.
     *
     * @throws IllegalArgumentException if {@code probes} is below 1
     */
    public static LeverageScores approximate(int probes) {
        return new LeverageScores(Checks.atLeast("probes", probes, 1), RunContext.DEFAULT);
    }

    /** The kind of the sketch. The default is sparse signs. */
    public LeverageScores embedding(EmbeddingKind kind) {
        return new LeverageScores(probes, context.withEmbedding(kind));
    }

    /** The seed of all randomness. The default is fixed, so results repeat. */
    public LeverageScores seed(long seed) {
        return new LeverageScores(probes, context.withSeed(seed));
    }

    /** Reports after each block, on the calling thread. By default nothing is reported. */
    public LeverageScores progress(ProgressListener listener) {
        return new LeverageScores(probes, context.withListener(listener));
    }

    /**
     * Computes the scores of an m×n operator of any rank.
     *
     * @return a new array of m scores, in the order of the rows
     * @throws IllegalArgumentException if A holds or returns NaN or infinity, or the copy or the sketch would not fit
     *     in the available memory
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public double[] compute(LinearOperator a) {
        context.advance(0);
        Operators.requireFinite(a);
        double[] scores = new double[a.rows()];
        long rows = 2L * a.columns() + 256;
        Embedding embedding = probes == 0 || rows >= a.rows()
                ? null
                : context.preferring(EmbeddingKind.sparseSign()).draw(a.type(), (int) rows, a.rows());
        try (Scratch scratch = Scratch.open()) {
            FactoredSketch sketch = new TallSystem(a, 0).factor(embedding, context.within(0, 0.6), scratch);
            SketchPreconditioner m = new SketchPreconditioner(
                    sketch, LeastSquaresTolerances.defaultRankTolerance(a.type(), a.rows(), a.columns()), scratch);
            int rank = m.rank();
            Matrix directions = embedding == null || probes >= rank
                    ? Matrix.identity(a.type(), rank, rank, scratch)
                    : context.stream("probes").gaussian(a.type(), rank, probes, scratch);
            for (int first = 0; first < directions.columns(); first += BLOCK) {
                context.advance(0.6 + 0.4 * first / directions.columns());
                try (Scratch block = Scratch.open()) {
                    Matrix columnBlock = directions.columnBlock(first, Math.min(BLOCK, directions.columns() - first));
                    Matrix basis = embedding == null
                            ? sketch.applyQ(columnBlock, block)
                            : a.times(m.operator().times(columnBlock, block).asReadOnly(), block);
                    Finite.requireFiniteProduct(basis);
                    double[] norms = Columns.norms(basis.transpose());
                    Arrays.setAll(scores, i -> scores[i] + norms[i] * norms[i]);
                }
            }
            // The sum is known, which removes the scale of the probes and the bias of inverting a sketch.
            double sum = Arrays.stream(scores).sum();
            Arrays.setAll(scores, i -> sum == 0 ? 0 : Math.min(1, scores[i] * rank / sum));
        }
        context.finish();
        return scores;
    }
}
