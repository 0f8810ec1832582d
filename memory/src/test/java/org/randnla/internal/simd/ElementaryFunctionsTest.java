package org.randnla.internal.simd;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;

import java.util.function.BiConsumer;
import org.junit.jupiter.api.Test;
import org.randnla.testing.Fixture;

class ElementaryFunctionsTest extends Fixture {
    private void assertTwins(double low, double high, BiConsumer<ElementaryFunctions, double[]> call) {
        double[] expected = random.doubles(37 + Kernels.MAX_LANES, low, high).toArray();
        double[] actual = expected.clone();
        call.accept(ElementaryFunctions.SCALAR, expected);
        call.accept(KernelChoice.ELEMENTARY_FUNCTIONS, actual);
        for (int i = 0; i < 37; i++) {
            assertEquals(expected[i], actual[i], 4 * Math.ulp(expected[i]));
        }
    }

    @Test
    void theTwinsAgree() {
        assertInstanceOf(VectorElementaryFunctions.class, KernelChoice.ELEMENTARY_FUNCTIONS);
        // Often enough for the compiled form, which is another implementation.
        for (int round = 0; round < 20_000; round++) {
            assertTwins(-400, 0, (curves, values) -> curves.exp(values, 37, ElementaryFunctions.MIN_EXPONENT));
            assertTwins(0, 1, (curves, values) -> curves.asin(values, 37));
            assertTwins(-1e6, 1e6, (curves, values) -> curves.cos(values, 37));
        }
    }
}
