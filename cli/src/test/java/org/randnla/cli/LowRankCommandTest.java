package org.randnla.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.assertClose;
import static org.randnla.testing.Expect.distance;

import com.google.gson.JsonObject;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.Order;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.Selection;
import org.randnla.io.MatrixMarket;

class LowRankCommandTest extends CommandFixture {
    private Matrix product(String left, String values, String right) throws IOException {
        Matrix scaled = load(left);
        Columns.scale(load(values).toArray(Order.COLUMN_MAJOR), scaled);
        return scaled.times(load(right).adjoint(), arena);
    }

    private static Run withInput(byte[] bytes, Object... args) {
        InputStream before = System.in;
        System.setIn(new ByteArrayInputStream(bytes));
        try {
            return run(args);
        } finally {
            System.setIn(before);
        }
    }

    @ParameterizedTest
    @EnumSource
    void theFilesMeetTheTolerance(ElementType type) throws IOException {
        Matrix a = withSpectrum(type, 200, 150, j -> Math.pow(0.5, j));
        double tolerance = type.isSingle() ? 1e-4 : 1e-11;
        Path file = save("a", a);
        for (List<Object> more : List.of(List.<Object>of(), List.<Object>of("--single-pass"))) {
            JsonObject json = run(Stream.concat(
                                    Stream.of("svd", file, "--tol", tolerance, "--out", folder, "--json"),
                                    more.stream())
                            .toArray())
                    .json();
            assertAtMost(tolerance * a.frobeniusNorm(), distance(a, product("u.npy", "s.npy", "v.npy")), "the error");
            assertAtMost(
                    1.25 * Math.log(tolerance) / Math.log(0.5), json.get("rank").getAsInt(), "the rank");
        }
        assertEquals(
                0,
                run("id", file, "--tol", tolerance, "--out", folder, "--plot", folder.resolve("p.svg"))
                        .status());
        int[] indices = Arrays.stream(load("indices.npy").toArray(Order.COLUMN_MAJOR))
                .mapToInt(j -> (int) j)
                .toArray();
        assertAtMost(
                tolerance * a.frobeniusNorm(),
                distance(a, Selection.columns(a, indices, arena).times(load("z.npy"), arena)),
                "the error");
    }

