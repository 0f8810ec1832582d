package org.randnla.internal.simd;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.randnla.ElementType.FLOAT32;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.internal.matrix.Dense.entries;
import static org.randnla.testing.Expect.assertClose;
import static org.randnla.testing.Expect.assertFails;
import static org.randnla.testing.Expect.assertRefused;
import static org.randnla.testing.Expect.assertSameEntries;

import java.lang.foreign.Arena;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.Threads;
import org.randnla.Triangle;
import org.randnla.testing.Fixture;
import org.randnla.testing.Layout;

/** The kernels that work without the JVM's checks agree with BLAS, and touch nothing outside their operands. */
class ThinKernelsTest extends Fixture {
    private static final List<Layout> PADDED = List.of(Layout.PADDED_ROWS, Layout.PADDED_COLUMNS);

    @Test
    void copiesAreExactBetweenAllLayoutsAndPrecisions() {
        for (int rows : new int[] {1, 3, 8, 13, 67}) {
            for (int columns : new int[] {1, 4, 9, 70, 131}) {
                Matrix a = random(FLOAT32, rows, columns);
                for (int kind = 0; kind < 16; kind++) {
                    Matrix from = PADDED.get(kind & 1).copyOf((kind & 2) == 0 ? a : a.convert(FLOAT64, arena), arena);
                    Matrix frame = PADDED.get(kind >> 2 & 1)
                            .garbage(kind < 8 ? FLOAT32 : FLOAT64, rows + 2, columns + 2, arena);
                    Matrix to = frame.block(1, 1, rows, columns);
                    BlockCopy.PLAIN.copy(entries(from), 0, 0, entries(to).unconfined());
                    assertSameEntries(a, to);
                    to.clear();
                    long written = 0;
                    for (double entry : frame.toArray(frame.order())) {
                        written += Double.isNaN(entry) ? 0 : 1;
                    }
                    assertEquals(a.storedEntries(), written);
                }
            }
        }
    }

    @Test
    void uncheckedAccessIsRefusedWhereItWouldBeUnsafe() {
        Matrix a = random(FLOAT64, 9, 9);
        StridedStorage alias = entries(a).unconfined();
        assertFails(
                IndexOutOfBoundsException.class, () -> alias.block(1, 0, 9, 9).checkedAddress());
        assertFails(IllegalStateException.class, () -> entries(a).checkedAddress());
        assertRefused(
                () -> BlockCopy.PLAIN.copy(alias, 0, 0, entries(a.asReadOnly()).unconfined()), "read-only");
    }

    /** One column, a column-major Gram matrix, and a matrix with a few rows less all go to BLAS. */
    @Test
    void blasTakesTheKernelsForLargeMatrices() {
        for (ElementType type : List.of(FLOAT64, FLOAT32)) {
            Matrix byColumns = random(type, 41_531, 101);
            Matrix x = random(type, 101, 5);
            Matrix expected = random(type, 41_531, 5);
            Matrix gram = random(type, 101, 101);
            Matrix oldProduct = expected.toDense(arena);
            Matrix oldGram = gram.toDense(arena);
            for (int j = 0; j < 5; j++) {
                Blas.gemm(2, byColumns, x.columnBlock(j, 1), -3, expected.columnBlock(j, 1));
            }
            Matrix product = oldProduct.toDense(arena);
            Blas.gemm(2, byColumns, x, -3, product);
            assertClose(expected, product, 16);
            Blas.gram(2, byColumns, -3, Triangle.LOWER, gram);
            try (Arena shared = Arena.ofShared()) {
                for (Arena home : List.of(arena, shared)) {
                    Matrix a = Layout.PADDED_ROWS.copyOf(byColumns, home);
                    assertEquals(BlockProduct.AVAILABLE, ThinProduct.beatsBlas(entries(a), 5));
                    assertEquals(BlockProduct.AVAILABLE, NarrowGram.beatsBlas(entries(a)));
                    assertFalse(ThinProduct.beatsBlas(entries(a.rowBlock(0, 41_527)), 5));
                    assertFalse(NarrowGram.beatsBlas(entries(a.rowBlock(0, 41_527))));
                    Matrix y = Layout.PADDED_COLUMNS.copyOf(oldProduct, home);
                    Blas.gemm(2, a, x, -3, y);
                    assertClose(expected, y, 16);
                    y.copyFrom(oldProduct);
                    Blas.gemm(2, x.transpose(), a.transpose(), -3, y.transpose());
                    assertClose(expected, y, 16);
                    Matrix c = Layout.PADDED_ROWS.copyOf(oldGram, home);
                    Blas.gram(2, a, -3, Triangle.LOWER, c);
                    assertClose(gram, c, 16);
                }
            }
        }
    }

    @Test
    void fusedResidualOnShortRowsDoesNotDependOnThreadsOrArena() {
        for (int n : new int[] {1, 3, 4, 7, 8, 10, 33, 512, 513}) {
            int m = n == 33 ? 9003 : 135;
            Matrix a = Layout.PADDED_ROWS.copyOf(random(FLOAT64, m, n), arena);
            Matrix x = random(FLOAT64, n, 1);
            Matrix b = random(FLOAT64, m, 1);
            Matrix r = b.toDense(arena);
            Matrix g = Layout.COLUMNS.garbage(FLOAT64, n, 1, arena);
            Threads.set(1);
            FusedResidual.run(entries(a), x.segment(), r.segment(), g.segment());
            Matrix expected = b.toDense(arena);
            Blas.gemm(-1, a, x, 1, expected);
            assertClose(expected, r, 16);
            assertClose(a.adjoint().times(r, arena), g, 64);
            try (Arena shared = Arena.ofShared()) {
                Matrix again = Layout.COLUMNS.garbage(FLOAT64, n, 1, arena);
                Threads.set(3);
                FusedResidual.run(entries(Layout.ROWS.copyOf(a, shared)), x.segment(), b.segment(), again.segment());
                assertClose(r, b, n == 1 ? 4 : 0);
                assertClose(g, again, n == 1 ? 64 : 0);
            }
        }
    }
}
