package org.randnla.cli;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.randnla.ElementType.FLOAT32;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertContains;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.randnla.Blas;
import org.randnla.Matrix;
import org.randnla.Order;
import org.randnla.internal.lapack.DenseSvd;
import org.randnla.internal.matrix.Dense;

/** {@code svd} on data where its values could be wrong: they are right, or it says so. */
class SvdScalingTest extends CommandFixture {
    private static double[] values(JsonObject json, String field) {
        return GSON.fromJson(json.get(field), double[].class);
    }

    @Test
    void aColumnThatVariesByRoundingIsConstant() throws IOException {
        Path table = Files.writeString(folder.resolve("t.csv"), "x,y\n1,0.3\n2," + (0.1 + 0.2) + "\n3,0.3\n");
        JsonObject json = run("svd", table, "--rank", 2, "--center", "--scale", "--out", folder, "--json")
                .json();
        assertArrayEquals(new double[] {1, 0}, values(json, "variances"), 1e-14);
        assertArrayEquals(new double[] {1, 1}, load("scale.npy").toArray(Order.COLUMN_MAJOR), 1e-14);
    }

    @Test
    void warnsOnlyOfValuesThatMayBeOff() throws IOException {
        Path flat = save("flat", random(FLOAT64, 600, 400));
        Run view = run("svd", flat, "--rank", 20, "--single-pass");
        assertEquals(0, view.status());
        assertContains(view.out(), "may be off by 10%", "--memory", "an estimate");
        JsonObject few = run("svd", flat, "--rank", 5, "--passes", 2, "--json").json();
        assertEquals(0, few.get("reliableValues").getAsInt());
        assertContains(few.get("warning").getAsString(), "may be off by 10%", "--passes");
        assertFalse(run("svd", flat, "--rank", 20, "--single-pass", "--memory", 8, "--json")
                .json()
                .has("warning"));
        assertFalse(run("svd", flat, "--rank", 5, "--json").json().has("warning"));
        Path decaying = save("decaying", withSpectrum(FLOAT64, 300, 200, j -> Math.pow(0.7, j)));
        assertFalse(run("svd", decaying, "--rank", 10, "--single-pass", "--json")
                .json()
                .has("warning"));
    }

    @Test
    void warnsOfValuesAtTheLevelOfRounding() throws IOException {
        Matrix a = random(FLOAT32, 40, 30);
        Blas.scale(1e8, a.rowBlock(9, 1));
        Path file = save("a", a);
        assertContains(run("svd", file, "--rank", 3).out(), "after the first 1", "rounding", "--precision double");
        JsonObject json =
                run("svd", file, "--rank", 3, "--precision", "double", "--json").json();
        assertFalse(json.has("warning"));
        assertEquals(1, values(json, "singularValues")[2] / DenseSvd.valuesOf(a.convert(FLOAT64, arena))[2], 1e-6);
    }

    private JsonObject centredInOnePass(Matrix a, List<String> entries) throws IOException {
        List<String> lines = new ArrayList<>(entries);
        lines.addFirst("%%MatrixMarket matrix coordinate real general\n" + a.rows() + " " + a.columns() + " "
                + entries.size());
        Path file = Files.write(folder.resolve("a.mtx"), lines);
        return run("svd", file, "--rank", 2, "--center", "--single-pass", "--precision", "single", "--json")
                .json();
    }

    /** One column has a gap and a position that comes twice. */
    @Test
    void aLargeMeanInSingleEntriesCostsNoDigitsOrIsReported() throws IOException {
        Matrix a = withSpectrum(FLOAT64, 60, 40, j -> j <= 2 ? 1.0 / j : 0);
        Blas.gemm(1e5, Dense.ones(FLOAT64, 60, arena), random(FLOAT64, 1, 39), 1, a.columnBlock(1, 39));
        a.set(30, 0, 0);
        List<String> entries = new ArrayList<>();
        for (int i = 0; i < 60; i++) {
            for (int j = i == 30 ? 1 : 0; j < 40; j++) {
                entries.add((i + 1) + " " + (j + 1) + " " + a.get(i, j));
            }
        }
        entries.add("1 1 0.25");
        a.set(0, 0, a.get(0, 0) + 0.25);
        Matrix ones = Dense.ones(FLOAT64, 60, arena);
        Blas.gemm(-1.0 / 60, ones, ones.adjoint().times(a, arena), 1, a);
        JsonObject ordered = centredInOnePass(a, entries);
        assertArrayEquals(Arrays.copyOf(DenseSvd.valuesOf(a), 2), values(ordered, "singularValues"), 1e-5);
        assertFalse(ordered.has("warning"));
        Collections.shuffle(entries, new Random(1));
        assertTrue(centredInOnePass(a, entries).has("warning"));
    }
}
