package org.randnla.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.randnla.ElementType.COMPLEX128;
import static org.randnla.ElementType.COMPLEX64;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.assertContains;
import static org.randnla.testing.Expect.distance;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.randnla.EntrySource;
import org.randnla.Matrix;
import org.randnla.internal.matrix.Selection;

class CompressCommandTest extends CommandFixture {
    private static final int N = 500;

    /** A kernel on the points, with a diagonal that keeps it well conditioned. */
    private Matrix kernel(Matrix points) {
        Matrix a = Matrix.zeros(FLOAT64, N, N, arena);
        EntrySource.of((i, j) -> (i == j ? 20 : 0) + Math.exp(-Math.abs(points.get(i, 0) - points.get(j, 0))))
                .read(Selection.range(0, N), Selection.range(0, N), a);
        return a;
    }

    @ParameterizedTest
    @ValueSource(strings = {"hbs", "hodlr"})
    void solvesInTheCallersOrderAndDrawsTheRanks(String format) throws IOException {
        Matrix points = random(FLOAT64, N, 1);
        Matrix a = kernel(points);
        Matrix x = random(FLOAT64, N, 2);
        Run run = run(
                "compress",
                save("a.npy", a),
                "--format",
                format,
                "--tol",
                1e-10,
                "--points",
                save("p.npy", points),
                "--rhs",
                save("b.npy", a.times(x, arena)),
                "--out",
                folder,
                "--plot",
                folder.resolve("ranks.png"),
                "--json");
        assertEquals(0, run.status(), run.err());
        JsonObject json = run.json();
        assertAtMost(2, json.get("maxRank").getAsInt(), "the rank of an exponential kernel on a line");
        assertAtMost(N * N / 4.0, json.get("storedEntries").getAsInt(), "the storage");
        assertAtMost(1e-10, json.get("relativeError").getAsDouble(), "the error");
        assertAtMost(1e-10, json.get("relativeResidual").getAsDouble(), "the residual");
        assertAtMost(1e-9, distance(x, load("x.npy")), "the error of x");
        assertEquals(900, ImageIO.read(folder.resolve("ranks.png").toFile()).getHeight());
    }

    @Test
    void aPenaltyLeavesTheSolutionRight() throws IOException {
        Matrix a = kernel(random(FLOAT64, N, 1)).block(0, 0, 100, 100);
        a.set(3, 3, 1e14);
        Matrix x = random(FLOAT64, 100, 1);
        Path b = save("b.npy", a.times(x, arena));
        Run run = run("compress", save("a.npy", a), "--tol", 1e-8, "--rhs", b, "--out", folder, "--json");
        assertEquals(0, run.status(), run.err());
        assertAtMost(1e-6, distance(x, load("x.npy")), "the error of x");
        assertAtMost(1e-6, run.json().get("solutionError").getAsDouble(), "its estimate");
        assertAtMost(1e-4, run.json().get("logDeterminantError").getAsDouble(), "that of the determinant");
    }

    @Test
    void aRankThatIsTooLowIsNotHidden() throws IOException {
        Matrix a = random(FLOAT64, 400, 400);
        assertContains(run("compress", save("a.npy", a), "--rank", 7).out(), "warning", "no correct digit");
        for (int i = 0; i < 400; i++) {
            a.set(i, i, 80);
        }
        Run run = run("compress", save("d.npy", a), "--rank", 7, "--rhs", save("b.npy", random(FLOAT64, 400, 1)));
        assertEquals(3, run.status());
        assertContains(run.err(), "error of x", "limit of 0.1", "--rank");
    }

    @Test
    void theSampleCompressesWithoutASide() {
        Run run = run("compress", "--sample", "--tol", 1e-8, "--plot", folder.resolve("ranks.svg"));
        assertEquals(0, run.status(), run.err());
        assertContains(run.out(), "hbs", "% of dense", "ranks.svg");
    }

    @Test
    void aMatrixBelowTheLeafSizeIsOneDenseBlock() throws IOException {
        Run run = run(
                "compress",
                save("a.npy", random(COMPLEX64, 5, 5)),
                "--rank",
                3,
                "--json",
                "--plot",
                folder.resolve("a.png"));
        assertEquals(25, run.json().get("storedEntries").getAsInt());
        assertEquals(0, run.json().get("maxRank").getAsInt());
    }

    @Test
    void noCompressionAndSingularityEndWithStatusThree() throws IOException {
        Run limited =
                run("compress", save("a.npy", random(FLOAT64, 200, 200)), "--tol", 1e-6, "--max-rank", 10, "--json");
        assertEquals(3, limited.status());
        assertContains(limited.err(), "rank limit of 10");
        assertEquals(10, limited.json().get("maxRank").getAsInt());

        Path zero = save("zero.npy", Matrix.zeros(FLOAT64, 200, 200, arena));
        Run singular = run(
                "compress",
                zero,
                "--tol",
                1e-6,
                "--rhs",
                save("b.npy", random(FLOAT64, 200, 1)),
                "--out",
                folder,
                "--json");
        assertEquals(3, singular.status());
        assertContains(singular.err(), "singular");
        assertEquals(0, singular.json().get("maxRank").getAsInt());
        assertFalse(Files.exists(folder.resolve("x.npy")));
    }

    @Test
    void badInputIsNamed() throws IOException {
        Path a = save("a.npy", random(FLOAT64, 9, 9));
        Path other = save("other.npy", random(FLOAT64, 7, 3));
        assertBadInput(run("compress", a), "--rank or --tol");
        assertBadInput(run("compress", a, "--tol", 0.1, "--format", "hss"), "hodlr, hbs");
        assertBadInput(run("compress", a, "--tol", 0.1, "--leaf-size", 1), "--leaf-size");
        assertBadInput(run("compress", other, "--tol", 0.1), "other.npy", "7x3");
        assertBadInput(run("compress", a, "--tol", 0.1, "--rhs", other), "other.npy has 7 rows");
        assertBadInput(run("compress", a, "--tol", 0.1, "--points", other), "other.npy has 7 rows");
        assertBadInput(
                run("compress", a, "--tol", 0.1, "--points", save("z.npy", random(COMPLEX128, 9, 1))), "z.npy", "real");
    }
}
