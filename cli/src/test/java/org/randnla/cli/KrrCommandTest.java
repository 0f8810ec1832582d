package org.randnla.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.randnla.ElementType.COMPLEX128;
import static org.randnla.ElementType.FLOAT32;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.assertContains;
import static org.randnla.testing.Expect.distance;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.randnla.Matrix;

class KrrCommandTest extends CommandFixture {
    @Test
    void predictsFromTextInOneDimension() throws IOException {
        Path x = Files.writeString(folder.resolve("x.csv"), "a,b\n0,0\n3,4\n");
        Path y = Files.writeString(folder.resolve("y.csv"), "y\n1\n1\n");
        Path z = Files.writeString(folder.resolve("z.csv"), "3,4\n");
        Run run = run(
                "krr",
                x,
                y,
                "--predict",
                z,
                "--bandwidth",
                5,
                "--ridge",
                0.25,
                "--out",
                folder,
                "--json",
                "--plot",
                folder.resolve("c.png"));
        assertEquals(0, run.status(), run.err());
        assertAtMost(1e-9, run.json().get("relativeResidual").getAsDouble(), "the residual");
        assertEquals(
                (1 + Math.exp(-0.5)) / (1.5 + Math.exp(-0.5)),
                load("predictions.npy").get(0, 0),
                1e-12);
        assertContains(Files.readString(folder.resolve("predictions.npy"), ISO_8859_1), "(1,)");
    }

    @Test
    void landmarksFitSeveralOutputsInSinglePrecision() throws IOException {
        Matrix points = random(FLOAT32, 500, 2);
        Path x = save("x.npy", points);
        Run run = run("krr", x, x, "--bandwidth", 3, "--ridge", 1e-9, "--landmarks", 40, "--out", folder, "--json");
        assertEquals(40, run.json().get("landmarks").getAsInt());
        assertEquals(FLOAT32, load("predictions.npy").type());
        assertAtMost(0.01, distance(points, load("predictions.npy")), "the error");
    }

    @Test
    void aHugeTargetLeavesTheOtherPredictionsAlone() throws IOException {
        Matrix points = random(FLOAT64, 600, 6);
        points.set(0, 0, 1e4);
        Path x = save("x.npy", points);
        Matrix y = random(FLOAT64, 600, 2);
        y.columnBlock(1, 1).copyFrom(y.columnBlock(0, 1).toDense(arena));
        y.set(0, 1, 1e12);
        Run run = run("krr", x, save("y.npy", y), "--bandwidth", 1, "--ridge", 1e-5, "--out", folder);
        assertEquals(0, run.status(), run.err());
        Matrix others = load("predictions.npy").rowBlock(1, 599);
        assertAtMost(1e-6, distance(others.columnBlock(0, 1), others.columnBlock(1, 1)), "the change");
    }

    @Test
    void landmarksAreSaidToChangeTheProblem() {
        assertContains(
                run("krr", "--sample", "--bandwidth", 1, "--ridge", 1e-6, "--landmarks", 5)
                        .out(),
                "restricted to the landmarks");
    }

    @Test
    void aLimitEndsWithStatusThree() {
        Run run = run(
                "krr",
                "--sample",
                "--kernel",
                "laplace",
                "--bandwidth",
                1,
                "--ridge",
                1e-8,
                "--max-iterations",
                1,
                "--json");
        assertEquals(3, run.status(), run.err());
        assertEquals(1, run.json().get("iterations").getAsInt());
    }

    @Test
    void badInputIsNamed() throws IOException {
        Path x = save("x.npy", random(FLOAT64, 9, 2));
        Path other = save("other.npy", random(FLOAT64, 7, 3));
        assertBadInput(run("krr", x, x, "--ridge", 1), "--bandwidth");
        assertBadInput(run("krr", x, x, "--bandwidth", 0, "--ridge", 1), "bandwidth");
        assertBadInput(run("krr", x, x, "--bandwidth", 1, "--ridge", -1), "ridge");
        assertBadInput(run("krr", x, "--bandwidth", 1, "--ridge", 1), "targets");
        assertBadInput(run("krr", x, other, "--bandwidth", 1, "--ridge", 1), "other.npy has 7 rows");
        assertBadInput(run("krr", x, x, "--predict", other, "--bandwidth", 1, "--ridge", 1), "other.npy has 3 columns");
        assertBadInput(
                run("krr", x, save("c.npy", random(COMPLEX128, 9, 1)), "--bandwidth", 1, "--ridge", 1),
                "c.npy must be real");
    }
}
