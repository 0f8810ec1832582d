package org.randnla.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.randnla.ElementType.COMPLEX128;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.assertClose;
import static org.randnla.testing.Expect.assertContains;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.Order;
import org.randnla.solve.LinearSystem;

class SystemCommandTest extends CommandFixture {
    @ParameterizedTest
    @EnumSource
    void writesTheSolution(ElementType type) throws IOException {
        for (String command : List.of("lstsq", "solve")) {
            Matrix a = withSpectrum(type, command.equals("solve") ? 20 : 90, 20, j -> 1.0 / j);
            Matrix x = random(type, 20, 2);
            JsonObject json = run(command, save("a", a), save("b", a.times(x, arena)), "--out", folder, "--json")
                    .json();
            assertClose(x, load("x.npy"), 500);
            assertEquals(
                    command.equals("solve") ? "pivoted-lu" : "lapack",
                    json.get("method").getAsString());
            assertAtMost(50 * type.epsilon(), json.get("relativeResidual").getAsDouble(), "the residual");
        }
    }

    @Test
    void everyMethodRunsAndPlots() throws IOException {
        Path plot = folder.resolve("p.png");
        double least =
                run("lstsq", "--sample", "--json").json().get("residualNorm").getAsDouble();
        for (String method : List.of("sketch-and-precondition", "iterative-sketching")) {
            JsonObject json = run(
                            "lstsq", "--sample", "--method", method, "--embedding", "srtt", "--plot", plot, "--json")
                    .json();
            assertEquals(least, json.get("residualNorm").getAsDouble(), 1e-10);
            assertEquals(500, json.get("rank").getAsInt());
        }
        assertEquals(900, ImageIO.read(plot.toFile()).getWidth());
        Matrix a = Matrix.identity(FLOAT64, 30, 30, arena);
        Matrix g = random(FLOAT64, 30, 3);
        Blas.gemm(0.1, g, g.adjoint(), 1, a);
        for (LinearSystem.Method method : LinearSystem.Method.values()) {
            Run run = run(
                    "solve",
                    save("a", a),
                    save("b", g),
                    "--method",
                    EnumNames.of(method),
                    "--tol",
                    1e-9,
                    "--plot",
                    plot,
                    "--json");
            assertAtMost(1e-9, run.json().get("relativeResidual").getAsDouble(), method + "'s residual");
        }
    }

    @Test
    void takesRightHandSidesAsPeopleSaveThem() throws IOException {
        Path a = Files.writeString(folder.resolve("a.csv"), "2,0\n0,4\n");
        Run row = run("solve", a, Files.writeString(folder.resolve("b.txt"), "2 8\n"), "--out", folder);
        assertContains(row.err(), "b.txt", "one row");
        assertArrayEquals(new double[] {1, 2}, load("x.npy").toArray(Order.COLUMN_MAJOR));
        assertContains(Files.readString(folder.resolve("x.npy"), ISO_8859_1), "(2,)");
        Matrix complex = random(COMPLEX128, 2, 1);
        assertEquals(0, run("solve", a, save("b", complex), "--out", folder).status());
        assertEquals(complex.getImaginary(1, 0) / 4, load("x.npy").getImaginary(1, 0));
        assertContains(Files.readString(folder.resolve("x.npy"), ISO_8859_1), "(2, 1)");
    }

    @Test
    void aShortfallExitsWithThreeAndKeepsTheBest() throws IOException {
        Run singular = run(
                "solve",
                Files.writeString(folder.resolve("a"), "1 1\n1 1\n"),
                Files.writeString(folder.resolve("b"), "1\n3\n"),
                "--out",
                folder,
                "--json");
        assertEquals(3, singular.status());
        assertContains(singular.err(), "singular");
        assertArrayEquals(new double[] {1, 1}, load("x.npy").toArray(Order.COLUMN_MAJOR), 1e-14);
        Run limit = run("lstsq", "--sample", "--method", "iterative-sketching", "--max-iterations", 2, "--json");
        assertEquals(3, limit.status());
        assertEquals(2, limit.json().get("iterations").getAsInt());
    }

    @Test
    void badInputGetsOneLine() throws IOException {
        Path a = save("a", random(FLOAT64, 7, 3));
        Path b = save("x.npy", random(FLOAT64, 7, 1));
        assertBadInput(run("lstsq", a), "right-hand sides");
        assertBadInput(run("lstsq", a, save("short", random(FLOAT64, 5, 1))), "short has 5 rows", "has 7");
        assertBadInput(run("solve", a, b), "7x3", "lstsq");
        assertBadInput(run("lstsq", a, b, "--out", folder), "would replace the input");
        assertBadInput(run("lstsq", a, b, "--ridge", -1), "ridge");
        assertBadInput(run("solve", a, b, "--method", "guess"), "pivot-free-lu");
        Matrix bad = random(FLOAT64, 7, 1);
        bad.set(4, 0, Double.NaN);
        assertBadInput(run("lstsq", a, save("bad", bad)), "bad has NaN at row 4");
    }
}
