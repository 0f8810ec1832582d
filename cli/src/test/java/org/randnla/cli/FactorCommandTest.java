package org.randnla.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.assertClose;
import static org.randnla.testing.Expect.assertContains;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.testing.SharedData;

class FactorCommandTest extends CommandFixture {
    @ParameterizedTest
    @EnumSource
    void theFilesMultiplyBackToTheMatrix(ElementType type) throws IOException {
        for (Matrix a : List.of(random(type, 70, 30), random(type, 30, 70))) {
            Path file = save("a", a);
            for (String method : List.of("automatic", "hqrrp", "cqrrpt")) {
                assertEquals(
                        30,
                        run("qr", file, "--method", method, "--out", folder, "--json")
                                .json()
                                .get("rank")
                                .getAsInt());
                Matrix product = load("q.npy").times(load("r.npy"), arena);
                Matrix pivots = load("pivots.npy");
                for (int j = 0; j < a.columns(); j++) {
                    assertClose(a.columnBlock((int) pivots.get(j, 0), 1), product.columnBlock(j, 1), 50);
                }
            }
            for (String method : List.of("randutv", "powerurv")) {
                assertEquals(
                        0, run("utv", file, "--method", method, "--out", folder).status());
                Matrix product = load("u.npy")
                        .times(load("t.npy"), arena)
                        .times(load("v.npy").adjoint(), arena);
                assertEquals(type, product.type());
                assertClose(a, product, 50);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"qr", "utv"})
    void findsTheRankAndStopsWhereAsked(String command) throws IOException {
        Path file = SharedData.path("rankdef/GD06_theory.mtx");
        Path plot = folder.resolve("p.png");
        JsonObject complete = run(command, file, "--json", "--plot", plot).json();
        assertEquals(20, complete.get("rank").getAsInt());
        assertEquals(101, complete.get("steps").getAsInt());
        assertEquals(900, ImageIO.read(plot.toFile()).getWidth());
        assertEquals(
                7, run(command, file, "--json", "--rank", 7).json().get("steps").getAsInt());
        JsonObject stopped = run(command, file, "--json", "--tol", 1e-9).json();
        assertEquals(20, stopped.get("steps").getAsInt());
        assertAtMost(1e-9, stopped.get("relativeError").getAsDouble(), "the error");

        Path zero = save("zero", Matrix.zeros(FLOAT64, 3, 2, arena));
        Run empty = run(command, zero, "--tol", 0.1, "--out", folder, "--plot", plot);
        assertEquals("", empty.err());
        assertContains(empty.out(), "numerical rank   0");
    }

    @Test
    void badUsageGetsOneLine() {
        assertBadInput(run("qr", "--sample", "--rank", 1, "--tol", 0.1), "--rank", "--tol");
        assertBadInput(run("qr", "--sample", "--rank", 501), "at most 500");
        assertBadInput(run("utv", "--sample", "--tol", 2), "tolerance", "2.0");
        assertBadInput(run("utv", "--sample", "--method", "powerurv", "--rank", 3), "cannot stop early");
        assertBadInput(run("utv", SharedData.path("npy/nans_inf.npy")), "NaN at row 0");
    }
}
