package org.randnla.estimate;

import java.lang.foreign.Arena;
import org.randnla.Blas;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.ProgressListener;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Selection;
import org.randnla.support.RunContext;
import org.randnla.support.basis.Orthonormalizer;
import org.randnla.support.error.ErrorEstimate;
import org.randnla.support.operator.CountingOperator;

/**
 * Estimates the diagonal of a square operator, as the mean of conj(ω) ⊙ Aω over sign vectors ω.
 *
 * {@snippet :
 * Matrix d = Diagonal.products(300).compute(a, arena).values();
 * }
 *
 * <p>If the first third of the products shows a few dominant directions Q, the second third gives the diagonal of AQQ*
 * exactly, and the last samples the remainder, as in Hutch++. With n products or more the result is exact. It never
 * uses A*. Memory is as for {@link Trace}. Settings are immutable and thread-safe; each method returns a new object.
 *
 * <p>The estimator is that of Bekas, Kokiopoulou and Saad, Appl. Numer. Math. 57 (2007).
 */
public final class Diagonal {
    private final SamplingTarget target;
    private final RunContext context;

    private Diagonal(SamplingTarget target, RunContext context) {
        this.target = target;
        this.context = context;
    }

    /**
     * Spends this many products with a vector, or n if that is fewer.
     *
     * @param products at least 6
     */
    public static Diagonal products(int products) {
        return new Diagonal(SamplingTarget.budget("products", products), RunContext.DEFAULT);
    }

    /**
     * The confidence level of each entry's interval. The default is 0.95.
     *
     * @param confidence above 0 and below 1
     */
    public Diagonal confidence(double confidence) {
        return new Diagonal(target.withConfidence(confidence), context);
    }

    /** The seed. The default is fixed, so results repeat. */
    public Diagonal seed(long seed) {
        return new Diagonal(target, context.withSeed(seed));
    }

    /** Reports after each block. */
    public Diagonal progress(ProgressListener listener) {
        return new Diagonal(target, context.withListener(listener));
    }

    /**
     * Estimates the diagonal.
     *
     * @param matrix n×n, of any type; it need not be Hermitian
     * @return n entries and their intervals, in {@code arena}
     * @throws IllegalArgumentException if A is not square, or holds or returns NaN or infinity
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public DiagonalEstimate compute(LinearOperator matrix, Arena arena) {
        CountingOperator a = CountingOperator.square(matrix);
        context.advance(0);
        try (Scratch scratch = Scratch.open()) {
            RowMoments moments = a.rows() <= target.vectors() ? computeExactly(a, scratch) : sample(a, scratch);
            DiagonalEstimate result = moments.estimate(target.confidence(), arena);
            context.finish();
            return result;
        }
    }

    private RowMoments computeExactly(CountingOperator a, Arena arena) {
        RowMoments moments = new RowMoments(a.type(), a.rows(), arena);
        for (int first = 0; first < a.rows(); first += a.blockWidth()) {
            try (Scratch scratch = Scratch.open()) {
                int count = Math.min(a.blockWidth(), a.rows() - first);
                Matrix columns = Selection.columns(a, Selection.range(first, count), scratch);
                moments.addExact(
                        first, Matrix.identity(a.type(), count, count, scratch), columns.rowBlock(first, count));
            }
            context.advance((double) first / a.rows());
        }
        return moments;
    }

    private RowMoments sample(CountingOperator a, Arena arena) {
        RowMoments moments = new RowMoments(a.type(), a.rows(), arena);
        int rank = Math.max(2, Math.min(a.maxBasisSize(), target.vectors() / 3));
        Matrix first = probes(a, rank, arena);
        Matrix q = a.times(first, arena);
        moments.addSamples(first, q);
        Matrix image = q;
        if (moments.isExact() || ErrorEstimate.directions(q) > rank / 2.0) {
            q = q.columnBlock(0, 0);
            image = q;
        } else {
            new Orthonormalizer(context).orthonormalize(q);
            image = first;
            a.apply(q, image);
            moments = new RowMoments(a.type(), a.rows(), arena);
            moments.addExact(0, q, image);
        }
        while (a.products() < target.vectors()) {
            context.advance((double) a.products() / target.vectors());
            try (Scratch scratch = Scratch.open()) {
                Matrix omega = probes(a, (int) Math.min(a.blockWidth(), target.vectors() - a.products()), scratch);
                Matrix y = a.times(omega, scratch);
                Blas.gemm(-1, image, q.adjoint().times(omega, scratch), 1, y);
                moments.addSamples(omega, y);
            }
        }
        return moments;
    }

    private Matrix probes(CountingOperator a, int count, Arena arena) {
        Matrix omega = Matrix.zeros(a.type(), a.rows(), count, arena);
        Probes.signs().fill(context.stream("probes").child(a.products()), omega);
        return omega;
    }
}
