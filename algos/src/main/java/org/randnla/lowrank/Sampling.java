package org.randnla.lowrank;

import java.util.Objects;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.ProgressListener;
import org.randnla.internal.Checks;
import org.randnla.internal.dense.RandomStream;
import org.randnla.sketch.EmbeddingKind;

/** The settings that all low-rank algorithms share. */
record Sampling(EmbeddingKind embedding, long seed, ProgressListener listener) {
    /** With so few samples a Gaussian sketch costs no more than the products that follow it, and it is the safest. */
    static final Sampling DEFAULT = new Sampling(EmbeddingKind.gaussian(), RandomStream.DEFAULT_SEED, _ -> {});

    Sampling withEmbedding(EmbeddingKind kind) {
        return new Sampling(Objects.requireNonNull(kind, "kind"), seed, listener);
    }

    Sampling withSeed(long value) {
        return new Sampling(embedding, value, listener);
    }

    Sampling withListener(ProgressListener value) {
        return new Sampling(embedding, seed, Objects.requireNonNull(value, "listener"));
    }

    /** Overwrites {@code sample} with AΩ for a random Ω. */
    void sample(LinearOperator a, Matrix sample) {
        embedding
                .draw(
                        a.type(),
                        sample.columns(),
                        a.columns(),
                        stream("test matrix").seed())
                .sketchInto(a.adjoint(), sample.adjoint());
    }

    /** A stream that is independent of those for other uses. */
    RandomStream stream(String use) {
        return RandomStream.of(seed, "low rank: " + use);
    }

    /** Reports progress, and stops here if the thread is interrupted. */
    void advance(double fraction) {
        Checks.notInterrupted();
        listener.advanced(fraction);
    }
}
