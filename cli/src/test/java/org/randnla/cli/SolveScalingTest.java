package org.randnla.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertContains;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.randnla.Matrix;
import org.randnla.Order;

/** {@code solve} on badly scaled and ill-conditioned systems. */
class SolveScalingTest extends CommandFixture {
    @Test
    void aPenaltyImposesItsBoundaryValue() throws IOException {
        int n = 2001;
        StringBuilder text = new StringBuilder("%%MatrixMarket matrix coordinate real symmetric\n");
        text.append(n + " " + n + " " + (2 * n - 1) + "\n");
        for (int i = 1; i <= n; i++) {
            text.append(i + " " + i + (i == 1 || i == n ? " 1000001\n" : " 2\n"));
            text.append(i < n ? (i + 1) + " " + i + " -1\n" : "");
        }
        Path a = Files.writeString(folder.resolve("a.mtx"), text);
        Matrix side = Matrix.zeros(FLOAT64, n, 1, arena);
        side.set(0, 0, 1e6);
        side.set(n - 1, 0, 1e6);
        Path b = save("b", side);
        assertEquals(0, run("solve", a, b, "--out", folder).status());
        for (double entry : load("x.npy").toArray(Order.COLUMN_MAJOR)) {
            assertEquals(1, entry, 1e-10);
        }
        Run brief = run("solve", a, b, "--method", "cg", "--max-iterations", 120);
        assertEquals(3, brief.status());
        assertContains(brief.err(), "scaled residual", "--max-iterations", "--method pivoted-lu");
    }

    @Test
    void theSummaryWarnsIfRoundingMaySpoilTheSolution() throws IOException {
        Path a = save("a", withSpectrum(FLOAT64, 20, 20, j -> j < 20 ? 1 : 1e-6));
        Path b = save("b", random(FLOAT64, 20, 1));
        assertContains(run("solve", a, b, "--precision", "single").out(), "may put x off", "--precision double");
        assertFalse(run("solve", a, b, "--json").json().get("illConditioned").getAsBoolean());
    }
}
