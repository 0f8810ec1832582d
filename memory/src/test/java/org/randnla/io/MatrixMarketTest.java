package org.randnla.io;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.randnla.testing.Expect.assertFails;
import static org.randnla.testing.Expect.assertRefused;
import static org.randnla.testing.Expect.assertSameEntries;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.SparseMatrix;
import org.randnla.StoredMatrix;
import org.randnla.internal.io.InputSource;
import org.randnla.testing.Fixture;
import org.randnla.testing.SharedData;

class MatrixMarketTest extends Fixture {
    @TempDir
    Path folder;

    private Path file(String content) throws IOException {
        return Files.writeString(folder.resolve("a.mtx"), "%%MatrixMarket matrix " + content.replace('/', '\n'));
    }

    @Test
    void everySampleIsReadRightOrRefusedByLine() throws IOException {
        for (Path file : SharedData.files("mm_parser", ".mtx")) {
            String name = file.getFileName().toString();
            if (name.startsWith("invalid") || (name.startsWith("overflow") && !name.matches(".*int(8|32).mtx"))) {
                assertFails(MatrixFormatException.class, () -> MatrixMarket.read(file, arena), name + ", line ");
                continue;
            }
            // A symmetric file has a twin that lists every entry.
            Path twin = file.resolveSibling(name.replace(".mtx", "_general.mtx"));
            assertSameEntries(readNaively(Files.exists(twin) ? twin : file), MatrixMarket.read(file, arena));
        }
    }

    /** A second reader, for well-formed files in general storage. */
    private Matrix readNaively(Path file) throws IOException {
        String text;
        try (InputSource source = InputSource.open(file, MatrixFormatException::new)) {
            text = new String(source.stream().readAllBytes(), UTF_8).strip().toLowerCase(Locale.ROOT);
        }
        String banner = text.lines().findFirst().orElseThrow();
        List<double[]> lines = text.lines()
                .map(String::strip)
                .filter(line -> !line.isEmpty() && !line.startsWith("%"))
                .map(line -> Arrays.stream(line.split("\\s+"))
                        .mapToDouble(Double::parseDouble)
                        .toArray())
                .toList();
        boolean vector = banner.contains("vector");
        int indices = banner.contains("array") ? 0 : vector ? 1 : 2;
        Matrix a = Matrix.zeros(
                ElementType.COMPLEX128, (int) lines.getFirst()[0], vector ? 1 : (int) lines.getFirst()[1], arena);
        for (int e = 0; e < lines.size() - 1; e++) {
            double[] line = lines.get(e + 1);
            int i = indices > 0 ? (int) line[0] - 1 : e % a.rows();
            int j = indices == 2 ? (int) line[1] - 1 : indices == 1 ? 0 : e / a.rows();
            a.set(
                    i,
                    j,
                    a.getReal(i, j) + (line.length > indices ? line[indices] : 1),
                    a.getImaginary(i, j) + (line.length > indices + 1 ? line[indices + 1] : 0));
        }
        return a;
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            coordinate real general/2 2 2/1 1 1                    | line 3: the file ends after 1 of its 2 entries
            coordinate real general/2 2 1/1 1 1/2 2 1              | line 4: there are more entries than the 1
            coordinate real general/2 2 1/2147483648 1 1           | line 3: the row index 2147483648 is outside 1 to 2
            coordinate real general/2147483648 2 1/1 1 1           | line 2: the number of rows 2147483648 is outside
            coordinate real general/2000000000 2000000000 1/1 1 1  | line 2: the size 2000000000x2000000000 is past the limit
            coordinate real general/9 9 999999999999/1 1 1         | line 2: the header declares 999999999999 entries
            array real general/1000000 1000000/1                   | line 2: the header declares 1000000000000 entries
            coordinate real general/2 2 1/1 1 1 2                  | line 3: unexpected '2'
            coordinate complex general/2 2 1/1 1 1                 | line 3: the line ends before its imaginary part
            coordinate real general/2 2 1/1 1 nan                  | line 3: the value 'nan' is not a finite number
            coordinate integer general/2 2 1/1 1 1.5               | line 3: the value '1.5' is not an integer
            coordinate real symmetric/2 3 0                        | line 2: a symmetric matrix must be square
            coordinate real symmetric/2 2 2/1 2 5/2 1 5            | repeats entries across both triangles
            coordinate real skew-symmetric/2 2 1/1 1 5             | line 3: the diagonal of a skew-symmetric matrix must be zero
            coordinate complex hermitian/2 2 1/1 1 5 1             | line 3: the diagonal of a hermitian matrix must be real
            array pattern general/1 1                              | line 1: an array file cannot have the field pattern
            """)
    void namesTheLineAndTheCause(String content, String message) throws IOException {
        Path file = file(content);
        assertFails(MatrixFormatException.class, () -> MatrixMarket.read(file, arena), message);
    }

    @Test
    void refusesAnEndlessLine() throws IOException {
        Path file = file("array real general/1 1/" + "1".repeat(2 << 20));
        assertFails(MatrixFormatException.class, () -> MatrixMarket.read(file, arena), "line 3", "limit of 1048576");
    }

    @Test
    void readsOtherEncodingsAndLineEndings() throws IOException {
        String text = "%%MatrixMarket matrix coordinate real symmetric\r2 2 2\r\r1 2 1.5D+1\r2 2 -.5";
        Path file = Files.writeString(folder.resolve("a.mtx"), text, UTF_16);
        assertArrayEquals(
                new double[][] {{0, 15}, {15, -0.5}},
                MatrixMarket.read(file, arena).toDense(arena).toArray());
    }

    @Test
    void aTruncatedGzipFileIsRefused() throws IOException {
        byte[] bytes = Files.readAllBytes(SharedData.path("lsq/well1033.mtx.gz"));
        for (int length : new int[] {5, bytes.length / 2, bytes.length - 3}) {
            Path file = Files.write(folder.resolve("cut.gz"), Arrays.copyOf(bytes, length));
            assertFails(IOException.class, () -> MatrixMarket.read(file, arena), "cut.gz", "ends too early");
        }
    }

    @ParameterizedTest
    @EnumSource
    void whatIsWrittenReadsBackExactly(ElementType type) throws IOException {
        Path file = folder.resolve("a.mtx");
        for (StoredMatrix a : List.of(
                random(type, 3, 7).adjoint(), randomSparse(type, 7, 3, 9).adjoint())) {
            MatrixMarket.write(file, a);
            StoredMatrix back = MatrixMarket.read(file, arena);
            assertSameEntries(a, back);
            assertInstanceOf(a.getClass(), back);
            assertEquals(type.toDouble(), back.type());
        }
        Matrix bad = Matrix.copyOf(new double[][] {{Double.NaN}}, arena);
        assertRefused(() -> MatrixMarket.write(file, bad), "NaN");
        assertInstanceOf(SparseMatrix.class, MatrixMarket.read(file, arena));
    }
}
