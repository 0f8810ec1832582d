package org.randnla;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;
import static java.lang.foreign.ValueLayout.JAVA_FLOAT;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.randnla.ElementType.COMPLEX128;
import static org.randnla.ElementType.COMPLEX64;
import static org.randnla.ElementType.FLOAT32;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.Order.COLUMN_MAJOR;
import static org.randnla.Order.ROW_MAJOR;
import static org.randnla.testing.Expect.assertClose;
import static org.randnla.testing.Expect.assertFails;
import static org.randnla.testing.Expect.assertRefused;
import static org.randnla.testing.Expect.assertSameEntries;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.randnla.testing.Layout;
import org.randnla.testing.OperatorContract;

class MatrixTest extends OperatorContract {
    @Override
    protected Subject create(ElementType type, int rows, int columns) {
        Matrix a = random(type, rows, columns);
        return new Subject(Layout.PADDED_ROWS.copyOf(a, arena), a);
    }

    @Test
    void wrapsInterleavedComplexDataWithoutACopy() {
        MemorySegment data = arena.allocateFrom(JAVA_FLOAT, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12);
        Matrix a = Matrix.wrap(data, COMPLEX64, 2, 3, ROW_MAJOR);
        assertEquals(7, a.getReal(1, 0));
        assertEquals(8, a.transpose().getImaginary(0, 1));
        assertEquals(-8, a.adjoint().getImaginary(0, 1));
        assertEquals(data.address(), a.adjoint().segment().address());
        a.adjoint().block(1, 1, 2, 1).set(1, 0, 20, 30);
        assertEquals(-30, data.getAtIndex(JAVA_FLOAT, 11));
        assertFails(IllegalStateException.class, () -> a.get(0, 0), "complex64", "getReal");
        assertFails(IllegalStateException.class, a::toArray, "complex64");
    }

    @Test
    void wrapsADirectBuffer() {
        ByteBuffer buffer = ByteBuffer.allocateDirect(40);
        assertRefused(() -> Matrix.wrap(buffer, FLOAT64, 2, 2, COLUMN_MAJOR), "nativeOrder");
        Matrix.wrap(buffer.order(ByteOrder.nativeOrder()).position(8), FLOAT64, 2, 2, COLUMN_MAJOR)
                .set(0, 1, 5);
        assertEquals(5, buffer.getDouble(24));
    }

    @Test
    void refusesMemoryThatDoesNotFit() {
        MemorySegment data = arena.allocate(JAVA_DOUBLE, 7);
        assertRefused(() -> Matrix.wrap(MemorySegment.ofArray(new double[6]), FLOAT64, 2, 3, ROW_MAJOR), "heap");
        assertRefused(() -> Matrix.wrap(data, FLOAT64, 2, 4, ROW_MAJOR), "56 bytes", "64");
        assertRefused(() -> Matrix.wrap(data.asSlice(4), FLOAT64, 2, 2, ROW_MAJOR), "aligned");
        assertRefused(() -> Matrix.wrap(data, FLOAT64, 2, 3, ROW_MAJOR, 2), "leadingDimension 2");
        assertRefused(() -> Matrix.wrap(data, FLOAT64, 3, 2, ROW_MAJOR, 1L << 62), "leadingDimension");
        assertRefused(() -> Matrix.wrap(data, FLOAT64, -1, 2, ROW_MAJOR), "rows", "-1");
        assertRefused(() -> Matrix.zeros(COMPLEX128, Integer.MAX_VALUE, Integer.MAX_VALUE, arena), "GB of memory");
        assertRefused(() -> random(FLOAT64, 3, 3).block(1, 1, 3, 1), "rows", "3");
        assertThrows(
                IndexOutOfBoundsException.class,
                () -> random(FLOAT64, 3, 3).rowBlock(0, 2).get(2, 0));
    }

    @Test
    void copiesToAndFromArrays() {
        double[][] rows = {{1, 2, 3}, {4, 5, 6}};
        Matrix a = Matrix.copyOf(rows, arena);
        assertArrayEquals(rows, a.toArray());
        assertArrayEquals(new double[] {1, 4, 2, 5, 3, 6}, a.toArray(COLUMN_MAJOR));
        assertSameEntries(a, Matrix.copyOf(a.toArray(COLUMN_MAJOR), FLOAT32, 2, 3, COLUMN_MAJOR, arena));
        assertRefused(() -> Matrix.copyOf(new double[][] {{1, 2}, {3}}, arena), "rows[1]");
        assertRefused(() -> Matrix.copyOf(new double[6], COMPLEX128, 2, 3, ROW_MAJOR, arena), "6", "12");
    }

