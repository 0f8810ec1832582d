package org.randnla.lowrank;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.randnla.ElementType.COMPLEX128;
import static org.randnla.ElementType.FLOAT32;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.assertClose;
import static org.randnla.testing.Expect.assertFails;
import static org.randnla.testing.Expect.assertOrthonormal;
import static org.randnla.testing.Expect.assertRefused;
import static org.randnla.testing.Expect.distance;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.zip.CRC32C;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.SparseMatrix;
import org.randnla.io.MatrixFormatException;
import org.randnla.testing.Fixture;
import org.randnla.testing.Layout;
import org.randnla.testing.SharedData;

class StreamingSketchTest extends Fixture {
    private static final SingleViewSvd FIVE = SingleViewSvd.rank(5);

    private StreamingSketch sketchOf(SingleViewSvd settings, LinearOperator a) {
        StreamingSketch sketch = settings.open(a.type(), a.rows(), a.columns(), arena);
        sketch.add(0, 0, a);
        return sketch;
    }

    private static void assertSameSketch(StreamingSketch expected, StreamingSketch actual, double epsilons) {
        for (int i = 0; i < 4; i++) {
            assertClose(
                    expected.sketches().all().get(i), actual.sketches().all().get(i), epsilons);
        }
    }

    /** The shapes make the test matrices random on both sides, the identity on one, and the identity on both. */
    @ParameterizedTest
    @EnumSource
    void everyWayOfArrivingGivesTheSameSketch(ElementType type) {
        for (int[] shape : new int[][] {{230, 90}, {20, 200}, {7, 6}}) {
            for (SingleViewSvd.Kind kind : SingleViewSvd.Kind.values()) {
                SingleViewSvd settings = FIVE.embedding(kind);
                SparseMatrix sparse = randomSparse(type, shape[0], shape[1], 600);
                Matrix a = sparse.toDense(arena);
                StreamingSketch whole = sketchOf(settings, a);
                for (LinearOperator input : List.of(sparse, opaque(a), Layout.CONJUGATED_ROWS.copyOf(a, arena))) {
                    assertSameSketch(whole, sketchOf(settings, input), 30);
                }
                StreamingSketch pieces = settings.open(type, shape[0], shape[1], arena);
                pieces.addRows(3, a.rowBlock(3, shape[0] - 3));
                pieces.addRows(0, sparseCopy(a.rowBlock(0, 3)));
                StreamingSketch other = settings.open(type, shape[0], shape[1], arena);
                other.addColumns(2, a.columnBlock(2, shape[1] - 2));
                other.add(1, 0, opaque(a.block(1, 0, shape[0] - 1, 2)));
                other.add(0, 0, a.block(0, 0, 1, 2));
                sparse.forEach(other::add);
                other.scale(1.5);
                pieces.merge(other);
                pieces.scale(0.25);
                assertSameSketch(whole, pieces, 30);
            }
        }
    }

    @Property(tries = 60, seed = "1")
    void reproducesAMatrixWithinItsRank(
            @ForAll ElementType type,
            @ForAll @IntRange(min = 1, max = 150) int m,
            @ForAll @IntRange(min = 1, max = 150) int n,
            @ForAll @IntRange(max = 5) int rank,
            @ForAll @IntRange(min = -1, max = 1) int size) {
        Matrix a = withSpectrum(type, m, n, j -> j <= rank ? Math.pow(type.isSingle() ? 1e30 : 1e150, size) / j : 0);
        Svd svd = sketchOf(SingleViewSvd.rank(Math.min(5, Math.min(m, n))), a).svd(arena);
        assertOrthonormal(svd.u());
        assertOrthonormal(svd.v());
        assertClose(a, entriesOf(svd), 100);
        assertAtMost(100 * type.epsilon(), svd.relativeError(), "the reported error");
    }

