package org.randnla.fft;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertClose;

import java.util.Arrays;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.randnla.internal.matrix.Columns;
import org.randnla.kernel.FeatureContract;
import org.randnla.kernel.RandomFeatures;
import org.randnla.sketch.Embedding;

class FastfoodTest extends FeatureContract {
    @Override
    protected RandomFeatures features(int count) {
        return RandomFeatures.features(count).embedding(Fastfood.kind());
    }

    @Property(tries = 40, seed = "1")
    void theAdjointIsTheTranspose(
            @ForAll @IntRange(min = 1, max = 70) int rows, @ForAll @IntRange(min = 1, max = 40) int columns) {
        Embedding s = Fastfood.kind().draw(FLOAT64, rows, columns, 1);
        assertClose(entriesOf(s), entriesOf(s.adjoint()).adjoint(), 20);
    }

    @Test
    void eachRowHasItsOwnGaussianLength() {
        double[] squares = Arrays.stream(Columns.norms(Fastfood.kind()
                        .draw(FLOAT64, 512, 512, 1)
                        .toDense(arena)
                        .transpose()))
                .map(norm -> 512 * norm * norm)
                .toArray();
        assertEquals(512, Arrays.stream(squares).average().orElseThrow(), 7);
        assertEquals(
                1024,
                Arrays.stream(squares)
                        .map(square -> Math.pow(square - 512, 2))
                        .average()
                        .orElseThrow(),
                300);
    }
}
