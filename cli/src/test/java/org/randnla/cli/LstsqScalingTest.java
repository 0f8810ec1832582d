package org.randnla.cli;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.randnla.ElementType.FLOAT32;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertClose;
import static org.randnla.testing.Expect.assertContains;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.randnla.Blas;
import org.randnla.Matrix;
import org.randnla.Order;
import org.randnla.internal.matrix.Dense;

class LstsqScalingTest extends CommandFixture {
    @Test
    void repeatedRowsInSinglePrecisionKeepTheirRank() throws IOException {
        double[][] rows = IntStream.range(0, 5000)
                .map(i -> 2000 + i % 25)
                .mapToObj(t -> new double[] {1, t, t * t, (t - 2012) * (t - 2012)})
                .toArray(double[][]::new);
        Matrix both = Matrix.copyOf(rows, arena).convert(FLOAT32, arena);
        Path a = save("a", both.columnBlock(0, 3));
        JsonObject json = run("lstsq", a, save("b", both.columnBlock(3, 1)), "--out", folder, "--json")
                .json();
        assertEquals(3, json.get("rank").getAsInt());
        assertArrayEquals(new double[] {4048144, -4024, 1}, load("x.npy").toArray(Order.COLUMN_MAJOR), 1e-3);
        for (String command : List.of("qr", "utv")) {
            assertEquals(3, run(command, a, "--json").json().get("rank").getAsInt());
        }
    }

    @Test
    void anEarlyStopOnlyBoundsTheRank() throws IOException {
        assertContains(run("qr", save("a", random(FLOAT64, 9, 5)), "--rank", 2).out(), "2 or more");
    }

    /** For b = Ax with an x in the range of A*, that x has the least norm. */
    @Test
    void aCentredMatrixLosesOneFromItsRank() throws IOException {
        double[][] rows = IntStream.range(0, 100)
                .mapToObj(_ -> random.doubles(1000).toArray())
                .toArray(double[][]::new);
        Matrix a = Matrix.copyOf(rows, arena);
        Matrix ones = Dense.ones(FLOAT64, 100, arena);
        Blas.gemm(-0.01, ones, ones.adjoint().times(a, arena), 1, a);
        Matrix x = a.adjoint().times(random(FLOAT64, 100, 1), arena);
        Matrix b = a.times(x, arena);
        Blas.add(1, ones, 1, b);
        JsonObject json = run("lstsq", save("a", a), save("b", b), "--out", folder, "--json")
                .json();
        assertEquals(99, json.get("rank").getAsInt());
        assertClose(x, load("x.npy"), 100);
    }

    @Test
    void sketchAndSolveSaysThatItIsApproximate() throws IOException {
        Path a = save("a", random(FLOAT64, 900, 5));
        Path b = save("b", random(FLOAT64, 900, 1));
        assertContains(run("lstsq", a, b, "--method", "sketch-and-solve").out(), "x is approximate");
        JsonObject json =
                run("lstsq", a, b, "--method", "sketch-and-solve", "--json").json();
        assertContains(json.get("warning").getAsString(), "x is approximate");
        assertFalse(run("lstsq", a, b, "--json").json().has("warning"));
    }
}
