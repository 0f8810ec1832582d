package org.randnla.sketch;

import org.randnla.ElementType;
import org.randnla.internal.Checks;
import org.randnla.internal.random.DiscreteDistribution;

/** A distribution of embeddings. With a shape and a seed it determines one. */
@FunctionalInterface
public interface EmbeddingKind {
    /** The embedding of {@code columns} dimensions into {@code rows} for this seed. */
    Embedding draw(ElementType type, int rows, int columns, long seed);

    /** Independent Gaussian entries, real or complex, of variance 1/d (§8.3). It costs d steps for each entry of A. */
    static EmbeddingKind gaussian() {
        return GaussianEmbedding::new;
    }

    /** The sparse sign embedding with eight nonzeros in each column, as the survey recommends. */
    static EmbeddingKind sparseSign() {
        return sparseSign(8);
    }

    /**
     * The sparse sign embedding (§9.2). Each column has ζ entries in distinct random rows, each ±1/√ζ, or in a complex
     * type a fourth root of unity over √ζ. It costs ζ steps for each stored entry of A, and has at most 2³⁰ rows.
     *
     * @param nonzeros ζ, at most 1,024; an embedding with fewer rows fills them all
     */
    static EmbeddingKind sparseSign(int nonzeros) {
        Checks.between("nonzeros", nonzeros, 1, 1024);
        return (type, rows, columns, seed) -> new SparseSignEmbedding(type, rows, columns, nonzeros, seed);
    }

    /**
     * A uniformly random partial isometry (§8.9), scaled to be isotropic. It distorts less than a Gaussian embedding when d is
     * near n, and not at all from there on. Every use forms it, by a QR factorization of d·n entries.
     */
    static EmbeddingKind partialIsometry() {
        return PartialIsometry::new;
    }

    /** Uniform sampling of coordinates (§9.6). It reads only d rows of A, and fails if a few rows matter most. */
    static EmbeddingKind uniformSampling() {
        return (type, rows, columns, seed) -> new CoordinateSampling(type, rows, columns, null, seed);
    }

    /**
     * Sampling of coordinates in proportion to weights, such as leverage scores (§9.6). It is isotropic on the coordinates
     * whose weights are positive.
     *
     * @param weights one for each coordinate, finite and not negative; they are copied
     */
    static EmbeddingKind sampling(double[] weights) {
        DiscreteDistribution distribution = new DiscreteDistribution(weights);
        return (type, rows, columns, seed) -> new CoordinateSampling(type, rows, columns, distribution, seed);
    }
}