    /** Theorem 15.1 with ℓ = 4k and s = 8k: the mean squared error is at most 10/3 times the least of rank k. */
    @Test
    void meetsItsBound() {
        Matrix a = withSpectrum(COMPLEX128, 200, 160, j -> 1 / Math.sqrt(j));
        double least = IntStream.rangeClosed(6, 160).mapToDouble(j -> 1.0 / j).sum();
        for (SingleViewSvd.Kind kind : SingleViewSvd.Kind.values()) {
            double mean = IntStream.range(0, 10)
                    .mapToDouble(seed -> Math.pow(
                            distance(
                                    a,
                                    entriesOf(sketchOf(
                                                    SingleViewSvd.sizes(20, 20, 40)
                                                            .embedding(kind)
                                                            .seed(seed),
                                                    a)
                                            .svd(arena))),
                            2))
                    .average()
                    .orElseThrow();
            assertAtMost(10.0 / 3 * least, mean, "the mean squared error");
        }
    }

    @Test
    void aBudgetIsFilledAndNotExceeded() {
        StreamingSketch sketch = SingleViewSvd.memory(8_000_000).open(FLOAT32, 30_000, 2000, arena);
        assertEquals(7_900_000, (double) sketch.bytes(), 100_000);
        assertEquals(
                sketch.bytes(),
                sketch.sketches().all().stream()
                        .mapToLong(part -> part.segment().byteSize())
                        .sum());
        assertEquals(
                9,
                SingleViewSvd.memory(Long.MAX_VALUE)
                        .open(FLOAT64, 9, 500, arena)
                        .rangeSize());
        assertRefused(() -> SingleViewSvd.memory(1000).open(FLOAT64, 30_000, 2000, arena), "at least", "1000");
        assertRefused(() -> SingleViewSvd.rank(4).open(FLOAT64, 7, 3, arena), "at most 3");
        assertRefused(() -> SingleViewSvd.sizes(2, 5, 5).open(FLOAT64, 70, 30, arena), "coreSize");
        assertRefused(() -> SingleViewSvd.rank(1000).open(FLOAT64, 1 << 30, 1 << 30, arena), "memory");
    }

    @Test
    void aToleranceIsCertifiedOrRefused() {
        Matrix a = withSpectrum(FLOAT64, 300, 200, j -> Math.pow(0.5, j));
        Svd svd = sketchOf(SingleViewSvd.rank(12), a).svdWithin(1e-11, arena);
        assertAtMost(1e-11 * a.frobeniusNorm(), distance(a, entriesOf(svd)), "the error");
        assertEquals(39, svd.rank(), 2);
        assertAtMost(
                1e-6,
                assertThrows(
                                NotConvergedException.class,
                                () -> sketchOf(FIVE, a).svdWithin(1e-11, arena))
                        .reached(Svd.class)
                        .relativeError(),
                "the error");
    }

    @Test
    void aRefusedUpdateLeavesTheSketchAsItWas() {
        Matrix a = random(FLOAT64, 100, 80);
        StreamingSketch sketch = sketchOf(FIVE, a);
        Matrix bad = random(FLOAT64, 9, 80);
        bad.set(8, 79, Double.NaN);
        assertRefused(() -> sketch.addRows(4, bad), "(4, 0)", "NaN at row 8, column 79");
        assertRefused(() -> sketch.addRows(4, sparseCopy(bad)), "NaN");
        assertRefused(
                () -> sketch.add(
                        0, 0, LinearOperator.of(FLOAT64, 100, 80, (_, y) -> y.set(0, 0, Double.NaN), a::applyAdjoint)),
                "NaN");
        assertRefused(() -> sketch.add(1, 2, Double.NaN), "NaN", "row 1, column 2");
        assertRefused(() -> sketch.add(1, 2, 1, 1), "float64");
        assertRefused(() -> sketch.add(100, 2, 1), "row", "100");
        assertRefused(() -> sketch.addRows(95, a.rowBlock(0, 6)), "does not fit");
        assertRefused(() -> sketch.addRows(0, a.columnBlock(0, 6)), "columns", "80");
        assertRefused(() -> sketch.addColumns(0, random(FLOAT32, 100, 1)), "float32");
        assertRefused(() -> sketch.scale(Double.NaN), "factor");
        assertRefused(() -> sketch.svd(29, arena), "rank", "28");
        for (SingleViewSvd other :
                List.of(FIVE.seed(1), SingleViewSvd.rank(6), FIVE.embedding(SingleViewSvd.Kind.GAUSSIAN))) {
            assertRefused(() -> sketch.merge(sketchOf(other, a)), "cannot merge");
        }
        assertRefused(() -> sketch.merge(sketchOf(FIVE, a.transpose())), "80x100", "100x80");
        assertSameSketch(sketchOf(FIVE, a), sketch, 0);
    }

