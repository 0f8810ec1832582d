package org.randnla.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.assertContains;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.randnla.Matrix;
import org.randnla.internal.random.SyntheticMatrices;

class TraceCommandTest extends CommandFixture {
    private static void assertNear(double truth, Run run) {
        assertEquals(0, run.status(), run.err());
        JsonObject json = run.json();
        double estimate = json.get("estimate").getAsDouble();
        assertEquals(truth, estimate, 0.03 * Math.abs(truth));
        assertAtMost(estimate, json.get("lower").getAsDouble(), "the lower end");
        assertAtMost(json.get("upper").getAsDouble(), estimate, "the estimate");
    }

    @Test
    void estimatesEachFunctionOfTheSample() throws IOException {
        double[] values = SyntheticMatrices.spectrum(500, j -> 1.0 / j / j);
        assertNear(Arrays.stream(values).sum(), run("trace", "--sample", "--json", "--plot", folder.resolve("t.png")));
        assertEquals(900, ImageIO.read(folder.resolve("t.png").toFile()).getWidth());
        assertNear(Arrays.stream(values).map(Math::log).sum(), run("trace", "--sample", "--json", "--function", "log"));
        assertNear(
                Arrays.stream(values).map(x -> 1 / x).sum(),
                run("trace", "--sample", "--json", "--function", "inverse", "--probes", "sphere"));
        assertNear(
                Arrays.stream(values).map(Math::exp).sum(),
                run("trace", "--sample", "--json", "--function", "exp", "--samples", 30));
        assertNear(
                Arrays.stream(values).sum(),
                run("trace", "--sample", "--json", "--method", "xnystrace", "--interval", "bootstrap"));
    }

    @Test
    void anIllConditionedSinglePrecisionMatrixHasALogDeterminant() throws IOException {
        // Its eigenvalues are 1 and 2^24 + 1.
        double big = 0x1p23;
        Matrix a = Matrix.copyOf(new double[][] {{big + 1, big}, {big, big + 1}}, arena);
        assertNear(
                Math.log(2 * big + 1),
                run("trace", save("a.npy", a), "--precision", "single", "--function", "log", "--json"));
    }

    @Test
    void aWideIntervalIsPointedOut() throws IOException {
        assertContains(
                run("trace", save("a.npy", random(FLOAT64, 90, 90)), "--samples", 6)
                        .out(),
                "more than 10%");
        Run cut = run("trace", "--sample", "--function", "inverse", "--max-iterations", 2);
        assertEquals(3, cut.status());
        assertContains(cut.err(), "2 iterations", "raise the limit on the iterations");
    }

    @Test
    void theZeroMatrixHasAPlot() throws IOException {
        assertNear(
                0,
                run(
                        "trace",
                        save("a.npy", Matrix.zeros(FLOAT64, 3, 3, arena)),
                        "--json",
                        "--plot",
                        folder.resolve("t.svg")));
    }

    @Test
    void aLimitEndsWithStatusThreeAndTheEstimate() {
        Run run = run("trace", "--sample", "--tol", 1e-9, "--max-samples", 40, "--json");
        assertEquals(3, run.status());
        assertContains(run.err(), "limit of 40");
        assertEquals(40, run.json().get("products").getAsInt());
    }

    @Test
    void badInputIsNamed() throws IOException {
        Path indefinite = save("i.npy", Matrix.copyOf(new double[][] {{1, 2}, {2, 1}}, arena));
        assertBadInput(run("trace", indefinite, "--function", "log"), "i.npy", "negative eigenvalue");
        assertBadInput(
                run("trace", save("u.npy", random(FLOAT64, 9, 9)), "--function", "exp"), "u.npy", "not symmetric");
        assertBadInput(run("trace", save("w.npy", random(FLOAT64, 7, 3))), "w.npy", "7x3");
        assertBadInput(run("trace", indefinite, "--samples", 10, "--tol", 0.1), "--samples");
        assertBadInput(run("trace", indefinite, "--function", "log", "--method", "xtrace"), "--method");
        assertBadInput(run("trace", indefinite, "--tol", 0), "tolerance");
    }
}
