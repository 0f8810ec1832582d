package org.randnla.fft;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.assertClose;
import static org.randnla.testing.Expect.assertFails;
import static org.randnla.testing.Expect.assertOrthonormal;
import static org.randnla.testing.Expect.assertRefused;
import static org.randnla.testing.Expect.assertSameEntries;

import java.lang.foreign.Arena;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.Threads;
import org.randnla.factor.PivotedQr;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.random.RandomStream;
import org.randnla.lowrank.RandomizedSvd;
import org.randnla.sketch.Embedding;
import org.randnla.sketch.EmbeddingContract;
import org.randnla.sketch.EmbeddingKind;
import org.randnla.solve.LeastSquares;
import org.randnla.testing.ChildJvm;
import org.randnla.testing.Layout;

class SrttTest extends EmbeddingContract {
    @Override
    protected EmbeddingKind kind() {
        return Srtt.kind();
    }

    @ParameterizedTest
    @EnumSource
    void isUnitaryWhenNothingIsLeftOut(ElementType type) {
        for (int n : new int[] {1, 2, 3, 5, 15, 25, 48, 100}) {
            assertOrthonormal(kind().draw(type, n, n, n).toDense(arena));
        }
        assertOrthonormal(kind().draw(type, 100, 97, 1).toDense(arena));
    }

    /** An entry of Fourier's matrix has size 1, and one of Hartley's at most √2. */
    @ParameterizedTest
    @EnumSource
    void spreadsEachCoordinateEvenly(ElementType type) {
        Matrix s = kind().draw(type, 16, 101, 1).toDense(arena);
        for (int j = 0; j < s.columns(); j++) {
            for (int i = 0; i < s.rows(); i++) {
                assertAtMost(1.00001 * (type.isComplex() ? 1 : Math.sqrt(2)), 4 * Dense.magnitude(s, i, j), "an entry");
            }
        }
    }

    @Property(tries = 200, seed = "1")
    void paddingIsModest(@ForAll @IntRange(min = 1, max = 1 << 30) int n) {
        int length = Plan.fastLength(n);
        assertTrue(n <= length && length <= 1.25 * n, n + " is padded to " + length);
    }

    @Test
    void algorithmsTakeIt() {
        Matrix a = withSpectrum(FLOAT64, 2003, 150, j -> Math.pow(0.9, j));
        assertEquals(
                0.9, RandomizedSvd.rank(5).embedding(kind()).compute(a, arena).singularValues()[0], 1e-10);
        assertEquals(
                150,
                PivotedQr.complete()
                        .method(PivotedQr.Method.CQRRPT)
                        .embedding(kind())
                        .compute(a, arena)
                        .rank());
        LeastSquares settings = LeastSquares.defaults().method(LeastSquares.Method.SKETCH_AND_PRECONDITION);
        assertAtMost(
                1e-15,
                settings.embedding(kind())
                        .solve(a, random(FLOAT64, 2003, 1), arena)
                        .backwardError(),
                "the backward error");
    }

    /**
     * Many columns take the split transform, in pieces that come from twos, threes and fives, and one column does not.
     */
    @ParameterizedTest
    @EnumSource
    void splittingChangesOnlyTheRounding(ElementType type) {
        for (int[] shape : new int[][] {{50, 15_000}, {50, 76_001}, {76_001, 50}}) {
            Embedding s = kind().draw(type, shape[0], shape[1], 1);
            for (LinearOperator map : List.of(s, s.adjoint())) {
                Matrix x = random(type, map.columns(), 16);
                assertClose(
                        map.times(x.columnBlock(15, 1), arena),
                        map.times(x, arena).columnBlock(15, 1),
                        20);
            }
        }
    }

