package org.randnla.cli;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.assertContains;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.randnla.Matrix;
import org.randnla.Order;
import org.randnla.testing.SharedData;

class LaplacianCommandTest extends CommandFixture {
    private Path text(String name, String content) throws IOException {
        return Files.writeString(folder.resolve(name), content);
    }

    @ParameterizedTest
    @CsvSource({
        "'0 2\n2 0', adjacency, 0.5",
        "'5 2\n2 0', adjacency, 0.5",
        "'2 -2\n-2 2', laplacian, 0.5",
        "'3 -1\n-1 3', sdd, 0.5",
        "'3 1\n1 3', sdd, 1"
    })
    void saysWhatItTookTheMatrixFor(String matrix, String reading, double first) throws IOException {
        Path b = text("b", "2\n-2\n");
        assertEquals(
                reading,
                run("laplacian", text("a", matrix), b, "--out", folder, "--json")
                        .json()
                        .get("input")
                        .getAsString());
        assertArrayEquals(new double[] {first, -first}, load("x.npy").toArray(Order.COLUMN_MAJOR), 1e-8);
        assertContains(run("laplacian", text("a", matrix), b).out(), "taken for");
    }

    @Test
    void solvesAPublicGraphAndRefusesASideWithNoSolution() throws IOException {
        Path graph = SharedData.path("graphs/minnesota_conv.mtx.gz");
        Path b = save("b", random(FLOAT64, 2642, 2));
        assertBadInput(run("laplacian", graph, b), "no solution", "component");
        JsonObject json = run("laplacian", graph, b, "--project", "--plot", folder.resolve("p.png"), "--json")
                .json();
        assertEquals(2, json.get("components").getAsInt());
        assertAtMost(1e-8, json.get("relativeResidual").getAsDouble(), "the residual");
        assertEquals(900, ImageIO.read(folder.resolve("p.png").toFile()).getWidth());
        assertEquals(
                3,
                run("laplacian", graph, b, "--project", "--max-iterations", 2).status());
        assertEquals(
                0,
                run("laplacian", "--sample", "--method", "pairs", "--ordering", "random", "--copies", 12)
                        .status());
    }

    @Test
    void aPenaltyImposesItsBoundaryValue() throws IOException {
        Matrix a = Matrix.zeros(FLOAT64, 900, 900, arena);
        Matrix b = Matrix.zeros(FLOAT64, 900, 1, arena);
        for (int v = 0; v < 900; v++) {
            for (int u : new int[] {v % 30 > 0 ? v - 1 : -1, v - 30}) {
                if (u >= 0) {
                    a.set(u, v, -1);
                    a.set(v, u, -1);
                    a.set(u, u, a.get(u, u) + 1);
                    a.set(v, v, a.get(v, v) + 1);
                }
            }
            b.set(v, 0, v < 30 ? 1e12 : 0);
            a.set(v, v, a.get(v, v) + b.get(v, 0));
        }
        Run run = run("laplacian", save("a.npy", a), save("b.npy", b), "--out", folder);
        assertEquals(0, run.status(), run.err());
        for (double value : load("x.npy").toArray(Order.COLUMN_MAJOR)) {
            assertEquals(1, value, 1e-6);
        }
    }

    @Test
    void badWeightsGetOneLineWithTheirPosition() throws IOException {
        Path b = text("b", "1\n-1\n0\n");
        assertBadInput(run("laplacian", text("a", "0 1 2\n1 0 -1\n2 -1 0"), b), "adjacency", "-1.0 at row 1, column 2");
        assertBadInput(run("laplacian", text("a", "0 1 2\n1 0 1\n3 1 0"), b), "not symmetric", "row 0, column 2");
        assertBadInput(run("laplacian", text("a", "1 -1 0\n-1 1.5 -1\n0 -1 1"), b), "not diagonally dominant", "row 1");
        assertBadInput(run("laplacian", text("a", "3 1 0\n1 3 1\n0 1 3"), b, "--as", "laplacian"), "positive entry");
    }
}
