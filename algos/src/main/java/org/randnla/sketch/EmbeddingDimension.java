package org.randnla.sketch;

import java.util.Locale;
import org.randnla.internal.Checks;

/**
 * How many rows d an embedding needs, so that ‖Sx‖ is within a factor 1 ± ε of ‖x‖ on a whole set.
 *
 * <p>The answers follow from the set's Gaussian width w, as d = (1 + w + √(2 log(2/δ)))²/ε² for a failure probability
 * δ (§8.5). They are proved for Gaussian embeddings, and are a good guide for the other kinds that mix coordinates.
 * Immutable and thread-safe.
 */
public final class EmbeddingDimension {
    private final double distortion;
    private final double confidence;

    private EmbeddingDimension(double distortion, double confidence) {
        this.distortion = Checks.fraction("distortion", distortion);
        this.confidence = Checks.fraction("confidence", confidence);
    }

    /**
     * For a distortion ε of lengths, not of their squares.
     *
     * @throws IllegalArgumentException unless 0 &lt; ε &lt; 1
     */
    public static EmbeddingDimension distortion(double distortion) {
        return new EmbeddingDimension(distortion, 0.99);
    }

    /**
     * A copy with this probability 1 − δ that a drawn embedding meets the distortion. The default is 0.99.
     *
     * @throws IllegalArgumentException unless it lies strictly between 0 and 1
     */
    public EmbeddingDimension confidence(double confidence) {
        return new EmbeddingDimension(distortion, confidence);
    }

    /**
     * The number of rows that preserves all distances in a set of points: the Johnson–Lindenstrauss lemma (§8.6).
     *
     * @param points how many there are, at least 2
     * @param inputDimension the length n of a point, which does not change the answer but bounds it
     * @throws IllegalArgumentException with the dimension needed, if that exceeds {@code inputDimension}
     */
    public int forPoints(long points, int inputDimension) {
        if (points < 2) {
            throw new IllegalArgumentException("points must be at least 2, but is " + points);
        }
        return forWidth(Math.sqrt(2 * Math.log(points * (points - 1.0) / 2)), inputDimension);
    }

    /**
     * The number of rows that preserves all lengths in a subspace (§8.7).
     *
     * @param dimension that of the subspace, at least 1: for the range of a tall matrix, its number of columns
     * @param inputDimension the length n of a vector, which does not change the answer but bounds it
     * @throws IllegalArgumentException with the dimension needed, if that exceeds {@code inputDimension}
     */
    public int forSubspace(int dimension, int inputDimension) {
        return forWidth(Math.sqrt(Checks.atLeast("dimension", dimension, 1)), inputDimension);
    }

    private int forWidth(double width, int inputDimension) {
        double root = (1 + width + Math.sqrt(2 * Math.log(2 / (1 - confidence)))) / distortion;
        double needed = Math.ceil(root * root);
        if (needed > Checks.atLeast("inputDimension", inputDimension, 1)) {
            throw new IllegalArgumentException(String.format(
                    Locale.ROOT,
                    "a distortion of %s needs %.0f dimensions, more than the input's %d; allow more, or do not embed",
                    distortion,
                    needed,
                    inputDimension));
        }
        return (int) needed;
    }
}