    @ParameterizedTest
    @EnumSource
    void copiesAndClearsBetweenAllLayouts(ElementType type) {
        Matrix a = random(type, 131, 70);
        for (Layout from : Layout.values()) {
            for (Layout to : Layout.values()) {
                Matrix copy = to.garbage(type, 131, 70, arena);
                copy.copyFrom(from.copyOf(a, arena));
                assertSameEntries(a, copy);
                copy.block(1, 1, 129, 68).clear();
                assertEquals(0, copy.block(1, 1, 129, 68).frobeniusNorm());
                assertSameEntries(a.rowBlock(130, 1), copy.rowBlock(130, 1));
                assertSameEntries(a.columnBlock(0, 1), copy.columnBlock(0, 1));
            }
        }
    }

    @Test
    void convertsOnlyWhatItCanKeep() {
        Matrix a = Layout.CONJUGATED_ROWS.copyOf(random(COMPLEX128, 5, 4), arena);
        assertClose(a, a.convert(COMPLEX64, arena), 1);
        Matrix real = random(FLOAT32, 5, 4);
        assertSameEntries(real, real.convert(COMPLEX128, arena));
        assertRefused(() -> a.convert(FLOAT64, arena), "complex128", "float64");
        assertRefused(() -> real.set(0, 0, 1, 1), "imaginary", "float32");
        assertRefused(() -> real.set(0, 0, 1e60), "too large");
        assertRefused(() -> Matrix.copyOf(new double[][] {{1, 1e60}}, arena).convert(FLOAT32, arena), "too large");
        assertRefused(() -> Matrix.copyOf(new double[][] {{1e-60}}, arena).convert(FLOAT32, arena), "too small");
    }

    @Test
    void takesNormsAtTheEndsOfTheRange() {
        for (double scale : new double[] {1e300, 1e-300, Double.MIN_VALUE}) {
            assertEquals(
                    5 * scale,
                    Matrix.copyOf(new double[][] {{3 * scale, 4 * scale}}, arena)
                            .frobeniusNorm(),
                    1e-15 * scale);
        }
    }

    @Test
    void sumsSinglePrecisionInDouble() {
        // In float32, a running sum of these squares stalls near 2²⁴ times a term.
        Matrix a = Matrix.zeros(FLOAT32, 1 << 25, 1, arena);
        a.segment().fill((byte) 0x3f);
        assertEquals(a.get(0, 0) * Math.sqrt(1 << 25), a.frobeniusNorm(), 1e-8);
    }

    @Test
    void reachesPastTwoBillionEntries(@TempDir Path folder) throws IOException {
        int n = 50_000;
        try (FileChannel file = FileChannel.open(
                folder.resolve("holes"),
                StandardOpenOption.CREATE_NEW,
                StandardOpenOption.READ,
                StandardOpenOption.WRITE,
                StandardOpenOption.SPARSE)) {
            Matrix a = Matrix.wrap(
                    file.map(FileChannel.MapMode.READ_WRITE, 0, 4L * n * n, arena), FLOAT32, n, n, COLUMN_MAJOR);
            a.set(n - 1, n - 1, 3);
            assertEquals(3, a.segment().getAtIndex(JAVA_FLOAT, (long) n * n - 1));
            Matrix corner = a.transpose().block(n - 2, n - 2, 2, 2);
            assertEquals(9, corner.times(corner, arena).get(1, 1));
            assertFails(IllegalStateException.class, () -> a.toArray(ROW_MAJOR), "does not fit");
            Matrix farApart = Matrix.wrap(a.segment(), FLOAT32, 2, 2, COLUMN_MAJOR, 1L << 31);
            assertRefused(() -> farApart.times(corner, arena), "leading dimension", "2147483648");
        }
    }

    @Test
    void failsSafelyOnceItsArenaIsClosed() {
        Matrix gone;
        try (Arena brief = Arena.ofConfined()) {
            gone = Matrix.zeros(FLOAT64, 1000, 1000, brief);
        }
        Matrix x = random(FLOAT64, 1000, 2);
        assertThrows(IllegalStateException.class, gone::frobeniusNorm);
        assertThrows(IllegalStateException.class, () -> gone.times(x, arena));
        assertThrows(IllegalStateException.class, () -> gone.get(0, 0));
    }

    @Test
    void keepsAConfinedMatrixFromOtherThreads() {
        Matrix a = random(FLOAT64, 600, 600);
        CompletionException e = assertThrows(
                CompletionException.class,
                () -> CompletableFuture.supplyAsync(a::frobeniusNorm).join());
        assertInstanceOf(WrongThreadException.class, e.getCause());
    }

    @Test
    void livesInEveryKindOfArenaAlignedAndZeroed() {
        try (Arena shared = Arena.ofShared()) {
            for (Arena home : new Arena[] {arena, shared, Arena.ofAuto()}) {
                for (int n : new int[] {3, 1000}) {
                    Matrix a = Matrix.identity(FLOAT64, n, n, home);
                    assertEquals(0, a.segment().address() % 64);
                    assertEquals(Math.sqrt(n), a.frobeniusNorm(), 1e-12);
                }
            }
        }
    }
}