    @ParameterizedTest
    @EnumSource
    void aSavedSketchResumes(ElementType type, @TempDir Path folder) throws IOException {
        Matrix a = random(type, 300, 80);
        StreamingSketch sketch = FIVE.seed(-7).open(type, 300, 80, arena);
        sketch.addRows(0, a.rowBlock(0, 100));
        sketch.save(folder.resolve("s"));
        StreamingSketch resumed = StreamingSketch.load(folder.resolve("s"), arena);
        assertSameSketch(sketch, resumed, 0);
        resumed.addRows(100, a.rowBlock(100, 200));
        assertSameSketch(sketchOf(FIVE.seed(-7), a), resumed, 30);
        assertEquals(5, resumed.rank());
    }

    /** The matrix of the fixtures, which hold its first 20 rows. It has rank 2. */
    private Matrix fixtureMatrix(ElementType type) {
        Matrix a = Matrix.zeros(type, 30, 24, arena);
        for (int i = 0; i < 30; i++) {
            for (int j = 0; j < 24; j++) {
                a.set(i, j, i + j, type.isComplex() ? i - j : 0);
            }
        }
        return a;
    }

    private static Path fixture(String name) {
        return SharedData.projectRoot().resolve("algos/src/test/resources").resolve(name);
    }

    /** These files are never regenerated. Finishing them needs the same test matrices, bit for bit. */
    @ParameterizedTest
    @CsvSource({
        "v1-float64-signs.sketch, FLOAT64",
        "v1-complex64-signs.sketch, COMPLEX64",
        "v1-complex128-gaussian.sketch, COMPLEX128",
        "v1-float32-gaussian.sketch, FLOAT32"
    })
    void filesOfEveryFormatVersionResume(String name, ElementType type) throws IOException {
        Matrix a = fixtureMatrix(type);

        StreamingSketch sketch = StreamingSketch.load(fixture(name), arena);
        sketch.addRows(20, a.rowBlock(20, 10));
        Svd svd = sketch.svd(arena);
        assertClose(a, entriesOf(svd), 100);
        assertAtMost(100 * type.epsilon(), svd.relativeError(), "the reported error");
    }

    @Test
    void aCutAlteredOrNewerFileIsRefusedWithTheReason(@TempDir Path folder) throws IOException {
        sketchOf(SingleViewSvd.sizes(1, 1, 2), random(FLOAT32, 4, 3)).save(folder.resolve("good"));
        byte[] good = Files.readAllBytes(folder.resolve("good"));
        for (int at = 0; at < good.length; at++) {
            assertFileRefused(folder, Arrays.copyOf(good, at), "cut short");
            byte[] altered = good.clone();
            altered[at] ^= 2;
            assertFileRefused(folder, altered, at < 8 ? "not a randnla sketch" : at < 12 ? "newer release" : "altered");
        }
        assertFileRefused(folder, Arrays.copyOf(good, good.length + 1), "after its end");
        ByteBuffer huge = ByteBuffer.wrap(good).order(ByteOrder.LITTLE_ENDIAN).putInt(20, Integer.MAX_VALUE);
        CRC32C checksum = new CRC32C();
        checksum.update(good, 0, 48);
        assertFileRefused(folder, huge.putInt(48, (int) checksum.getValue()).array(), "header needs");
    }

    private void assertFileRefused(Path folder, byte[] bytes, String reason) throws IOException {
        Path file = Files.write(folder.resolve("bad"), bytes);
        assertFails(MatrixFormatException.class, () -> StreamingSketch.load(file, arena), "bad", reason);
    }
}
