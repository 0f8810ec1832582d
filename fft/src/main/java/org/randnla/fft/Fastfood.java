package org.randnla.fft;

import org.randnla.sketch.EmbeddingKind;

/**
 * Fastfood (§19.3.4): a real embedding each of whose rows is exactly Gaussian, and which takes O(D·log d) to apply to a
 * point of dimension d. It makes unbiased random features, and pays from a dimension of a few thousand.
 *
 * {@snippet :
 * FeatureMap map = RandomFeatures.features(8192).embedding(Fastfood.kind()).draw(kernel, FLOAT64, 4096, arena);
 * }
 *
 * <p>It holds only a seed, and is thread-safe.
 */
public final class Fastfood {
    private Fastfood() {}

    /** The kind, for {@code draw} or for random features. Its embeddings hold O(D + d) numbers on the heap. */
    public static EmbeddingKind kind() {
        return FastfoodEmbedding::new;
    }
}
