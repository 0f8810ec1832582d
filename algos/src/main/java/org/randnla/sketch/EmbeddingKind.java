package org.randnla.sketch;

import org.randnla.ElementType;
import org.randnla.internal.Checks;
import org.randnla.internal.random.DiscreteDistribution;

/**
 * A distribution of d×n embeddings. With a type, a shape and a seed it determines one. The library's kinds are
 * immutable and thread-safe. Costs are for the sketch SA.
 */
@FunctionalInterface
public interface EmbeddingKind {
    /**
     * The embedding that these arguments determine.
     *
     * @param rows the dimension d of a sketch, at least 1; it may exceed n
     * @param columns the dimension n of the input
     * @throws IllegalArgumentException if the kind does not support the shape or type
     */
    Embedding draw(ElementType type, int rows, int columns, long seed);

    /**
     * Independent Gaussian entries, real or complex, of variance 1/d (§8.3). It costs O(d) operations for each entry of
     * A.
     */
    static EmbeddingKind gaussian() {
        return GaussianEmbedding::new;
    }

    /** The sparse sign embedding with eight nonzeros in each column, as the survey recommends. */
    static EmbeddingKind sparseSign() {
        return sparseSign(8);
    }

    /**
     * The sparse sign embedding (§9.2). Each column has ζ entries in distinct random rows, each ±1/√ζ, or in a complex
     * type a fourth root of unity over √ζ. It costs O(ζ) operations for each stored entry of A, and has at most 2³⁰
     * rows.
     *
     * @param nonzeros ζ; an embedding with fewer rows than that has ζ = d
     * @throws IllegalArgumentException unless {@code nonzeros} is from 1 to 1,024
     */
    static EmbeddingKind sparseSign(int nonzeros) {
        Checks.between("nonzeros", nonzeros, 1, 1024);
        return (type, rows, columns, seed) -> new SparseSignEmbedding(type, rows, columns, nonzeros, seed);
    }

    /**
     * A uniformly random partial isometry (§8.9), scaled to be isotropic. It distorts less than a Gaussian embedding
     * when d is near n, and not at all for d ≥ n. Every use forms it, by a QR factorization of d·n entries.
     */
    static EmbeddingKind partialIsometry() {
        return PartialIsometry::new;
    }

    /**
     * Uniform sampling of d coordinates, with replacement (§9.6). It reads only those rows of a dense or CSR matrix. It
     * is a poor embedding, and gives no warning, if the range of A is coherent: concentrated in a few rows.
     */
    static EmbeddingKind uniformSampling() {
        return (type, rows, columns, seed) -> new CoordinateSampling(type, rows, columns, null, seed);
    }

    /**
     * Sampling of d coordinates, with replacement, in proportion to weights such as leverage scores (§9.6). It is
     * isotropic on the coordinates whose weights are positive.
     *
     * @param weights one for each coordinate, so {@code draw} takes only n = {@code weights.length}; they are copied,
     *     and need not sum to 1
     * @throws IllegalArgumentException if a weight is negative or not finite, or none is positive
     */
    static EmbeddingKind sampling(double[] weights) {
        DiscreteDistribution distribution = new DiscreteDistribution(weights);
        return (type, rows, columns, seed) -> new CoordinateSampling(type, rows, columns, distribution, seed);
    }
}
