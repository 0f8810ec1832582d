package org.randnla.acceptance;

import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.randnla.testing.ChildJvm.assertSurvives;
import static org.randnla.testing.ChildJvm.megabytes;
import static org.randnla.testing.Expect.assertAtMost;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.randnla.testing.ChildJvm;

/** Flat resident memory in the families that {@code FootprintTest} leaves out. */
@EnabledOnOs(OS.LINUX)
class LeakTest {
    static final class ManyCalls {
        public static void main(String[] args) throws IOException {
            List<Workload> calls =
                    List.of(Workload.SKETCH, Workload.SRTT, Workload.TOEPLITZ, Workload.SINGLE_VIEW, Workload.NYSTROM);
            Problem problem = Problem.of(60, 1, Arena.global());
            Problem faulty = problem.hooked(() -> {
                throw new UnsupportedOperationException();
            });
            long settled = 0;
            for (int call = 0; call < 12_000; call++) {
                calls.get(call % calls.size()).run(problem);
                if (call % calls.size() == 0) {
                    assertThrows(UnsupportedOperationException.class, () -> Workload.NYSTROM.run(faulty));
                }
                settled = call == 2000 ? megabytes("RssAnon") : settled;
            }
            // One family that leaked a block of 10 KB would add 20 MB.
            assertAtMost(15, (double) (megabytes("RssAnon") - settled), "the growth in MB");
            ChildJvm.survive();
        }
    }

    @Test
    void tenThousandSketchesAndTransformsLeaveMemoryFlat() throws Exception {
        assertSurvives(
                ManyCalls.class,
                "-Xmx64m",
                "-Xms64m",
                "-XX:+AlwaysPreTouch",
                "-XX:+UseSerialGC",
                "-XX:+DisableExplicitGC",
                "-XX:TieredStopAtLevel=1",
                "-Drandnla.threads=1");
    }
}
