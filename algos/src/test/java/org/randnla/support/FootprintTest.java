package org.randnla.support;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.ChildJvm.VECTORS;
import static org.randnla.testing.ChildJvm.assertSurvives;
import static org.randnla.testing.ChildJvm.megabytes;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.assertRefused;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.foreign.Arena;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.randnla.Blas;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.NotPositiveDefiniteException;
import org.randnla.SingularMatrixException;
import org.randnla.estimate.SpectralSum;
import org.randnla.factor.PivotedQr;
import org.randnla.factor.Qr;
import org.randnla.factor.RandomizedUtv;
import org.randnla.graph.SparseCholesky;
import org.randnla.hierarchical.ClusterTree;
import org.randnla.hierarchical.Compression;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.random.RandomStream;
import org.randnla.internal.random.SyntheticMatrices;
import org.randnla.io.Npy;
import org.randnla.kernel.Kernel;
import org.randnla.kernel.KernelRidge;
import org.randnla.lowrank.RandomizedId;
import org.randnla.lowrank.RandomizedPca;
import org.randnla.lowrank.RandomizedSvd;
import org.randnla.lowrank.Svd;
import org.randnla.sketch.EmbeddingKind;
import org.randnla.solve.LeastSquares;
import org.randnla.solve.LinearSystem;
import org.randnla.testing.ChildJvm;

/** Resident memory, measured in child JVMs whose heap is small, fixed and already touched. */
@EnabledOnOs(OS.LINUX)
class FootprintTest {
    private static void assertSurvivesInASmallHeap(Class<?> main, String flag) throws Exception {
        assertSurvives(
                main,
                VECTORS,
                "-Xmx64m",
                "-Xms64m",
                "-XX:+AlwaysPreTouch",
                "-XX:+UseSerialGC",
                "-XX:+DisableExplicitGC",
                "-Drandnla.threads=2",
                flag);
    }

    static final class ManyCalls {
        public static void main(String[] args) throws IOException {
            Matrix a = SyntheticMatrices.withSpectrum(FLOAT64, 300, 100, new double[] {3, 2, 1}, 1, Arena.global());
            LinearOperator faulty = LinearOperator.of(FLOAT64, 300, 100, a::apply, (_, y) -> y.set(0, 0, Double.NaN));
            RandomizedSvd settings = RandomizedSvd.rank(3).passes(2);
            long settled = 0;
            for (int call = 0; call < 14_000; call++) {
                try (Arena arena = Arena.ofConfined()) {
                    if (call % 3 == 0) {
                        assertRefused(() -> settings.compute(faulty, arena), "NaN");
                    } else if (call % 3 == 1) {
                        Matrix part = a.columnBlock(0, 20);
                        assertEquals(
                                3,
                                (call % 2 == 0
                                                ? PivotedQr.complete()
                                                        .method(PivotedQr.Method.CQRRPT)
                                                        .compute(part, arena)
                                                : RandomizedUtv.rank(5).compute(part, arena))
                                        .rank());
                    } else {
                        assertEquals(3, settings.compute(a, arena).singularValues()[0], 1e-12);
                    }
                }
                settled = call == 4000 ? megabytes("RssAnon") : settled;
            }
            // A call that leaked one basis of 31 KB would add 310 MB. The compiler's own memory comes and goes.
            assertAtMost(60, (double) (megabytes("RssAnon") - settled), "the growth in MB");
            ChildJvm.survive();
        }
    }

    static final class ManySolves {
        public static void main(String[] args) throws IOException {
            Matrix a = SyntheticMatrices.withSpectrum(FLOAT64, 600, 12, new double[] {3, 2, 1}, 1, Arena.global());
            Matrix b = a.columnBlock(0, 1);
            Matrix gram = a.adjoint().times(a, Arena.global());
            Matrix complete = Matrix.identity(FLOAT64, 30, 30, Arena.global());
            Matrix ones = Dense.ones(FLOAT64, 30, Arena.global());
            Blas.gemm(-1, ones, ones.adjoint(), 30, complete);
            List<Consumer<Arena>> calls = List.of(
                    arena -> assertEquals(
                            3,
                            LeastSquares.defaults()
                                    .method(LeastSquares.Method.SKETCH_AND_PRECONDITION)
                                    .solve(a, b, arena)
                                    .rank()),
                    arena -> assertThrows(
                            SingularMatrixException.class,
                            () -> LinearSystem.defaults().solve(gram, b.rowBlock(0, 12), arena)),
                    arena -> assertThrows(
                            NotConvergedException.class,
                            () -> RandomizedId.tolerance(1e-3).maxRank(2).cur(a, arena)),
                    arena -> assertEquals(
                            3,
                            RandomizedSvd.tolerance(1e-6)
                                    .blockSize(2)
                                    .compute(a, arena)
                                    .rank()),
                    arena -> assertEquals(
                            2, RandomizedPca.rank(2).compute(a, arena).rank()),
                    arena -> assertThrows(
                            SingularMatrixException.class,
                            () -> Compression.rank(3)
                                    .tree(ClusterTree.ofRange(12, 4))
                                    .hodlr(gram, arena)
                                    .factor(arena)),
                    arena -> assertEquals(
                            1,
                            Compression.tolerance(1e-9)
                                    .tree(ClusterTree.ofRange(30, 8))
                                    .hbs(complete, arena)
                                    .maxRank()),
                    _ -> assertThrows(
                            NotPositiveDefiniteException.class,
                            () -> SpectralSum.defaults().logDeterminant(gram)),
                    _ -> assertTrue(
                            SpectralSum.samples(9).traceOfExponential(gram).value() > 12),
                    arena -> assertEquals(
                            12,
                            KernelRidge.ridge(1e-3)
                                    .fit(Kernel.gaussian(1).matrix(gram, arena), gram, arena)
                                    .landmarks()
                                    .length),
                    arena -> assertRefused(
                            () -> SparseCholesky.defaults()
                                    .factor(complete, arena)
                                    .solve(ones, arena),
                            "no solution"));
            long settled = 0;
            for (int call = 0; call < 14_000; call++) {
                try (Arena arena = Arena.ofConfined()) {
                    calls.get(call % calls.size()).accept(arena);
                }
                settled = call == 4000 ? megabytes("RssAnon") : settled;
            }
            assertAtMost(60, (double) (megabytes("RssAnon") - settled), "the growth in MB");
            ChildJvm.survive();
        }
    }

