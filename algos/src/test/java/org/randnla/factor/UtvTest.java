package org.randnla.factor;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.randnla.ElementType.COMPLEX128;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.assertFails;
import static org.randnla.testing.Expect.assertOrthonormal;
import static org.randnla.testing.Expect.assertRefused;
import static org.randnla.testing.Expect.assertSameEntries;
import static org.randnla.testing.Expect.distance;

import java.util.ArrayList;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.ProgressListener;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.random.SyntheticMatrices;
import org.randnla.testing.Fixture;

class UtvTest extends Fixture {
    @Nested
    class ByDefault extends RankRevealingContract {
        @Override
        RankRevealing factor(Matrix a, ProgressListener listener) {
            return RandomizedUtv.complete().progress(listener).compute(a, arena);
        }
    }

    @Nested
    class SmallBlocks extends RankRevealingContract {
        @Override
        RankRevealing factor(Matrix a, ProgressListener listener) {
            return RandomizedUtv.complete()
                    .blockSize(6)
                    .oversampling(2)
                    .powerSteps(1)
                    .progress(listener)
                    .compute(a, arena);
        }
    }

    @Nested
    class Power extends RankRevealingContract {
        @Override
        RankRevealing factor(Matrix a, ProgressListener listener) {
            return PowerUrv.powerSteps(1).progress(listener).compute(a, arena);
        }
    }

    private void assertFactors(Matrix a, Utv utv) {
        assertOrthonormal(utv.u());
        assertOrthonormal(utv.v());
        assertSameEntries(Dense.upperTriangle(utv.t(), arena), utv.t());
        double error = distance(a, utv.u().times(utv.t(), arena).times(utv.v().adjoint(), arena));
        assertEquals(
                utv.relativeError() * a.frobeniusNorm(), error, 50 * a.type().epsilon() * a.frobeniusNorm());
    }

    @Property(tries = 500, seed = "8")
    void anyShapeBlockAndExtent(
            @ForAll ElementType type,
            @ForAll @IntRange(min = 1, max = 30) int m,
            @ForAll @IntRange(min = 1, max = 30) int n,
            @ForAll @IntRange(min = 1, max = 9) int block,
            @ForAll @IntRange(max = 4) int oversampling,
            @ForAll @IntRange(max = 2) int powerSteps,
            @ForAll @IntRange(min = 1, max = 30) int rank,
            @ForAll boolean sparse) {
        Matrix a =
                sparse ? randomSparse(type, m, n, n).toDense(arena) : withSpectrum(type, m, n, j -> Math.pow(0.7, j));
        int k = Math.min(rank, Math.min(m, n));
        List<Utv> results = new ArrayList<>();
        for (RandomizedUtv settings :
                List.of(RandomizedUtv.complete(), RandomizedUtv.rank(k), RandomizedUtv.tolerance(0.03))) {
            results.add(settings.blockSize(block)
                    .oversampling(oversampling)
                    .powerSteps(powerSteps)
                    .compute(a, arena));
            assertFactors(a, results.getLast());
        }
        assertFactors(a, PowerUrv.powerSteps(powerSteps).compute(a, arena));
        assertEquals(k, results.get(1).steps());
        Utv stopped = results.get(2);
        assertAtMost(0.03, stopped.relativeError(), "the error");
        assertAtMost(stopped.relativeError(stopped.steps() - 1), 0.03, "the tolerance");
    }

    @Test
    void theFactorsThatAreLeftOutChangeNothingElse() {
        for (Matrix a : List.of(random(COMPLEX128, 40, 35), random(COMPLEX128, 20, 50), random(COMPLEX128, 50, 20))) {
            for (RandomizedUtv extent : List.of(RandomizedUtv.complete(), RandomizedUtv.rank(11))) {
                RandomizedUtv settings = extent.blockSize(8);
                Utv whole = settings.compute(a, arena);
                Utv bare = settings.withoutU().withoutV().compute(a, arena);
                assertSameEntries(whole.t(), bare.t());
                assertSameEntries(
                        whole.u(), settings.withoutV().compute(a, arena).u());
                assertSameEntries(
                        whole.nullSpace(arena),
                        settings.withoutU().compute(a, arena).nullSpace(arena));
                assertFails(IllegalStateException.class, bare::v, "withoutV()");
                assertFails(IllegalStateException.class, () -> bare.solve(a, arena), "withoutU()");
            }
        }
    }

    @Test
    void morePowerStepsNeverDoHarm() {
        Matrix a = withSpectrum(FLOAT64, 45, 40, j -> Math.pow(10, -j));
        double[] sigma = SyntheticMatrices.spectrum(40, j -> Math.pow(10, -j));
        for (int steps = 1; steps <= 50; steps++) {
            for (Utv utv : List.of(
                    RandomizedUtv.complete().blockSize(5).powerSteps(steps).compute(a, arena),
                    PowerUrv.powerSteps(steps + 2).compute(a, arena))) {
                assertFactors(a, utv);
                for (int j = 0; j < 13; j++) {
                    assertEquals(1, utv.diagonal()[j] / sigma[j], 0.01, "value " + j + " after " + steps + " steps");
                }
            }
        }
    }

    @Test
    void withNoPowerStepTheRandomizedUrvStillRevealsAGap() {
        Utv urv = PowerUrv.powerSteps(0).compute(withSpectrum(FLOAT64, 80, 60, j -> j <= 23 ? 1 : 1e-13), arena);
        assertEquals(23, urv.rank(1e-8));
        Matrix other = random(FLOAT64, 60, 60);
        assertSameEntries(PowerUrv.powerSteps(0).compute(other, arena).v(), urv.v());
    }

    @Test
    void refusesSettingsByNameAndValue() {
        assertRefused(() -> RandomizedUtv.rank(-1), "rank", "-1");
        assertRefused(() -> RandomizedUtv.rank(4).compute(random(FLOAT64, 3, 7), arena), "at most 3");
        assertRefused(() -> RandomizedUtv.complete().powerSteps(-1), "steps", "-1");
        assertRefused(() -> PowerUrv.powerSteps(-1), "steps", "-1");
        assertArrayEquals(
                new double[] {1, 1},
                RandomizedUtv.complete()
                        .blockSize(Integer.MAX_VALUE)
                        .oversampling(Integer.MAX_VALUE)
                        .compute(Matrix.identity(FLOAT64, 2, 2, arena), arena)
                        .diagonal(),
                1e-15);
    }
}