    @Test
    void aSinglePassReadsEveryFormatFromAFileOrAPipeAndCanCentre() throws IOException {
        Matrix a = withSpectrum(FLOAT64, 1500, 800, j -> j <= 3 ? 1.0 / j : 0);
        Blas.gemm(100, Dense.ones(FLOAT64, 1500, arena), random(FLOAT64, 1, 800), 1, a);
        Matrix small = a.block(0, 0, 60, 50);
        MatrixMarket.write(folder.resolve("array"), small);
        MatrixMarket.write(folder.resolve("coordinates"), sparseCopy(small));
        Files.write(
                folder.resolve("text"),
                Arrays.stream(small.toArray())
                        .map(row -> Arrays.toString(row).replaceAll("[\\[\\]]", ""))
                        .toList());
        try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(folder.resolve("gzipped")))) {
            Files.copy(save("small", small), out);
        }
        save("columns", a);
        save("rows", a.convert(FLOAT64, arena).transpose().toDense(arena).transpose());
        for (String name : List.of("columns", "rows", "array", "coordinates", "text", "gzipped")) {
            Matrix expected = name.equals("columns") || name.equals("rows") ? a : small;
            assertEquals(
                    0,
                    run("svd", folder.resolve(name), "--rank", 4, "--single-pass", "--out", folder)
                            .status());
            assertClose(expected, product("u.npy", "s.npy", "v.npy"), 100);
            Run piped = withInput(
                    Files.readAllBytes(folder.resolve(name)),
                    "svd",
                    "-",
                    "--rank",
                    3,
                    "--single-pass",
                    "--center",
                    "--out",
                    folder,
                    "--json");
            assertEquals(1, piped.json().get("passes").getAsInt());
            Matrix restored = product("u.npy", "s.npy", "v.npy");
            Blas.gemm(
                    1,
                    Dense.ones(FLOAT64, expected.rows(), arena),
                    load("mean.npy").transpose(),
                    1,
                    restored);
            assertClose(expected, restored, 100);
        }
    }

    @Test
    void aBadStreamIsRefusedByPosition() throws IOException {
        Matrix a = random(FLOAT64, 1200, 1100);
        byte[] whole = Files.readAllBytes(save("a", a));
        assertBadInput(
                withInput(Arrays.copyOf(whole, 999), "svd", "-", "--rank", 2, "--single-pass"),
                "standard input",
                "1200x1100",
                "871");
        a.set(7, 1090, Double.NaN);
        assertBadInput(run("svd", save("a", a), "--rank", 2, "--single-pass", "--center"), "NaN at row 7, column 1090");
        assertBadInput(
                withInput(
                        "%%MatrixMarket matrix coordinate real symmetric\n2 2 2\n1 2 1\n2 1 1\n".getBytes(UTF_8),
                        "svd",
                        "-",
                        "--rank",
                        1,
                        "--single-pass"),
                "both triangles");
        assertBadInput(withInput(new byte[0], "svd", "-", "--rank", 1, "--single-pass"), "standard input", "no data");
    }

    @Test
    void centringGivesVariances() throws IOException {
        Path table = Files.writeString(folder.resolve("t.csv"), "x,y\n1,50\n2,50\n3,50\n");
        JsonObject json = run("svd", table, "--rank", 1, "--center", "--scale", "--out", folder, "--json")
                .json();
        assertEquals(1, json.getAsJsonArray("variances").get(0).getAsDouble(), 1e-14);
        assertArrayEquals(new double[] {2, 50}, load("mean.npy").toArray(Order.COLUMN_MAJOR));
        assertArrayEquals(new double[] {1, 1}, load("scale.npy").toArray(Order.COLUMN_MAJOR), 1e-14);
    }

    @Test
    void eigFindsTheValuesOrSaysWhatToDo() throws IOException {
        assertEquals(
                0.25,
                run("eig", "--sample", "--rank", 5, "--json")
                        .json()
                        .getAsJsonArray("eigenvalues")
                        .get(1)
                        .getAsDouble(),
                1e-7);
        Matrix swap = Matrix.copyOf(new double[][] {{0, 1}, {1, 0}}, arena);
        assertBadInput(
                run("eig", save("a", swap), "--rank", 1, "--method", "nystrom"),
                "not positive semidefinite",
                "--indefinite");
        assertEquals(
                0,
                run(
                                "eig",
                                save("a", swap),
                                "--rank",
                                2,
                                "--indefinite",
                                "--out",
                                folder,
                                "--plot",
                                folder.resolve("p.png"))
                        .status());
        assertClose(swap, product("u.npy", "lambda.npy", "u.npy"), 10);
    }

    @Test
    void aToleranceOutOfReachExitsWithThree() throws IOException {
        for (String command : List.of("svd", "id")) {
            Run run = run(command, "--sample", "--tol", 0.01, "--max-rank", 7, "--json");
            assertEquals(3, run.status());
            assertEquals(7, run.json().get("rank").getAsInt());
            assertEquals(
                    0,
                    run(
                                    command,
                                    save("zero", Matrix.zeros(FLOAT64, 3, 2, arena)),
                                    "--tol",
                                    0.1,
                                    "--out",
                                    folder,
                                    "--plot",
                                    folder.resolve("p.png"),
                                    "--json")
                            .json()
                            .get("rank")
                            .getAsInt());
            assertBadInput(run(command, "--sample"), "--rank or --tol");
            assertBadInput(run(command, "--sample", "--rank", 1, "--tol", 0.1), "cannot go with");
        }
        assertEquals(
                3,
                run("svd", "--sample", "--tol", 0.01, "--single-pass", "--memory", 1)
                        .status());
        assertBadInput(run("svd", "--sample", "--rank", 1, "--scale"), "--center");
    }
}
