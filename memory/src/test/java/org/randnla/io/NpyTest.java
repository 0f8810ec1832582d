package org.randnla.io;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.randnla.testing.Expect.assertFails;
import static org.randnla.testing.Expect.assertSameEntries;

import java.io.IOException;
import java.io.OutputStream;
import java.lang.foreign.Arena;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.Order;
import org.randnla.testing.Fixture;
import org.randnla.testing.Layout;
import org.randnla.testing.SharedData;

class NpyTest extends Fixture {
    @TempDir
    Path folder;

    private Path file(String descr, String shape, String hex) throws IOException {
        String header =
                "%-117s\n".formatted("{'descr': " + descr + ", 'fortran_order': False, 'shape': " + shape + "}");
        String data = new String(HexFormat.of().parseHex(hex), ISO_8859_1);
        return Files.writeString(
                folder.resolve("a.npy"), "\u0093NUMPY\1\0" + (char) header.length() + "\0" + header + data, ISO_8859_1);
    }

    private Path gzip(Path file) throws IOException {
        Path zipped = folder.resolve("zipped");
        try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(zipped))) {
            Files.copy(file, out);
        }
        return zipped;
    }

    /** The values are those that NumPy loads. */
    @Test
    void everySampleIsReadRightOrRefused() throws IOException {
        for (Path file : SharedData.files("npy", ".npy")) {
            String name = file.getFileName().toString();
            if (name.contains("2x3x4")) {
                assertFails(MatrixFormatException.class, () -> Npy.read(file, arena), name, "3 dimensions");
                continue;
            }
            double[][] expected = name.contains("2x3_forder")
                    ? new double[][] {{0, 2, 4}, {1, 3, 5}}
                    : name.contains("2x3")
                            ? new double[][] {{0, 1, 2}, {3, 4, 5}}
                            : name.contains("6x1")
                                    ? new double[][] {{0}, {1}, {2}, {3}, {4}, {5}}
                                    : name.contains("nans")
                                            ? new double[][] {
                                                {Double.NaN},
                                                {Double.NEGATIVE_INFINITY},
                                                {0},
                                                {Double.POSITIVE_INFINITY}
                                            }
                                            : new double[][] {{42}};
            Matrix a = Npy.read(file, arena);
            assertArrayEquals(expected, a.toArray(), name);
            assertEquals(name.contains("float32"), a.type().isSingle());
            assertEquals(!name.contains("int"), Npy.isMappable(file));
            if (Npy.isMappable(file)) {
                assertArrayEquals(expected, Npy.map(file, arena).toArray(), name);
            } else {
                assertFails(MatrixFormatException.class, () -> Npy.map(file, arena), "needs conversion", "Npy.read");
            }
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
            |b1;  01;               1;                    float64
            |i1;  ff;               -1;                   float64
            |u1;  ff;               255;                  float64
            >i2;  fffe;             -2;                   float64
            <u4;  ffffffff;         4294967295;           float64
            <u8;  0000000000000080; 9223372036854775808;  float64
            <f2;  003e;             1.5;                  float32
            >f8;  4000000000000000; 2;                    float64
            >c8;  3f80000040000000; 1;                    complex64
            """)
    void readsEveryNumericType(String descr, String hex, double value, String type) throws IOException {
        Matrix a = Npy.read(file("'" + descr + "'", "(1L,)", hex), arena);
        assertEquals(value, a.getReal(0, 0));
        assertEquals(a.type().isComplex() ? 2 : 0, a.getImaginary(0, 0));
        assertEquals(type, a.type().toString());
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '"', textBlock = """
            '<f8';          (2000000000, 2000000000); declares 2000000000x2000000000 entries
            '<f8';          (2,);                     declares 2x1 entries
            '<f4';          (1,);                     declares 1x1 entries
            '<f8';          (2147483648,);            the dimension '2147483648' is outside
            '<f8';          (-1,);                    the dimension '-1' is outside
            '<f8';          None;                     no valid 'shape'
            '|O';           (1,);                     '|O' is not a real or complex number
            [('x', '<f8')]; (1,);                     'structured' is not a real or complex number
            '<f16';         (1,);                     long double
            """)
    void namesTheCause(String descr, String shape, String message) throws IOException {
        Path file = file(descr, shape, "0000000000000000");
        assertFails(MatrixFormatException.class, () -> Npy.map(file, arena), "a.npy", message);
        assertFails(MatrixFormatException.class, () -> Npy.read(gzip(file), arena), message);
    }

    @Test
    void refusesAHugeOrCutHeader() throws IOException {
        Path file = folder.resolve("a.npy");
        Files.writeString(file, "\u0093NUMPY\2\0\u00ff\u00ff\u00ff\u00ff", ISO_8859_1);
        assertFails(MatrixFormatException.class, () -> Npy.read(file, arena), "past the limit");
        Files.writeString(file, "\u0093NUMPY\1\0v\0{", ISO_8859_1);
        assertFails(MatrixFormatException.class, () -> Npy.read(file, arena), "ends inside");
    }

    @ParameterizedTest
    @EnumSource
    void whatIsWrittenMapsBackExactly(ElementType type) throws IOException {
        for (Layout layout : Layout.values()) {
            for (int[] shape : new int[][] {{3, 7}, {0, 4}, {9001, 2}}) {
                Path file = folder.resolve(layout + "-" + shape[0]);
                Matrix a = layout.copyOf(random(type, shape[0], shape[1]), arena);
                Npy.write(file, a);
                Matrix mapped = Npy.map(file, arena);
                assertSameEntries(a, mapped);
                assertEquals(a.toString(), mapped.toString());
                assertTrue(mapped.segment().isMapped() && mapped.isReadOnly());
                assertSameEntries(a, Npy.read(gzip(file), arena));
                assertFalse(Npy.isMappable(gzip(file)));
            }
        }
    }

    @Test
    void aFailedWriteKeepsTheOldFile() throws IOException {
        Path file = folder.resolve("a.npy");
        Npy.writeVector(file, Matrix.copyOf(new double[][] {{1}, {2}}, arena));
        Matrix gone;
        try (Arena brief = Arena.ofConfined()) {
            gone = Matrix.zeros(ElementType.FLOAT64, 2, 2, brief);
        }
        assertThrows(IllegalStateException.class, () -> Npy.write(file, gone));
        assertArrayEquals(new String[] {"a.npy"}, folder.toFile().list());
        assertArrayEquals(new double[] {1, 2}, Npy.read(file, arena).toArray(Order.ROW_MAJOR));
        assertTrue(Files.readString(file, ISO_8859_1).contains("'shape': (2,)"));
    }
}