    /**
     * Many real row-major columns are transformed in tiles, and eight by FFTW. The short lengths have odd and even numbers of
     * levels and of subsequences, and the last four shapes lie on both sides of the switches.
     */
    @ParameterizedTest
    @EnumSource(names = {"FLOAT64", "FLOAT32"})
    void tilesAgreeWithFftwInAnyLayoutOnAnyThreads(ElementType type) {
        int[][] shapes = {
            {40, 2000, 131}, {2100, 20_000, 17}, {1100, 15_000, 23}, {9, 41_000, 16},
            {512, 1024, 16}, {513, 1024, 16}, {30, 1000, 16}, {30, 1280, 16}
        };
        for (int[] shape : shapes) {
            Embedding s = kind().draw(type, shape[0], shape[1], 1);
            Matrix a = random(type, shape[1], shape[2]);
            for (Layout layout : Layout.values()) {
                Matrix input = layout.copyOf(a, arena);
                Threads.set(1);
                Matrix sketch = s.sketchLeft(input, arena);
                assertAgreesWithFftw(s, a, sketch);
                Threads.set(2 + random.nextInt(6));
                assertSameEntries(sketch, s.sketchLeft(input, arena));
            }
        }
        LinearOperator adjoint = kind().draw(type, 4096, 700, 1).adjoint();
        Matrix a = random(type, 4096, 19);
        assertAgreesWithFftw(adjoint, a, adjoint.times(Layout.ROWS.copyOf(a, arena), arena));
    }

    private void assertAgreesWithFftw(LinearOperator map, Matrix a, Matrix product) {
        for (int j = 0; j < a.columns(); j += 8) {
            int width = Math.min(8, a.columns() - j);
            assertClose(map.times(a.columnBlock(j, width), arena), product.columnBlock(j, width), 5);
        }
    }

    @Test
    void hasAStatedLimit() {
        assertRefused(() -> kind().draw(FLOAT64, 3, Integer.MAX_VALUE, 1), "columns", "1073741824");
    }

    /** More lengths than the cache keeps, so plans are destroyed while others are made and used. */
    static final class Crowd {
        public static void main(String[] args) throws Exception {
            List<Future<?>> results = new ArrayList<>();
            try (ExecutorService small = Executors.newThreadPerTaskExecutor(
                            Thread.ofPlatform().stackSize(256 << 10).factory());
                    ExecutorService virtual = Executors.newVirtualThreadPerTaskExecutor()) {
                for (int thread = 0; thread < 64; thread++) {
                    int seed = thread;
                    results.add((thread % 2 == 0 ? small : virtual).submit(() -> roundTrips(seed)));
                }
            }
            for (Future<?> result : results) {
                result.get();
            }
            assertEquals(Plan.MAX_IDLE, Plan.count());
            ChildJvm.survive();
        }

        private static void roundTrips(int seed) {
            SplittableRandom random = new SplittableRandom(seed);
            for (int call = 0; call < 30; call++) {
                try (Arena arena = Arena.ofConfined()) {
                    ElementType type = List.of(ElementType.values()).get(random.nextInt(4));
                    int n = call == 0 ? 102_400 : Plan.fastLength(1 + random.nextInt(5000));
                    Matrix x = RandomStream.of(seed, "test").gaussian(type, n, 2, arena);
                    Embedding s = Srtt.kind().draw(type, n, n, call);
                    assertClose(x, s.adjoint().times(s.times(x, arena), arena), 20);
                }
            }
        }
    }

    @Test
    void manyThreadsPlanAndApplyAtOnce() throws Exception {
        ChildJvm.assertSurvives(Crowd.class, ChildJvm.VECTORS);
    }

    static final class Missing {
        public static void main(String[] args) {
            try (Arena arena = Arena.ofConfined()) {
                Matrix a = Matrix.identity(FLOAT64, 5, 2, arena);
                for (int attempt = 0; attempt < 2; attempt++) {
                    assertFails(
                            IllegalStateException.class,
                            () -> Srtt.kind().draw(FLOAT64, 3, 5, 1).times(a, arena),
                            "randnla.fftw=no-such-library",
                            "libfftw3f");
                }
                assertEquals(2, LeastSquares.defaults().solve(a, a, arena).rank());
            }
            ChildJvm.survive();
        }
    }

    @Test
    void withoutFftwOnlyTheTransformFails() throws Exception {
        ChildJvm.assertSurvives(Missing.class, "-Drandnla.fftw=no-such-library");
    }
}
