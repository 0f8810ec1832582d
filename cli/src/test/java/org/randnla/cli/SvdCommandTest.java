package org.randnla.cli;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertContains;
import static org.randnla.testing.Expect.assertSameEntries;
import static org.randnla.testing.Expect.distance;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.imageio.ImageIO;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.Order;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.random.SyntheticMatrices;
import org.randnla.testing.SharedData;
import org.w3c.dom.Document;

class SvdCommandTest extends CommandFixture {
    private static double[] values(Run run) {
        return GSON.fromJson(run.json().get("singularValues"), double[].class);
    }

    @ParameterizedTest
    @EnumSource
    void writesFactorsOfTheInputsType(ElementType type) throws IOException {
        Matrix a = withSpectrum(type, 200, 150, j -> 1.0 / j);
        Run run = run("svd", save("a", a), "--rank", 4, "--json", "--out", folder.resolve("new/out"));
        assertEquals(new Run(0, run.out(), ""), run);
        assertEquals(4, run.json().get("rank").getAsInt());
        assertTrue(run.json().get("seconds").getAsDouble() > 0);

        Matrix s = load("new/out/s.npy");
        assertEquals(type.toReal(), s.type());
        assertArrayEquals(values(run), s.toArray(Order.ROW_MAJOR));
        Matrix right = load("new/out/v.npy").adjoint();
        Dense.scaleRows(values(run), right);
        Matrix approximation = load("new/out/u.npy").times(right, arena);
        assertEquals(type, approximation.type());
        assertEquals(
                distance(a, approximation) / a.frobeniusNorm(),
                run.json().get("relativeError").getAsDouble(),
                1e-4);
    }

    @Test
    void readsComplexMatrixMarketInEitherPrecision() throws IOException {
        Path file = SharedData.path("formats/young1c.mtx");
        double[] expected = SharedData.expected("formats/young1c.mtx", "five largest singular values");
        assertArrayEquals(expected, values(run("svd", file, "--rank", 5, "--json")), 1e-6);
        Run single = run("svd", file, "--rank", 5, "--json", "--precision", "single");
        assertEquals("complex64", single.json().get("type").getAsString());
        assertArrayEquals(expected, values(single), 1e-5 * expected[0]);
    }

    @Test
    void theSampleHasTheStatedValuesAndTheSummaryNamesTheBackend() {
        assertArrayEquals(
                SyntheticMatrices.spectrum(10, j -> 1.0 / j),
                values(run("svd", "--sample", "--rank", 10, "--json")),
                1e-9);
        assertContains(
                run("svd", "--sample", "--rank", 2).out(), "1.00000000 0.500000000", "OpenBLAS", "-bit vector kernels");
    }

    @Test
    void theSeedChoosesTheSketch() throws IOException {
        Path a = save("a", random(FLOAT64, 60, 50));
        double first = values(run("svd", a, "--rank", 1, "--passes", 2, "--json", "--seed", 1))[0];
        assertEquals(first, values(run("svd", a, "--rank", 1, "--passes", 2, "--json", "--seed", 1))[0]);
        assertNotEquals(first, values(run("svd", a, "--rank", 1, "--passes", 2, "--json", "--seed", 2))[0]);
    }

    @Test
    void anUnconvergedAnswerIsPrintedWithStatusThree() throws IOException {
        Run run = run("svd", save("a", random(FLOAT64, 300, 200)), "--rank", 5, "--max-passes", 4, "--json");
        assertEquals(3, run.status());
        assertEquals(5, values(run).length);
        assertContains(run.err(), "not settled", "4 passes");
    }

    @Test
    void badUsageAndInputGetOneLine() throws IOException {
        Path a = save("a.npy", random(FLOAT64, 7, 3));
        assertBadInput(run(), "subcommand");
        assertBadInput(run("svd", a), "--rank");
        assertBadInput(run("svd", "--rank", 1), "--sample");
        assertBadInput(run("svd", a, "--rank", "many"), "many");
        assertBadInput(run("svd", a, "--rank", 0), "rank must be at least 1");
        assertBadInput(run("svd", a, "--rank", 4), "a.npy", "at most 3");
        assertBadInput(run("svd", a, "--rank", 1, "--threads", 0), "threads");
        assertBadInput(run("svd", a, "--rank", 1, "--precision", "half"), "half");
        assertBadInput(run("svd", a, "--rank", 1, "--passes", 2, "--accuracy", 0.1), "--passes");
        assertBadInput(run("svd", a, "--rank", 1, "--plot", "a.bmp"), ".png");
        assertBadInput(run("svd", a, "--rank", 1, "--out", a), "not a folder");
        assertBadInput(run("svd", folder, "--rank", 1), "directory");
        assertBadInput(run("svd", folder.resolve("no\nsuch"), "--rank", 1), "no?such: no such file");
        assertBadInput(run("svd", SharedData.path("npy/nans_inf.npy"), "--rank", 1), "nans_inf.npy", "NaN at row 0");
        for (Path file : SharedData.files("mm_parser/invalid", ".mtx")) {
            assertBadInput(run("svd", file, "--rank", 1), file + ", line ");
        }
    }

    @Test
    void aRefusedRunChangesNoFile() throws IOException {
        Matrix old = random(FLOAT64, 7, 3);
        Path u = save("u.npy", old);
        assertBadInput(run("svd", u, "--rank", 1, "--out", folder), "would replace the input");
        Files.createDirectory(folder.resolve("v.npy"));
        assertBadInput(run("svd", "--sample", "--rank", 1, "--out", folder), "v.npy");
        assertBadInput(run("svd", u, "--rank", 9, "--out", folder.resolve("new")), "rank");
        assertSameEntries(old, load("u.npy"));
        assertEquals(2, folder.toFile().list().length);
    }

    @Test
    void plotsAnySpectrum() throws IOException {
        Path plot = folder.resolve("p.png");
        for (double scale : new double[] {0, 1e-300, 1, 1e300}) {
            for (int rank : new int[] {1, 9}) {
                Matrix a = withSpectrum(FLOAT64, 12, 9, j -> j < 4 ? 1.0 / j : 0);
                Blas.scale(scale, a);
                assertEquals(
                        "",
                        run("svd", save("a", a), "--rank", rank, "--plot", plot).err());
                assertEquals(900, ImageIO.read(plot.toFile()).getWidth());
            }
        }
    }

    @Test
    void aFilesNameStaysTextInPlotsAndJson() throws Exception {
        String name = "<script>\"&\\";
        Path plot = folder.resolve(name + ".svg");
        JsonObject json = run("svd", save(name, random(FLOAT64, 7, 3)), "--rank", 2, "--plot", plot, "--json")
                .json();
        assertEquals(plot.toString(), json.getAsJsonArray("files").get(0).getAsString());
        DocumentBuilderFactory parser = DocumentBuilderFactory.newInstance();
        parser.setFeature("http://apache.org/xml/features/nonvalidating/load-external-dtd", false);
        Document svg = parser.newDocumentBuilder().parse(Files.newInputStream(plot));
        assertEquals("svg", svg.getDocumentElement().getTagName());
        assertFalse(Files.readString(plot).contains("<script"));
    }

    @Test
    void infoNamesTheBackend() {
        JsonObject info = run("info", "--json", "--threads", 3).json();
        assertEquals(3, info.get("threads").getAsInt());
        assertTrue(info.get("vectorBits").getAsInt() >= 128);
        assertContains(
                info.get("blas").getAsString(),
                "OpenBLAS",
                info.get("blasKernel").getAsString());
    }
}
