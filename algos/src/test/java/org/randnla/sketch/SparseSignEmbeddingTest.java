package org.randnla.sketch;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.randnla.ElementType.FLOAT32;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertClose;
import static org.randnla.testing.Expect.assertRefused;
import static org.randnla.testing.Expect.assertSameEntries;

import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.SparseMatrix;
import org.randnla.Threads;
import org.randnla.testing.Layout;

class SparseSignEmbeddingTest extends EmbeddingContract {
    @Override
    protected EmbeddingKind kind() {
        return EmbeddingKind.sparseSign();
    }

    /** Each pair of a row and a phase is equally likely, to five standard deviations. */
    @ParameterizedTest
    @EnumSource
    void eachColumnHasFourUniformNonzerosOfSizeOneHalf(ElementType type) {
        int n = 20_000;
        Matrix s = EmbeddingKind.sparseSign(4).draw(type, 7, n, 1).toDense(arena);
        Map<String, Integer> counts = new HashMap<>();
        for (int j = 0; j < n; j++) {
            assertEquals(1, s.columnBlock(j, 1).frobeniusNorm());
            for (int i = 0; i < 7; i++) {
                double size = Math.hypot(s.getReal(i, j), s.getImaginary(i, j));
                if (size != 0) {
                    assertEquals(0.5, size);
                    counts.merge(
                            i + " " + Math.round(2 * s.getReal(i, j)) + " " + Math.round(2 * s.getImaginary(i, j)),
                            1,
                            Integer::sum);
                }
            }
        }
        assertEquals(7 * (type.isComplex() ? 4 : 2), counts.size());
        double expected = 4.0 * n / counts.size();
        counts.values().forEach(count -> assertEquals(expected, count, 5 * Math.sqrt(expected)));
    }

    @ParameterizedTest
    @EnumSource
    void threadsChangeNoBitOfTheSketch(ElementType type) {
        Matrix a = random(type, 10_007, 37);
        Embedding s = kind().draw(type, 211, 10_007, 4);
        Threads.set(1);
        Matrix alone = s.sketchLeft(a, arena);
        Threads.set(3);
        assertSameEntries(alone, s.sketchLeft(a, arena));
    }

    /** The shapes have one block of rows and many, whole panels and partial ones, and lie beside each switch. */
    @ParameterizedTest
    @EnumSource(names = {"FLOAT64", "FLOAT32"})
    void manyColumnsGiveWhatOneDoesInAnyLayoutOnAnyThreads(ElementType type) {
        int[][] shapes = {{7, 1001, 8}, {7, 5001, 9}, {30, 2100, 531}, {300, 777, 65}, {32_768, 99, 9}, {32_769, 99, 9}
        };
        for (int[] shape : shapes) {
            Embedding s = kind().draw(type, shape[0], shape[1], 5);
            Matrix a = random(type, shape[1], shape[2]);
            Threads.set(1);
            Matrix sketch = s.sketchLeft(a, arena);
            for (int j = 0; j < a.columns(); j += 8) {
                int width = Math.min(8, a.columns() - j);
                assertClose(s.sketchLeft(a.columnBlock(j, width), arena), sketch.columnBlock(j, width), 20);
            }
            for (Layout layout : Layout.values()) {
                Threads.set(1 + random.nextInt(5));
                assertSameEntries(sketch, s.sketchLeft(layout.copyOf(a, arena), arena));
            }
        }
    }

    /** Summed in one run, 100,000 terms would be off by about 60ε. */
    @Test
    void longSumsInSinglePrecisionStayAccurate() {
        Matrix a = random(FLOAT32, 100_000, 9);
        assertClose(
                kind().draw(FLOAT64, 8, a.rows(), 1).sketchLeft(a.convert(FLOAT64, arena), arena),
                kind().draw(FLOAT32, 8, a.rows(), 1).sketchLeft(a, arena),
                4);
    }

    @Test
    void singlePrecisionOverflowsNoSoonerThanTheResult() {
        Matrix a = Matrix.identity(FLOAT32, 2, 9, arena);
        a.set(1, 0, 1);
        Blas.scale(3e38, a);
        assertClose(
                kind().draw(FLOAT64, 8, 2, 1).sketchLeft(a.convert(FLOAT64, arena), arena),
                kind().draw(FLOAT32, 8, 2, 1).sketchLeft(a, arena),
                1);
    }

    /** A dense embedding of this shape would need 800 GB. */
    @Test
    void sparseInputCostsWhatItsNonzerosDo() {
        SparseMatrix a = randomSparse(FLOAT64, 1_000_000, 50, 1_000_000);
        Matrix sketch = kind().draw(FLOAT64, 100_000, 1_000_000, 1).sketchLeft(a, arena);
        assertEquals(1, sketch.frobeniusNorm() / a.frobeniusNorm(), 0.01);
    }

    @Test
    void hasStatedLimits() {
        assertRefused(() -> EmbeddingKind.sparseSign(0), "nonzeros", "0");
        assertRefused(() -> kind().draw(FLOAT64, Integer.MAX_VALUE, 3, 1), "rows", "1073741824");
    }
}
