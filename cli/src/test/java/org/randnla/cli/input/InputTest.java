package org.randnla.cli.input;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.randnla.testing.Expect.assertContains;
import static org.randnla.testing.Expect.assertFails;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.randnla.Matrix;
import org.randnla.SparseMatrix;
import org.randnla.io.MatrixFormatException;
import org.randnla.testing.Fixture;
import org.randnla.testing.SharedData;

/** In the tables, ~ stands for a line break and > for a tab. */
class InputTest extends Fixture {
    private static final double[][] TABLE = {{1.5, -2}, {3, 400}};

    @TempDir
    Path folder;

    private Path file(String content) throws IOException {
        return Files.writeString(
                folder.resolve("a.txt"), content.replace('~', '\n').replace('>', '\t'));
    }

    private double[][] entries(Input input) {
        return input.matrix().toDense(arena).toArray();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            1.5,-2~3,4e2                          | ``
            1.5, -2~3, 400~                       | ``
            1,5;-2~3;400                          | ``
            1,5>-2~3>400                          | ``
            `  1,5   -2 ~ 3>400`                  | ``
            "1,5","-2"~"3","400"                  | ``
            1.5;\u22122~3;400                     | ``
            x,y~1.5,-2~3,400                      | line 1 as a heading
            Results of 2024~~a b~1.5 -2~3 400     | line 3 as a heading
            sep=;~Title, long;~"a;b";c~1,5;-2~3;400~;~; | 2 blank lines
            1.5 -2~# note~~3 400                  | 1 comment line
            1.5,-2,~3,400,                        | the delimiter that ends each row
            ,0,1~0,1.5,-2~1,3,400                 | column 1 as row labels
            "","a","b"~"x",1.5,-2~"y",3,400       | column 1 as row labels
            """)
    void readsTextAsPeopleSaveIt(String content, String note) throws IOException {
        Input input = Input.read(file(content), null, arena);
        assertArrayEquals(TABLE, entries(input));
        assertContains(String.join("\n", input.notes()), note);
        assertEquals(note.isEmpty(), input.notes().isEmpty());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            1,2,3~4,,6            | line 2: column 2: the cell is empty
            1>>3~4>5>6            | line 1: column 2: the cell is empty
            1,2,~4,5,6            | line 1: column 3: the cell is empty
            a,b,c~1,2,~4,5,       | line 2: column 3: the cell is empty
            1;2~;~3;4             | line 2: column 1: the cell is empty
            1,2~3~4,5             | line 2: the row has 1 cell, but the first row has 2
            1,x,3~4,5,6           | line 1: column 2: 'x' is not a finite number
            NaN,NaN~1,2           | line 1: column 1: 'NaN' is not a finite number
            1,2~#N/A,4            | line 2: column 1: '#N/A' is not a finite number
            1,2~3,1e999           | line 2: column 2: '1e999' is not a finite number
            1,2~3,4~total,6       | line 3: column 1: 'total'
            1.5;2~3;4,5           | line 2: column 2: '4,5' is ambiguous
            1,234>5~6>7,500       | line 1: column 1: '1,234' is ambiguous
            1.234,5;2~3;4         | line 1: column 1: '1.234,5' is not
            value~1,5~2,25        | line 2: '1,5' may be two numbers
            1,05~2,25             | line 1: '1,05' may be two numbers
            0,1~0.5,0.25          | line 1: 0, 1, ... may be column names
            id,2020~1,2           | --skip-rows
            just words            | no numbers found
            ~~                    | the file has no data
            \033[1m%%MatrixMarket matrix array real general~1 1~1 | line 1: expected the banner
            % by hand~%%MatrixMarket matrix coordinate real general~2 2 1~1 1 1 | line 1: expected the banner
            """)
    void refusesTheAmbiguousByPosition(String content, String message) throws IOException {
        Path file = file(content);
        assertFails(MatrixFormatException.class, () -> Input.read(file, null, arena), "a.txt", message);
    }

    @Test
    void skipRowsResolvesAnAmbiguity() throws IOException {
        assertArrayEquals(TABLE, entries(Input.read(file("id,2020~1.5,-2~3,400"), 1, arena)));
        assertArrayEquals(new double[][] {{0, 1}, {0.5, 0.25}}, entries(Input.read(file("0,1~0.5,0.25"), 0, arena)));
    }

    @Test
    void knowsFormatsAndEncodingsByContent() throws IOException {
        Path file = folder.resolve("misnamed.npy");
        String market = "%%MatrixMarket matrix array real general\r\n2 2\r\n1.5\r\n3\r\n-2\r\n400";
        for (String text :
                List.of("Größe;b\r\n1,5;-2\r\n3;400\r\n", market, "\uFEFF1.5,-2\r3,400", "\uFEFF" + market)) {
            for (Charset charset : text.startsWith("\uFEFF")
                    ? List.of(UTF_8, UTF_16LE)
                    : List.of(UTF_8, UTF_16, UTF_16LE, ISO_8859_1)) {
                try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(file))) {
                    out.write(text.getBytes(charset));
                }
                assertArrayEquals(TABLE, entries(Input.read(file, null, arena)), charset + text);
            }
        }
        Files.write(file, new byte[] {1, 2, 3, 0, 4});
        assertFails(MatrixFormatException.class, () -> Input.read(file, null, arena), "binary data");
    }

    @Test
    void sparseStaysSparseAndNpyIsMapped() throws IOException {
        Input sparse = Input.read(SharedData.path("lsq/well1033.mtx.gz"), null, arena);
        assertInstanceOf(SparseMatrix.class, sparse.in(Precision.SINGLE, arena).matrix());
        Input dense = Input.read(SharedData.path("npy/data_float64_2x3_corder.npy"), null, arena);
        assertTrue(
                ((Matrix) dense.in(Precision.DOUBLE, arena).matrix()).segment().isMapped());
        assertEquals(
                3823,
                Input.read(SharedData.path("dense/optdigits.tra"), null, arena)
                        .matrix()
                        .rows());
    }
}
