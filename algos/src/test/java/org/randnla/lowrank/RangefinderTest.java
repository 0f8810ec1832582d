package org.randnla.lowrank;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.assertClose;
import static org.randnla.testing.Expect.assertOrthonormal;
import static org.randnla.testing.Expect.assertRefused;
import static org.randnla.testing.Expect.distance;

import java.util.List;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.ProgressListener;
import org.randnla.internal.random.SyntheticMatrices;
import org.randnla.internal.simd.Norms;
import org.randnla.sketch.EmbeddingKind;
import org.randnla.testing.AlgorithmContract;
import org.randnla.testing.Fixture;

class RangefinderTest extends Fixture {
    abstract static class Contract extends AlgorithmContract {
        abstract Rangefinder method(Rangefinder basic);

        @Override
        protected Matrix reproduce(Matrix a, int rank, ProgressListener listener) {
            Matrix q = method(Rangefinder.samples(rank + 5).progress(listener))
                    .compute(a, arena)
                    .basis();
            assertOrthonormal(q);
            return q.times(q.adjoint().times(a, arena), arena);
        }
    }

    @Nested
    class SubspaceIteration extends Contract {
        @Override
        Rangefinder method(Rangefinder basic) {
            return basic.subspaceIteration(2);
        }
    }

    @Nested
    class Krylov extends Contract {
        @Override
        Rangefinder method(Rangefinder basic) {
            return basic.blockKrylov(2);
        }
    }

    @Nested
    class Lanczos extends Contract {
        @Override
        Rangefinder method(Rangefinder basic) {
            return basic.blockLanczos(2);
        }
    }

    @Nested
    class Chebyshev extends Contract {
        @Override
        Rangefinder method(Rangefinder basic) {
            return basic.chebyshev(2);
        }
    }

    /** With ‖A‖ = 1,000, a bound of ‖A‖ in place of its square would let the recurrence grow by 4,000 in each step. */
    @ParameterizedTest
    @EnumSource(names = {"FLOAT64", "COMPLEX128"})
    void chebyshevSpansTheKrylovSpace(ElementType type) {
        Matrix a = withSpectrum(type, 300, 200, j -> 1000 - 4.0 * j);
        Rangefinder basic = Rangefinder.samples(6);
        assertClose(
                projected(a, basic.blockKrylov(10).compute(a, arena)),
                projected(a, basic.chebyshev(10).compute(a, arena)),
                1e7);
    }

    /** An error of rank 1 is the worst case for the probes. At a risk of 10%, 30 failures in 200 would be two deviations too many. */
    @Test
    void theCertificateHoldsForAnUnsafeEmbedding() {
        Matrix a = Matrix.zeros(FLOAT64, 40, 300, arena);
        a.set(39, 7, 5);
        int failures = 0;
        for (int seed = 0; seed < 200; seed++) {
            Range range = Rangefinder.samples(3)
                    .embedding(EmbeddingKind.uniformSampling())
                    .seed(seed)
                    .compute(opaque(a), arena);
            double error = distance(a, projected(a, range));
            failures += range.errorBound(0.9) < error - 1e-13 ? 1 : 0;
            assertAtMost(range.errorBound(1 - 1e-6) + 1e-13, error, "the error");
            assertAtMost(7 * error + 1e-13, range.errorBound(1 - 1e-6), "the bound");
        }
        assertAtMost(30, failures, "the failures");
    }

    private Matrix projected(Matrix a, Range range) {
        return range.basis().times(range.basis().adjoint().times(a, arena), arena);
    }

    /** E‖A − QQ*A‖² ≤ (1 + k/(p − 1))·Σ σⱼ² over j > k, by Halko, Martinsson and Tropp's Theorem 10.5. */
    @ParameterizedTest
    @EnumSource
    void theBasicMethodMeetsItsBoundAndKnowsItsError(ElementType type) {
        Matrix a = withSpectrum(type, 90, 130, j -> 1.0 / j);
        double tail = Norms.of(SyntheticMatrices.spectrum(90, j -> 1.0 / j), 10, 90);
        double meanSquare = 0;
        for (int seed = 0; seed < 30; seed++) {
            Range range = Rangefinder.samples(20).seed(seed).compute(seed % 2 == 0 ? a : opaque(a), arena);
            double error = distance(a, projected(a, range));
            meanSquare += error * error / 30;
            assertEquals(1, range.relativeError() * a.frobeniusNorm() / error, 0.5);
        }
        assertAtMost((1 + 10.0 / 9) * tail * tail, meanSquare, "the mean squared error");
    }

    @ParameterizedTest
    @EnumSource
    void krylovAndLanczosSpanOneSpaceThatHoldsThePowers(ElementType type) {
        for (Matrix a : List.of(random(type, 70, 120), random(type, 120, 70))) {
            Rangefinder basic = Rangefinder.samples(6).seed(3);
            Range krylov = basic.blockKrylov(3).compute(a, arena);
            assertEquals(24, krylov.basis().columns());
            Matrix lanczos = basic.blockLanczos(3).compute(a, arena).basis();
            assertClose(lanczos, projected(lanczos, krylov), 200);
            for (int steps = 0; steps <= 3; steps++) {
                Matrix power = basic.subspaceIteration(steps).compute(a, arena).basis();
                assertClose(power, projected(power, krylov), 200);
            }
        }
    }

    @Test
    void moreStepsNeverDoHarm() {
        Matrix a = withSpectrum(FLOAT64, 230, 170, j -> Math.pow(10, -j));
        for (int steps = 0; steps <= 50; steps++) {
            Rangefinder basic = Rangefinder.samples(14);
            for (Rangefinder method :
                    List.of(basic.subspaceIteration(steps), basic.blockKrylov(steps), basic.blockLanczos(steps))) {
                Range range = method.compute(a, arena);
                assertOrthonormal(range.basis());
                assertAtMost(
                        steps == 0 ? 1e-13 : 2e-15,
                        distance(a, projected(a, range)),
                        "the error after " + steps + " steps");
            }
        }
    }

    @Test
    void refusesSettingsByNameAndValue() {
        assertRefused(() -> Rangefinder.samples(0), "samples", "0");
        assertRefused(() -> Rangefinder.samples(1).blockKrylov(-1), "steps", "-1");
    }
}
