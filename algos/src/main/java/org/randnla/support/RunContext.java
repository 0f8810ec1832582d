package org.randnla.support;

import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.ProgressListener;
import org.randnla.internal.Checks;
import org.randnla.internal.random.RandomStream;
import org.randnla.sketch.Embedding;
import org.randnla.sketch.EmbeddingKind;

/**
 * The settings that all sketching algorithms share.
 *
 * @param embedding the caller's choice, if any
 */
public record RunContext(@Nullable EmbeddingKind embedding, long seed, ProgressListener listener) {
    public static final RunContext DEFAULT = new RunContext(null, RandomStream.DEFAULT_SEED, _ -> {});

    public RunContext withEmbedding(EmbeddingKind kind) {
        return new RunContext(Objects.requireNonNull(kind, "kind"), seed, listener);
    }

    /** With this kind, unless the caller chose one. */
    public RunContext preferring(EmbeddingKind kind) {
        return embedding == null ? withEmbedding(kind) : this;
    }

    public RunContext withSeed(long value) {
        return new RunContext(embedding, value, listener);
    }

    public RunContext withListener(ProgressListener value) {
        return new RunContext(embedding, seed, Objects.requireNonNull(value, "listener"));
    }

    /** Independent randomness for one of several steps. */
    public RunContext forStep(int step) {
        return withSeed(stream("steps").child(step).seed());
    }

    /** For a part of the work that makes up the fractions from {@code start} to {@code end} of the whole. */
    public RunContext within(double start, double end) {
        return withListener(fraction -> listener.advanced(Math.min(end, start + fraction * (end - start))));
    }

    /**
     * Overwrites {@code sample} with AΩ for a random Ω. With few samples a Gaussian Ω costs no more than the products
     * that follow it, and it is the safest, so it is the default.
     */
    public void sample(LinearOperator a, Matrix sample) {
        draw(a.type(), sample.columns(), a.columns()).sketchInto(a.adjoint(), sample.adjoint());
    }

    /** The embedding Ω* that {@link #sample} uses. */
    public Embedding draw(ElementType type, int rows, int columns) {
        return Objects.requireNonNullElse(embedding, EmbeddingKind.gaussian())
                .draw(type, rows, columns, stream("test matrix").seed());
    }

    /** A stream that is independent of those for other uses. */
    public RandomStream stream(String use) {
        return RandomStream.of(seed, "algorithm: " + use);
    }

    /** Reports progress, and stops here if the thread is interrupted. */
    public void advance(double fraction) {
        Checks.notInterrupted();
        listener.advanced(fraction);
    }

    /**
     * Reports the fraction of the tolerance's digits that the error has reached, or {@code atLeast} if that is more, and
     * returns what it reported. An iteration passes its last report, so that progress never falls.
     */
    public double advanceByDigits(double error, double tolerance, double atLeast) {
        double digits = error < 1 && tolerance > 0 ? Math.log(error) / Math.log(tolerance) : 0;
        double fraction = Math.min(1, Math.max(digits, atLeast));
        advance(fraction);
        return fraction;
    }

    /** Reports the end. */
    public void finish() {
        listener.advanced(1);
    }
}
