package org.randnla.fft;

import org.randnla.sketch.EmbeddingKind;

/**
 * Fastfood (§19.3.4): a real embedding each of whose rows is exactly Gaussian, and which takes O((D + d)·log d) to map
 * a point of dimension d to D features. They are unbiased, and it is faster than a Gaussian embedding from a dimension
 * of a few thousand.
 *
 * {@snippet :
 * FeatureMap map = RandomFeatures.features(8192).embedding(Fastfood.kind()).draw(kernel, FLOAT64, 4096, arena);
 * }
 *
 * <p>A drawn embedding holds O(D + d) numbers on the heap, and is thread-safe.
 */
public final class Fastfood {
    private Fastfood() {}

    /**
     * The kind, for {@code draw} or for random features. Its {@code draw} throws {@link IllegalArgumentException} for a
     * complex type or more than 2²⁹ columns.
     */
    public static EmbeddingKind kind() {
        return FastfoodEmbedding::new;
    }
}
