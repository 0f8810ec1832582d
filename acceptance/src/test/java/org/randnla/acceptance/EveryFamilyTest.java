package org.randnla.acceptance;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.randnla.testing.Expect.assertAtMost;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.randnla.Matrix;
import org.randnla.io.Npy;
import org.randnla.testing.Fixture;
import org.randnla.testing.Layout;

/** The faults that any routine can have, in each family. A family's own tests have the faults that are its own. */
class EveryFamilyTest extends Fixture {
    private static final int ORDER = 150;

    private final Problem problem = Problem.of(ORDER, 1, arena);

    @ParameterizedTest
    @EnumSource
    void takesViewsMappedFilesAndAnArenaOfGarbage(Workload work, @TempDir Path folder) throws IOException {
        for (Layout layout : Layout.values()) {
            work.run(problem.on(layout.copyOf(problem.a(), arena).asReadOnly()));
        }
        Npy.write(folder.resolve("a.npy"), problem.a());
        work.run(problem.on(Npy.map(folder.resolve("a.npy"), arena)));
        work.start(problem, new UserArena(arena, Integer.MAX_VALUE)).run();
    }

    @ParameterizedTest
    @EnumSource
    void followsTheScaleOfItsInput(Workload work) {
        work.run(Problem.of(ORDER, 1e150, arena));
        work.run(Problem.of(ORDER, 1e-150, arena));
    }

    /** An embedding is a linear map, as a matrix is, and carries NaN through to whatever uses its result. */
    @ParameterizedTest
    @EnumSource(
            mode = EnumSource.Mode.EXCLUDE,
            names = {"SKETCH", "SRTT"})
    void refusesNanAndInfinity(Workload work) {
        for (double bad : new double[] {Double.NaN, Double.POSITIVE_INFINITY}) {
            Matrix a = problem.a().toDense(arena);
            a.set(Problem.UNKNOWN, 0, bad);
            a.set(0, Problem.UNKNOWN, bad);
            IllegalArgumentException e = assertThrows(IllegalArgumentException.class, () -> work.run(problem.on(a)));
            assertTrue(e.getMessage().matches(".*(NaN|[Ii]nfinity).*"), e::getMessage);
        }
    }

    @ParameterizedTest
    @EnumSource
    void aCallbackThatThrowsAtAnyPointIsHeard(Workload work) {
        AtomicInteger calls = new AtomicInteger();
        work.run(problem.hooked(calls::incrementAndGet));
        for (int fatal = 1; fatal <= calls.get(); fatal += 1 + fatal / 4) {
            AtomicInteger left = new AtomicInteger(fatal);
            RuntimeException own = new UnsupportedOperationException();
            assertSame(
                    own,
                    assertThrows(
                            RuntimeException.class,
                            () -> work.run(problem.hooked(() -> {
                                if (left.decrementAndGet() == 0) {
                                    throw own;
                                }
                            }))));
        }
        work.run(problem);
    }

    @ParameterizedTest
    @EnumSource
    void anArenaThatRunsOutAtAnyPointIsAnError(Workload work) {
        for (int allocations = 0; ; allocations++) {
            assertAtMost(500, allocations, "the number of allocations");
            try (Arena inner = Arena.ofConfined()) {
                work.start(problem, new UserArena(inner, allocations)).run();
                return;
            } catch (OutOfMemoryError e) {
                assertEquals("the quota is spent", e.getMessage());
            }
        }
    }
}
