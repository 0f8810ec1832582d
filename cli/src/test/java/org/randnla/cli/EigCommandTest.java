package org.randnla.cli;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.assertContains;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.randnla.Matrix;

class EigCommandTest extends CommandFixture {
    private Path tridiagonal(int n, IntToDoubleFunction diagonal, double beside) throws IOException {
        Matrix a = Matrix.zeros(FLOAT64, n, n, arena);
        for (int i = 0; i < n; i++) {
            a.set(i, i, diagonal.applyAsDouble(i));
            if (i > 0) {
                a.set(i, i - 1, beside);
                a.set(i - 1, i, beside);
            }
        }
        return save("a.npy", a);
    }

    private static double[] values(JsonObject json, String field) {
        return GSON.fromJson(json.get(field), double[].class);
    }

    @Test
    void theDefaultConvergesOnAFlatSpectrum() throws IOException {
        Path a = tridiagonal(300, i -> i + 1, 0);
        JsonObject json = run("eig", a, "--rank", 3, "--json").json();
        assertArrayEquals(new double[] {300, 299, 298}, values(json, "eigenvalues"), 1e-8);
        assertArrayEquals(new double[3], values(json, "residuals"), 3e-8);
        assertEquals("lanczos", json.get("method").getAsString());
        assertEquals(0.985, json.get("relativeError").getAsDouble(), 0.05);
        assertArrayEquals(
                new double[] {300, 299, 298},
                values(
                        run("eig", a, "--rank", 3, "--tol", 1e-3, "--precision", "single", "--json")
                                .json(),
                        "eigenvalues"),
                0.3);
    }

    @Test
    void anIndefiniteMatrixNeedsNoFlag() throws IOException {
        double top = 2 * Math.cos(Math.PI / 201);
        double[] path = values(
                run("eig", tridiagonal(200, _ -> 0, 1), "--rank", 2, "--json").json(), "eigenvalues");
        Arrays.sort(path);
        assertArrayEquals(new double[] {-top, top}, path, 1e-10);
        assertArrayEquals(
                new double[] {-1 - top},
                values(
                        run("eig", tridiagonal(200, _ -> -1, 1), "--rank", 1, "--json")
                                .json(),
                        "eigenvalues"),
                1e-10);
    }

    @Test
    void nystromSaysThatItGivesLowerBounds() throws IOException {
        Path a = tridiagonal(300, i -> i + 1, 0);
        for (List<String> flag : List.of(List.of("--method", "nystrom"), List.of("--power-steps", "2"))) {
            assertContains(run("eig", a, "--rank", 3, flag.get(0), flag.get(1)).out(), "lower bounds", "far off");
            JsonObject json = run("eig", a, "--rank", 3, flag.get(0), flag.get(1), "--json")
                    .json();
            assertEquals("nystrom", json.get("method").getAsString());
            assertContains(json.get("warning").getAsString(), "lower bounds");
            assertAtMost(300, values(json, "eigenvalues")[0], "the first value");
            assertBadInput(run("eig", a, "--rank", 3, flag.get(0), flag.get(1), "--tol", 0.1), flag.get(0), "--tol");
        }
    }

    @Test
    void theFloorAndTheLimitAreReported() throws IOException {
        assertContains(
                run("eig", tridiagonal(100, i -> i < 2 ? 1 : 0, 0), "--rank", 3).out(), "rounding floor", "number 3");
        Path a = tridiagonal(300, i -> i + 1, 0);
        Run stopped = run("eig", a, "--rank", 3, "--max-iterations", 4, "--json");
        assertEquals(3, stopped.status());
        assertEquals(3, values(stopped.json(), "residuals").length);
        assertContains(stopped.err(), "limit of 4 iterations", "raise");
        assertBadInput(run("eig", a, "--rank", 301), "rank", "300");
    }
}