    /** Without the optimizing compiler, whose memory would hide a leak in so many different calls. */
    @Test
    void tenThousandSolvesLeaveMemoryFlat() throws Exception {
        assertSurvivesInASmallHeap(ManySolves.class, "-XX:TieredStopAtLevel=1");
    }

    @Test
    void tenThousandCallsLeaveMemoryFlat() throws Exception {
        assertSurvivesInASmallHeap(ManyCalls.class, "-XX:TrimNativeHeapInterval=500");
    }

    static final class Mapped {
        public static void main(String[] args) throws IOException {
            try (Arena arena = Arena.ofConfined()) {
                Matrix a = Npy.map(Path.of(System.getProperty("file")), arena);
                long before = megabytes("RssAnon");
                for (Matrix view : new Matrix[] {a, a.transpose()}) {
                    for (EmbeddingKind kind :
                            new EmbeddingKind[] {EmbeddingKind.gaussian(), EmbeddingKind.sparseSign()}) {
                        Svd svd = RandomizedSvd.rank(3)
                                .embedding(kind)
                                .progress(_ -> assertNoCopy(before))
                                .compute(view, arena);
                        assertEquals(3, svd.singularValues()[0], 1e-12);
                    }
                }
            }
            ChildJvm.survive();
        }

        private static void assertNoCopy(long before) {
            try {
                assertAtMost(150, (double) (megabytes("RssAnon") - before), "the growth in MB");
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }

    static final class InPlace {
        public static void main(String[] args) throws IOException {
            try (Arena arena = Arena.ofConfined()) {
                Matrix a = RandomStream.of(1, "test").gaussian(FLOAT64, 6250, 4000, arena);
                long before = megabytes("RssAnon");
                Qr qr = PivotedQr.rank(400)
                        .progress(_ -> Mapped.assertNoCopy(before))
                        .computeInPlace(a, arena);
                assertEquals(400, qr.rank());
            }
            ChildJvm.survive();
        }
    }

    static final class Solving {
        public static void main(String[] args) throws IOException {
            try (Arena arena = Arena.ofConfined()) {
                Matrix a = RandomStream.of(1, "test").gaussian(FLOAT64, 200_000, 200, arena);
                long before = megabytes("RssAnon");
                LeastSquares settings = LeastSquares.defaults().progress(_ -> Mapped.assertNoCopy(before));
                assertEquals(
                        1, settings.solve(a, a.columnBlock(3, 1), arena).x().get(3, 0), 1e-13);
                assertAtMost(
                        1e-14,
                        settings.solve(a.transpose(), a.block(0, 0, 200, 1), arena)
                                .relativeResidual(),
                        "the residual");
            }
            ChildJvm.survive();
        }
    }

    @Test
    void leastSquaresNeverCopiesATallOrWideMatrix() throws Exception {
        assertSurvivesInASmallHeap(Solving.class, "-Xss256k");
    }

    @Test
    void pivotedQrInPlaceNeedsNoSecondMatrix() throws Exception {
        assertSurvivesInASmallHeap(InPlace.class, "-Xss256k");
    }

    @Test
    void aMappedMatrixOf200MegabytesIsNeverCopied(@TempDir Path folder) throws Exception {
        Path file = folder.resolve("a.npy");
        try (Arena arena = Arena.ofConfined()) {
            Npy.write(file, SyntheticMatrices.withSpectrum(FLOAT64, 6250, 4000, new double[] {3, 2, 1}, 1, arena));
        }
        assertSurvivesInASmallHeap(Mapped.class, "-Dfile=" + file);
    }
}
