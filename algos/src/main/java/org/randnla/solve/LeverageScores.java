package org.randnla.solve;

import java.util.Arrays;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.ProgressListener;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Finite;
import org.randnla.sketch.EmbeddingKind;
import org.randnla.support.RunContext;
import org.randnla.support.leastsquares.FactoredSystem;
import org.randnla.support.leastsquares.Factorization;
import org.randnla.support.operator.Operators;

/**
 * The leverage scores of a matrix's rows (§9.6): the squared row norms of an orthonormal basis of its range. They lie
 * between 0 and 1, sum to the rank, and are the weights for {@link EmbeddingKind#sampling}.
 *
 * <p>Exact scores take O(mn²) operations and a dense copy of A. Approximate ones take a sketch of 2n + 256 rows, its QR
 * factorization and one product with the probes. The rank is decided as by {@link LeastSquares}, and where that needs a dense
 * factorization the scores are exact. Settings are immutable and thread-safe; each method returns a new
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
        double[] scores;
        try (Scratch scratch = Scratch.open()) {
            scores = a.rows() < a.columns() ? ofWide(a, scratch) : ofTall(a, scratch);
        }
        context.finish();
        return scores;
    }

    /** The range of A is orthogonal to the null space of A*. */
    private double[] ofWide(LinearOperator a, Scratch scratch) {
        Matrix nullSpace = FactoredSystem.of(a.adjoint(), context.within(0, 0.9), scratch)
                .factors()
                .nullSpace();
        return Arrays.stream(Columns.norms(nullSpace.transpose()))
                .map(norm -> Math.max(0, 1 - norm * norm))
                .toArray();
    }

    private double[] ofTall(LinearOperator a, Scratch scratch) {
        long rows = 2L * a.columns() + 256;
        FactoredSystem system = FactoredSystem.of(
                a,
                0,
                probes == 0 || rows >= a.rows() ? 0 : (int) rows,
                0,
                context.preferring(EmbeddingKind.sparseSign()).within(0, 0.6),
                scratch);
        Factorization factors = system.factors();
        LinearOperator t = system.t();
        int rank = factors.rank();
        Matrix directions = system.embedding() == null || probes >= rank
                ? Matrix.identity(t.type(), rank, rank, scratch)
                : context.stream("probes").gaussian(t.type(), rank, probes, scratch);
        double[] scores = new double[a.rows()];
        for (int first = 0; first < directions.columns(); first += BLOCK) {
            context.advance(0.6 + 0.4 * first / directions.columns());
            try (Scratch block = Scratch.open()) {
                Matrix columnBlock = directions.columnBlock(first, Math.min(BLOCK, directions.columns() - first));
                Matrix basis = system.embedding() == null
                        ? factors.applyQ(columnBlock, block)
                        : t.times(
                                factors.preconditioner()
                                        .times(columnBlock, block)
                                        .asReadOnly(),
                                block);
                Finite.requireFiniteProduct(basis);
                double[] norms = Columns.norms(basis.transpose());
                Arrays.setAll(scores, i -> scores[i] + norms[i] * norms[i]);
            }
        }
        // The sum is known, which removes the scale of the probes and the bias of inverting a sketch.
        double sum = Arrays.stream(scores).sum();
        Arrays.setAll(scores, i -> sum == 0 ? 0 : Math.min(1, scores[i] * rank / sum));
        return scores;
    }
}
