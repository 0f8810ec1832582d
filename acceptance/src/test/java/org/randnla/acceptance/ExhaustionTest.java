package org.randnla.acceptance;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.ChildJvm.VECTORS;
import static org.randnla.testing.ChildJvm.assertSurvives;
import static org.randnla.testing.Expect.assertContains;
import static org.randnla.testing.Expect.assertFails;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;
import org.randnla.Backend;
import org.randnla.Matrix;
import org.randnla.internal.random.RandomStream;
import org.randnla.io.MatrixMarket;
import org.randnla.io.Npy;
import org.randnla.lowrank.SingleViewSvd;
import org.randnla.lowrank.StreamingSketch;
import org.randnla.testing.ChildJvm;

/** What could end the JVM or leave half a file, so each runs in a child. */
@EnabledOnOs(OS.LINUX)
class ExhaustionTest {
    private static final String QUICK_START = "-XX:TieredStopAtLevel=1";

    @SuppressWarnings("MustBeClosedChecker") // The arenas are closed early on purpose.
    static final class ClosedArenas {
        public static void main(String[] args) {
            for (Workload work : Workload.values()) {
                for (Supplier<Arena> kind : List.<Supplier<Arena>>of(Arena::ofConfined, Arena::ofShared)) {
                    Problem lasting = Problem.of(150, 1, Arena.ofAuto());
                    Arena brief = kind.get();
                    Problem gone = Problem.of(150, 1, brief);
                    Runnable check = work.start(lasting, brief);
                    brief.close();
                    assertThrows(IllegalStateException.class, () -> work.run(gone), work::name);
                    if (work != Workload.TRACE) {
                        assertThrows(IllegalStateException.class, check::run, work::name);
                        assertThrows(IllegalStateException.class, () -> work.start(lasting, brief), work::name);
                    }
                    closeFromEachCallback(work, kind);
                }
            }
            ChildJvm.survive();
        }

        /** The last callbacks come after the last access, so not every one can fail. */
        private static void closeFromEachCallback(Workload work, Supplier<Arena> kind) {
            for (int fatal = 1; fatal < 12; fatal += 1 + fatal / 3) {
                Arena arena = kind.get();
                AtomicInteger left = new AtomicInteger(fatal);
                Problem problem = Problem.of(150, 1, arena).hooked(() -> {
                    if (left.decrementAndGet() == 0) {
                        arena.close();
                    }
                });
                try {
                    work.start(problem, arena).run();
                } catch (IllegalStateException e) {
                    assertFalse(arena.scope().isAlive(), work::name);
                }
            }
        }
    }

    @Test
    void aClosedArenaIsAnException() throws Exception {
        assertSurvives(ClosedArenas.class, QUICK_START);
    }

    static final class NoMemory {
        static final int LIMIT = 3 << 20;

        public static void main(String[] args) {
            Problem problem = Problem.of(150, 1, Arena.global());
            for (Workload work : Workload.values()) {
                work.run(problem);
                int failures = 0;
                for (int spare = 1 << 10; spare < LIMIT; spare += spare / 2) {
                    try (Arena ballast = Arena.ofConfined()) {
                        fillUp(ballast, spare);
                        work.run(problem);
                    } catch (OutOfMemoryError e) {
                        failures++;
                    }
                }
                assertTrue(failures > 0, work::name);
                work.run(problem);
            }
            // The failures have leaked nothing.
            assertEquals(
                    LIMIT - (400 << 10),
                    Arena.global().allocate(LIMIT - (400 << 10)).byteSize());
            ChildJvm.survive();
        }

        private static void fillUp(Arena ballast, int spare) {
            try (Arena reserve = Arena.ofConfined()) {
                reserve.allocate(spare);
                for (int size = LIMIT; size >= 256; size /= 2) {
                    try {
                        ballast.allocate(size);
                    } catch (OutOfMemoryError tooLarge) {
                        // The next size may fit.
                    }
                }
            }
        }
    }

    /** The JVM's own limit makes the allocator fail, as the system's would. */
    @Test
    void scratchThatCannotBeHadIsAnError() throws Exception {
        assertSurvives(
                NoMemory.class,
                QUICK_START,
                "-Xlog:disable",
                "-XX:NativeMemoryTracking=summary",
                "-XX:+UnlockDiagnosticVMOptions",
                "-XX:MallocLimit=other:" + NoMemory.LIMIT + ":oom");
    }

    static final class FullDisk {
        public static void main(String[] args) throws IOException {
            Path file = Files.writeString(Path.of(args[0], "old"), "intact");
            Matrix a = RandomStream.of(1, "test").gaussian(FLOAT64, 300, 300, Arena.global());
            StreamingSketch sketch = SingleViewSvd.rank(20).open(FLOAT64, 300, 300, Arena.global());
            for (Executable write : List.<Executable>of(
                    () -> Npy.write(file, a),
                    () -> Npy.writeVector(file, new int[100_000]),
                    () -> MatrixMarket.write(file, a),
                    () -> sketch.save(file))) {
                assertThrows(IOException.class, write);
                assertEquals("intact", Files.readString(file));
                assertArrayEquals(
                        new String[] {"old"}, file.getParent().toFile().list());
            }
            System.setProperty("randnla.openblas", "");
            System.setProperty("randnla.cache", args[0]);
            assertFails(IllegalStateException.class, Backend::library, "-Drandnla.cache");
            try (Stream<Path> files = Files.walk(file.getParent())) {
                assertEquals(List.of(file), files.filter(Files::isRegularFile).toList());
            }
            ChildJvm.survive();
        }
    }

    /** A limit on the size of files fails a write in mid-file, as a full disk does. */
    @Test
    void aFullDiskLeavesTheOldFile(@TempDir Path folder) throws Exception {
        assertContains(
                ChildJvm.run(List.of(
                        "bash",
                        "-c",
                        "ulimit -f 64; exec \"$@\"",
                        "-",
                        ChildJvm.JAVA,
                        "-cp",
                        System.getProperty("java.class.path"),
                        FullDisk.class.getName(),
                        folder.toString())),
                "survived");
    }

    static final class SmallHeap {
        public static void main(String[] args) {
            Problem problem = Problem.of(5000, 1, Arena.global());
            for (Workload work : List.of(
                    Workload.SKETCH,
                    Workload.SRTT,
                    Workload.SINGLE_VIEW,
                    Workload.LAPLACIAN,
                    Workload.HBS,
                    Workload.TRACE,
                    Workload.KERNEL_CHOLESKY)) {
                work.run(problem);
            }
            ChildJvm.survive();
        }
    }

    /** The other families do this in {@code FootprintTest}, which also shows that they make no copy. */
    @Test
    void twoHundredMegabytesWorkInASmallHeap() throws Exception {
        assertSurvives(SmallHeap.class, VECTORS, "-Xmx64m");
    }
}
