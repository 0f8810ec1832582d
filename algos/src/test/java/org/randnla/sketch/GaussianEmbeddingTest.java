package org.randnla.sketch;

class GaussianEmbeddingTest extends EmbeddingContract {
    @Override
    EmbeddingKind kind() {
        return EmbeddingKind.gaussian();
    }
}
