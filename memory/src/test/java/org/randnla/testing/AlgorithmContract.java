package org.randnla.testing;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.randnla.testing.Expect.assertClose;
import static org.randnla.testing.Expect.assertRefused;
import static org.randnla.testing.Expect.assertSameEntries;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.ProgressListener;
import org.randnla.io.Npy;

/**
 * What every algorithm that reproduces a matrix does, for all four types, every layout and the awkward inputs. Each
 * algorithm's test inherits it.
 */
public abstract class AlgorithmContract extends Fixture {
    /** Large enough that no algorithm takes a shortcut for small matrices. */
    protected static final int ROWS = 190;

    protected static final int COLUMNS = 140;

    /**
     * Runs the algorithm on a matrix of at most this rank, asserts the structure of its factors, and multiplies them.
     */
    protected abstract Matrix reproduce(Matrix a, int rank, ProgressListener listener);

    private Matrix reproduce(Matrix a, int rank) {
        return reproduce(a, rank, _ -> {});
    }

    private void assertReproduces(Matrix a, int rank) {
        Matrix result = reproduce(a, rank);
        assertEquals(a.type(), result.type());
        assertClose(a, result, 100);
    }

    protected Matrix ofRank(ElementType type, int rows, int columns, int rank) {
        return withSpectrum(type, rows, columns, j -> j <= rank ? 1.0 / j : 0);
    }

    @ParameterizedTest
    @EnumSource
    public void takesEveryLayoutAndLeavesItUntouched(ElementType type, @TempDir Path folder) throws IOException {
        Matrix a = ofRank(type, ROWS, COLUMNS, 7);
        for (Layout layout : Layout.values()) {
            Matrix input = layout.copyOf(a, arena);
            assertReproduces(input, 7);
            assertReproduces(input.adjoint().asReadOnly(), 7);
            assertSameEntries(a, input);
        }
        for (Layout layout : List.of(Layout.COLUMNS, Layout.ROWS)) {
            Path file = folder.resolve(layout + ".npy");
            Npy.write(file, layout.copyOf(a, arena));
            assertReproduces(Npy.map(file, arena), 7);
        }
    }

    @ParameterizedTest
    @EnumSource
    public void takesDegenerateShapesAtFullRank(ElementType type) {
        for (int[] shape : new int[][] {{1, 1}, {1, 9}, {9, 1}, {7, 3}, {3, 7}, {40, 40}}) {
            int full = Math.min(shape[0], shape[1]);
            assertReproduces(random(type, shape[0], shape[1]), full);
            assertReproduces(Matrix.zeros(type, shape[0], shape[1], arena), full);
        }
    }

    @ParameterizedTest
    @EnumSource
    public void goesPastTheTrueRank(ElementType type) {
        for (int rank : new int[] {0, 1, 7}) {
            assertReproduces(ofRank(type, ROWS, COLUMNS, rank), 9);
        }
        // Exact zeros, where rounding supplies no new direction.
        Matrix coherent = Matrix.zeros(type, ROWS, COLUMNS, arena);
        for (int i = 0; i < 3; i++) {
            coherent.set(i, i, 1);
        }
        assertReproduces(coherent, 9);
    }

    @ParameterizedTest
    @EnumSource
    public void followsTheScaleOfItsInput(ElementType type) {
        for (double scale :
                type.isSingle() ? new double[] {1e30, 1e-30} : new double[] {1e150, 1e-150, 1e290, 1e-290}) {
            Matrix a = ofRank(type, ROWS, COLUMNS, 7);
            Blas.scale(scale, a);
            assertReproduces(a, 9);
        }
    }

    @ParameterizedTest
    @EnumSource
    public void refusesOneBadEntryByPosition(ElementType type) {
        for (double bad : new double[] {Double.NaN, Double.NEGATIVE_INFINITY}) {
            for (Matrix a : List.of(random(type, 7, 3), random(type, ROWS, COLUMNS))) {
                a.set(5, 2, type.isComplex() ? 1 : bad, type.isComplex() ? bad : 0);
                assertRefused(() -> reproduce(a, 2), bad + " at row 5, column 2");
            }
        }
    }

    @Test
    public void repeatsItself() {
        Matrix a = random(ElementType.FLOAT64, ROWS, COLUMNS);
        assertSameEntries(reproduce(a, 5), reproduce(a, 5));
    }

    @Test
    public void reportsProgressOnTheCallingThread() {
        Thread caller = Thread.currentThread();
        List<Double> heard = new ArrayList<>();
        reproduce(random(ElementType.FLOAT64, ROWS, COLUMNS), 5, fraction -> {
            assertEquals(caller, Thread.currentThread());
            heard.add(fraction);
        });
        assertEquals(heard.stream().sorted().toList(), heard);
        assertTrue(heard.getFirst() >= 0);
        assertEquals(1, heard.getLast());
    }

    @Test
    public void stopsWhenInterrupted() {
        Matrix a = random(ElementType.FLOAT64, ROWS, COLUMNS);
        assertFalse(Thread.interrupted());
        try {
            assertThrows(
                    CancellationException.class,
                    () -> reproduce(a, 5, _ -> Thread.currentThread().interrupt()));
        } finally {
            assertTrue(Thread.interrupted());
        }
    }
}
