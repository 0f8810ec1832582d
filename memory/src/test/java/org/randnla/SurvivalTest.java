package org.randnla;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.ChildJvm.assertSurvives;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.assertContains;
import static org.randnla.testing.Expect.assertFails;

import java.lang.foreign.Arena;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.randnla.internal.lapack.EveryRoutine;
import org.randnla.internal.random.RandomStream;
import org.randnla.testing.ChildJvm;

/** Call patterns that kill a JVM through OpenBLAS, and surroundings that lack something. */
class SurvivalTest {
    static final class SmallStacks {
        public static void main(String[] args) throws Exception {
            FutureTask<Void> small = new FutureTask<>(EveryRoutine::run, null);
            Thread.ofPlatform().stackSize(256 << 10).start(small);
            small.get();
            FutureTask<Void> virtual = new FutureTask<>(EveryRoutine::run, null);
            Thread.ofVirtual().start(virtual);
            virtual.get();
            ChildJvm.survive();
        }
    }

    @Test
    void everyNativeCallSurvivesASmallStackAndAVirtualThread() throws Exception {
        assertSurvives(SmallStacks.class, "-Xss256k", "-Drandnla.threads=2");
    }

    static final class Crowd {
        private static final int CALLERS = 700;

        public static void main(String[] args) throws Exception {
            Matrix a = RandomStream.of(1, "test").gaussian(ElementType.FLOAT64, 300, 300, Arena.global());
            Matrix expected = a.times(a, Arena.global());
            CyclicBarrier start = new CyclicBarrier(CALLERS + 1);
            List<FutureTask<Double>> errors = new ArrayList<>();
            for (int i = 0; i < CALLERS; i++) {
                errors.add(new FutureTask<>(() -> {
                    try (Arena arena = Arena.ofConfined()) {
                        Matrix c = expected.toDense(arena);
                        start.await();
                        for (int repeat = 0; repeat < 4; repeat++) {
                            Blas.gemm(-0.25, a, a, 1, c);
                        }
                        return c.frobeniusNorm();
                    }
                }));
                Thread.ofPlatform().daemon().start(errors.getLast());
            }
            start.await();
            for (int i = 0; i < CALLERS; i++) {
                Threads.set(1 + i / 100 % 2);
                assertAtMost(1e-9, errors.get(i).get(), "a caller's error");
            }
            ChildJvm.survive();
        }
    }

    @Test
    void sevenHundredCallersGetRightAnswersWhileTheThreadCountChanges() throws Exception {
        assertSurvives(Crowd.class);
    }

    static final class Scalar {
        public static void main(String[] args) {
            assertEquals(0, Backend.vectorBits());
            assertEquals(
                    2,
                    Matrix.identity(ElementType.FLOAT32, 4, 400, Arena.global()).frobeniusNorm());
            ChildJvm.survive();
        }
    }

    @Test
    void withoutTheVectorModuleOneLineSaysSo() throws Exception {
        String output = assertSurvives(Scalar.class);
        assertEquals(
                1,
                output.lines()
                        .filter(line -> line.contains("--add-modules jdk.incubator.vector"))
                        .count(),
                output);
    }

    static final class Unloadable {
        public static void main(String[] args) {
            Matrix a = Matrix.identity(ElementType.FLOAT64, 2, 2, Arena.global());
            for (int attempt = 0; attempt < 3; attempt++) {
                assertFails(
                        IllegalStateException.class,
                        () -> a.times(a, Arena.global()),
                        System.getProperty("cause"),
                        "-Drandnla.openblas");
            }
            ChildJvm.survive();
        }
    }

    @Test
    void aFailedLoadSaysWhyEveryTime(@TempDir Path folder) throws Exception {
        assertSurvives(Unloadable.class, "-Drandnla.openblas=libabsent.so", "-Dcause=libabsent.so");
        Path notAFolder = Files.createFile(folder.resolve("file"));
        assertSurvives(
                Unloadable.class, "-Drandnla.openblas=", "-Drandnla.cache=" + notAFolder, "-Dcause=-Drandnla.cache");
    }

    static final class Named {
        public static void main(String[] args) {
            // An interrupt is no reason for the library not to load.
            Thread.currentThread().interrupt();
            Matrix a = Matrix.copyOf(new double[][] {{1, 2}, {3, 4}}, Arena.global());
            assertEquals(22, a.times(a, Arena.global()).get(1, 1));
            System.out.println(Backend.library());
            ChildJvm.survive();
        }
    }

    @Test
    void aPropertySelectsAnotherLibrary(@TempDir Path folder) throws Exception {
        assertContains(
                assertSurvives(Named.class, "-Drandnla.openblas=" + Backend.library(), "-Drandnla.cache=" + folder),
                Backend.library());
        assertTrue(folder.toFile().list().length == 0, "nothing is unpacked");
    }

    @Test
    void aHomeThatCannotBeWrittenCostsOnlyATemporaryCopy(@TempDir Path folder) throws Exception {
        Path home = Files.createFile(folder.resolve("home"));
        Path temporary = Files.createDirectory(folder.resolve("tmp"));
        assumeTrue(
                System.getenv("XDG_CACHE_HOME") == null && System.getenv("LOCALAPPDATA") == null,
                "the cache is at home");
        assertContains(
                assertSurvives(
                        Named.class, "-Drandnla.openblas=", "-Duser.home=" + home, "-Djava.io.tmpdir=" + temporary),
                temporary.toString());
        assertArrayEquals(new String[0], temporary.toFile().list());
    }

    @Test
    void twoJvmsUnpackAtOnce(@TempDir Path folder) throws Exception {
        Callable<String> start = () -> assertSurvives(Named.class, "-Drandnla.openblas=", "-Drandnla.cache=" + folder);
        try (ExecutorService pool = Executors.newFixedThreadPool(2)) {
            for (Future<String> output : pool.invokeAll(List.of(start, start))) {
                assertContains(output.get(), folder.toString());
            }
        }
        try (Stream<Path> files = Files.walk(folder)) {
            assertTrue(files.noneMatch(file -> file.toString().endsWith(".part")));
        }
    }

    static final class Denied {
        public static void main(String[] args) {
            for (int attempt = 0; attempt < 2; attempt++) {
                assertFails(IllegalStateException.class, Backend::library, "--enable-native-access=ALL-UNNAMED");
                assertFails(
                        IllegalStateException.class,
                        () -> Matrix.zeros(FLOAT64, 1000, 1000, Arena.ofAuto()),
                        "--enable-native-access=ALL-UNNAMED");
            }
            ChildJvm.survive();
        }
    }

    @Test
    void withoutFlagsItWorksOrSaysWhichIsMissing() throws Exception {
        String path = System.getProperty("java.class.path");
        assertContains(ChildJvm.java(List.of("-cp", path, Named.class.getName())), "survived");
        assertContains(
                ChildJvm.java(List.of("--illegal-native-access=deny", "-cp", path, Denied.class.getName())),
                "survived");
    }

    @Test
    void aNativeImageTakesTheScalarKernelsWithoutAWarning() throws Exception {
        assertFalse(assertSurvives(Scalar.class, ChildJvm.VECTORS, "-Dorg.graalvm.nativeimage.imagecode=runtime")
                .contains("scalar kernels"));
    }
}
