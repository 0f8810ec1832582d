package org.randnla.fft;

import org.randnla.bindings.Fftw;
import org.randnla.sketch.EmbeddingKind;

/**
 * The subsampled randomized trigonometric transform S = √(N/d)·RFEΠ (§9.3): a permutation, random signs, a unitary
 * transform and a sample of d distinct coordinates. F is the Hartley transform for real types and the Fourier transform
 * for complex ones.
 *
 * {@snippet :
 * Matrix sketch = Srtt.kind().draw(a.type(), 4000, a.rows(), seed).sketchLeft(a, arena);
 * }
 *
 * <p>Input of length n is padded with zeros to a length N ≥ max(n, d) at which FFTW is fast. A column costs O(N log N),
 * also if it is sparse. Each use takes about 2N integers on the heap, and scratch for up to ten columns on each
 * thread, in float64. Any number of threads may draw and apply these embeddings at once.
 */
public final class Srtt {
    private Srtt() {}

    /**
     * The kind, for {@code draw} or an algorithm's {@code embedding}. Its {@code draw} throws
     * {@link IllegalArgumentException} for more than 2³⁰ rows or columns.
     */
    public static EmbeddingKind kind() {
        return SrttEmbedding::new;
    }

    /**
     * Loads FFTW if that has not been done, and says where it came from.
     *
     * @return the path of the unpacked binary, or the value of the system property {@code randnla.fftw} if that is set
     * @throws IllegalStateException if it cannot be loaded; the message says what was tried and what to do
     */
    public static String library() {
        return Fftw.load();
    }
}
