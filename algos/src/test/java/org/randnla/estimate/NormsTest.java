package org.randnla.estimate;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.randnla.ElementType.COMPLEX128;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.assertFails;
import static org.randnla.testing.Expect.assertRefused;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.internal.lapack.DenseSvd;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.random.RandomStream;
import org.randnla.internal.random.SyntheticMatrices;
import org.randnla.support.Statistics;

class NormsTest extends EstimateFixture {
    private static double schatten(Matrix a, int order) {
        return Math.pow(sum(DenseSvd.valuesOf(a), x -> Math.pow(x, order)), 1.0 / order);
    }

    @ParameterizedTest
    @EnumSource
    void allNormsTakeEveryShapeAndScale(ElementType type) {
        for (int[] shape : new int[][] {{1, 9}, {9, 1}, {7, 3}, {3, 7}, {150, 220}, {220, 150}}) {
            Matrix a = withSpectrum(type, shape[0], shape[1], j -> 1.0 / j);
            for (double scale : type.isSingle() ? new double[] {1, 1e30, 1e-30} : new double[] {1, 1e290, 1e-290}) {
                Matrix b = a.toDense(arena);
                Blas.scale(scale, b);
                assertNear(b.frobeniusNorm(), Trace.defaults().frobeniusNorm(b));
                assertCovers(scale, SpectralNorm.tolerance(1e-3).compute(opaque(b)));
                assertNear(scale * schatten(a, 4), SchattenNorm.products(40).compute(b, 4));
            }
            Matrix zero = Matrix.zeros(type, shape[0], shape[1], arena);
            assertExact(0, Trace.defaults().frobeniusNorm(zero));
            assertExact(0, SpectralNorm.defaults().compute(zero));
            assertExact(0, SchattenNorm.products(10).compute(zero, 6));
        }
    }

    @ParameterizedTest
    @EnumSource
    void schattenPowersAreUnbiased(SchattenNorm.Method method) {
        Matrix a = withSpectrum(COMPLEX128, 12, 9, j -> 1 / Math.sqrt(j));
        for (int p = 2; p <= 4; p++) {
            double[] powers = new double[3000];
            for (int i = 0; i < powers.length; i++) {
                Matrix y = a.times(RandomStream.of(i, "test").gaussian(COMPLEX128, 9, 10, arena), arena);
                Matrix x = y.adjoint().times(y, arena);
                powers[i] = method == SchattenNorm.Method.ALL_CYCLES
                        ? CycleAverages.overAll(x, p)
                        : CycleAverages.overIncreasing(x, p);
            }
            Statistics statistics = new Statistics(powers);
            assertEquals(Math.pow(schatten(a, 2 * p), 2 * p), statistics.mean(), 4.5 * statistics.standardError());
        }
    }

    @Test
    void aHugeBinomialIsDividedOut() {
        Matrix ones = Dense.ones(FLOAT64, 300, arena);
        assertEquals(1, CycleAverages.overIncreasing(ones.times(ones.adjoint(), arena), 150), 1e-9);
    }

    @ParameterizedTest
    @EnumSource
    void theUpperBoundFailsNoMoreOftenThanStated(Spectrum spectrum) {
        double[] values = spectrum.values(500);
        SpectralNorm settings = SpectralNorm.tolerance(0.02).confidence(0.9);
        long misses = IntStream.range(0, 400)
                .filter(seed -> !covers(values[0], settings.seed(seed).compute(diagonal(values))))
                .count();
        assertAtMost(40, (double) misses, "the misses");
        assertCovers(values[0], SpectralNorm.tolerance(1e-10).compute(diagonal(values)));
    }

    @Test
    void aLoneSingularValueJustAboveTheRestIsNotMissed() {
        LinearOperator a = diagonal(SyntheticMatrices.spectrum(100_000, j -> j == 1 ? 1.02 : 1 - j / 1e5));
        assertCovers(1.02, SpectralNorm.tolerance(0.05).compute(a));
    }

    @Test
    void badInputIsNamed() {
        Matrix a = random(FLOAT64, 60, 90);
        assertReportsAndStops(
                listener -> SpectralNorm.defaults().progress(listener).compute(a));
        assertReportsAndStops(
                listener -> SchattenNorm.products(10).progress(listener).compute(a, 2));
        assertFails(
                NotConvergedException.class,
                () -> SpectralNorm.defaults().maxIterations(2).compute(a),
                "2 steps");
        assertRefused(() -> SchattenNorm.products(10).compute(a, 3), "even");
        assertRefused(() -> SchattenNorm.products(10).compute(a, 12), "order");
        assertRefused(
                () -> SchattenNorm.products(500)
                        .method(SchattenNorm.Method.ALL_CYCLES)
                        .compute(a, 12),
                "terms");
        a.set(5, 2, Double.NaN);
        assertRefused(() -> SpectralNorm.defaults().compute(a), "row 5, column 2");
        assertRefused(() -> Trace.defaults().frobeniusNorm(a), "row 5, column 2");
    }
}
