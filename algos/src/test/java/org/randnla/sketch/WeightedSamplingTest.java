package org.randnla.sketch;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertRefused;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.randnla.Matrix;
import org.randnla.internal.matrix.Columns;
import org.randnla.solve.LeverageScores;

class WeightedSamplingTest extends EmbeddingContract {
    @Override
    protected EmbeddingKind kind() {
        return kind(7);
    }

    @Override
    protected EmbeddingKind kind(int columns) {
        return EmbeddingKind.sampling(
                IntStream.range(0, columns).mapToDouble(i -> 2 + i % 3).toArray());
    }

    @Override
    protected EmbeddingKind kindFor(Matrix u) {
        return EmbeddingKind.sampling(LeverageScores.exact().compute(u));
    }

    @Test
    void neverDrawsAWeightOfZero() {
        Matrix s = EmbeddingKind.sampling(new double[] {0, 1e-300, 0, 3e-300, 0})
                .draw(FLOAT64, 4000, 5, 1)
                .toDense(arena);
        assertArrayEquals(new double[] {0, 1, 0, 1, 0}, Columns.norms(s), 0.07);
    }

    @Test
    void refusesBadWeights() {
        assertRefused(() -> EmbeddingKind.sampling(new double[] {1, -1}), "weights[1]", "-1");
        assertRefused(() -> EmbeddingKind.sampling(new double[] {Double.NaN}), "weights[0]", "NaN");
        assertRefused(() -> EmbeddingKind.sampling(new double[2]), "positive");
        assertRefused(() -> kind(3).draw(FLOAT64, 2, 4, 1), "3 weights", "4 coordinates");
    }
}
