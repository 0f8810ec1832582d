package org.randnla.estimate;

import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.Objects;
import org.randnla.Blas;
import org.randnla.Matrix;
import org.randnla.ProgressListener;
import org.randnla.StoredMatrix;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Finite;
import org.randnla.sketch.Embedding;
import org.randnla.sketch.EmbeddingKind;
import org.randnla.support.RunContext;

/**
 * Approximates BC by k of its terms B[:, i]·C[i, :], drawn with replacement and scaled to be unbiased (§7.3).
 *
 * {@snippet :
 * Matrix p = SampledProduct.samples(2000).compute(b, c, arena).toDense(arena);
 * }
 *
 * <p>The error falls as ‖B‖·‖C‖/√k, so it suits a long inner dimension and a product without much cancellation. It takes a
 * few passes over B and C, and (m + n)k memory. Settings are immutable and thread-safe; each method returns a new object.
 */
public final class SampledProduct {
    private static final int PROBES = 16;

    /** How many times the least possible mean square the survey's distribution may have. */
    private static final double MAX_EXCESS = 2;

    /** The distributions of the terms. */
    public enum Method {
        /**
         * The default: by the squared norms of B's column and C's row, each as a fraction of the squared Frobenius norm
         * of its matrix. Where that would more than double the mean square of a term, as when the two are scaled in
         * opposite ways, by the product of the two norms.
         */
        IMPORTANCE,
        /** With equal probabilities, which is inaccurate if a few terms dominate. */
        UNIFORM
    }

    private final int samples;
    private final Method method;
    private final RunContext context;

    private SampledProduct(int samples, Method method, RunContext context) {
        this.samples = samples;
        this.method = method;
        this.context = context;
    }

    /**
     * Draws this many terms k.
     *
     * @param samples at least 1; it may exceed the inner dimension
     */
    public static SampledProduct samples(int samples) {
        return new SampledProduct(Checks.atLeast("samples", samples, 1), Method.IMPORTANCE, RunContext.DEFAULT);
    }

    /** The distribution of the terms. The default is {@link Method#IMPORTANCE}. */
    public SampledProduct method(Method method) {
        return new SampledProduct(samples, Objects.requireNonNull(method, "method"), context);
    }

    /** The seed. The default is fixed, so results repeat. */
    public SampledProduct seed(long seed) {
        return new SampledProduct(samples, method, context.withSeed(seed));
    }

    /** Reports between the passes. */
    public SampledProduct progress(ProgressListener listener) {
        return new SampledProduct(samples, method, context.withListener(listener));
    }

    /**
     * Samples the product BC.
     *
     * @param b m×p, dense or sparse, with p ≥ 1
     * @param c p×n, of the same type
     * @return dense m×k and k×n factors in {@code arena}
     * @throws IllegalArgumentException if the inner dimensions or the types differ, or a factor holds NaN or infinity
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public ApproximateProduct compute(StoredMatrix b, StoredMatrix c, Arena arena) {
        if (b.columns() != c.rows() || b.type() != c.type() || b.columns() == 0) {
            throw new IllegalArgumentException(
                    "b and c must share a type and an inner dimension of at least 1, but are " + b + " and " + c);
        }
        context.advance(0);
        EmbeddingKind kind = distribution(b, Finite.normOf("b", b), c, Finite.normOf("c", c));
        Embedding s = kind.draw(
                b.type(), samples, b.columns(), context.stream("terms").seed());
        Matrix left = s.sketchLeft(b.adjoint(), arena).adjoint();
        Matrix right = s.sketchLeft(c, arena);
        context.advance(0.5);
        try (Scratch scratch = Scratch.open()) {
            Matrix g = context.stream("error probes").gaussian(c.type(), c.columns(), PROBES, scratch);
            Matrix exact = b.times(c.times(g, scratch), scratch);
            double norm = Finite.normOfProduct(exact);
            Blas.add(-1, left.times(right.times(g, scratch), scratch), 1, exact);
            double error = Finite.normOfProduct(exact);
            context.finish();
            return new ApproximateProduct(left, right, error == 0 ? 0 : error / norm);
        }
    }

    private EmbeddingKind distribution(StoredMatrix b, double leftNorm, StoredMatrix c, double rightNorm) {
        if (method == Method.UNIFORM || leftNorm == 0 || rightNorm == 0) {
            return EmbeddingKind.uniformSampling();
        }
        double[] left = Columns.norms(b);
        double[] right = Columns.norms(c.transpose());
        double[] bySquares = new double[left.length];
        double[] byProducts = new double[left.length];
        // Sampling by p has the mean square Σ(‖bᵢ‖·‖cᵢ‖)²/pᵢ, which is least if p is in proportion to those products.
        double meanSquare = 0;
        for (int i = 0; i < left.length; i++) {
            bySquares[i] = Math.pow(left[i] / leftNorm, 2) + Math.pow(right[i] / rightNorm, 2);
            byProducts[i] = left[i] / leftNorm * (right[i] / rightNorm);
            meanSquare += bySquares[i] == 0 ? 0 : 2 * byProducts[i] * (byProducts[i] / bySquares[i]);
        }
        double least = Math.pow(Arrays.stream(byProducts).sum(), 2);
        return EmbeddingKind.sampling(meanSquare > MAX_EXCESS * least ? byProducts : bySquares);
    }
}
