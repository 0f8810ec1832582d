package org.randnla.estimate;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.randnla.ElementType.FLOAT32;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.assertContains;
import static org.randnla.testing.Expect.assertFails;
import static org.randnla.testing.Expect.assertRefused;
import static org.randnla.testing.Expect.distance;

import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.NumericalException;
import org.randnla.internal.lapack.DenseEigen;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.random.SyntheticMatrices;
import org.randnla.reference.PreciseEigenvalues;
import org.randnla.testing.Transformations;

/** The estimators on badly scaled matrices, against eigenvalues in double-double arithmetic. */
class EstimateScalingTest extends EstimateFixture {
    private Matrix graded(ElementType type, int n, double condition) {
        return hermitian(type, SyntheticMatrices.spectrum(n, j -> Math.pow(condition, (1.0 - j) / (n - 1))));
    }

    private double[] eigenvalues(Matrix a) {
        return DenseEigen.of(a.convert(a.type().toDouble(), arena), arena).values();
    }

    private static void assertRight(double truth, Estimate estimate) {
        assertNear(truth, estimate);
        assertAtMost(0.011 * Math.abs(estimate.value()), estimate.radius(), "the radius of " + estimate);
    }

    @ParameterizedTest
    @EnumSource(names = {"FLOAT32", "COMPLEX64"})
    void singlePrecisionPastItsConditionLimitIsComputedInDouble(ElementType type) {
        Matrix a = hermitian(type, SyntheticMatrices.spectrum(64, j -> j <= 20 ? 1.0 / j : 5e-8 * (65 - j)));
        double[] values = eigenvalues(a);
        assertRight(sum(values, Math::log), SpectralSum.defaults().logDeterminant(sparseCopy(a)));
        assertRight(sum(values, x -> 1 / x), SpectralSum.defaults().traceOfInverse(a));
        assertNear(sum(values, Math::log), SpectralSum.samples(40).nystrom(0).logDeterminant(a));
        assertReportsAndStops(
                listener -> SpectralSum.defaults().nystrom(0).progress(listener).logDeterminant(a));
        try {
            assertRight(sum(values, Math::log), SpectralSum.defaults().logDeterminant(opaque(a)));
        } catch (NumericalException e) {
            assertContains(e.getMessage(), "double precision");
        }
        assertFails(
                NumericalException.class,
                () -> SpectralSum.defaults().nystrom(0).logDeterminant(opaque(a)),
                "double precision");
    }

    @Property(tries = 2, seed = "1")
    void anInverseThatRoundingHidesIsNeverASuccess(@ForAll long seed) {
        double condition = Math.pow(10, 4 + 3 * new SplittableRandom(seed).nextDouble());
        Matrix a = hermitian(FLOAT32, SyntheticMatrices.spectrum(30, j -> j == 1 ? 1 / condition : 1 + j / 30.0));
        double truth = sum(PreciseEigenvalues.of(a), x -> 1 / x);
        assertRight(truth, SpectralSum.defaults().seed(seed).traceOfInverse(a));
        try {
            assertRight(truth, SpectralSum.defaults().seed(seed).traceOfInverse(opaque(a)));
        } catch (NumericalException e) {
            assertContains(e.getMessage(), "double precision");
        }
    }

    @Property(tries = 2, seed = "2")
    void symmetricScalingAndAPenaltyChangeNoAccuracy(@ForAll long seed, @ForAll ElementType type) {
        int n = 24 + Math.floorMod(seed, 16);
        Matrix penalized = graded(type, n, 100);
        penalized.set(3, 3, 1e12);
        Matrix scaled =
                Transformations.scaleSymmetrically(Transformations.scales(n, 24, seed), graded(type, n, 100), arena);
        for (Matrix a : List.of(
                scaled, Transformations.permuteSymmetrically(Transformations.permutation(n, seed), penalized, arena))) {
            double[] values = PreciseEigenvalues.of(a);
            SpectralSum sums = SpectralSum.defaults().seed(seed);
            assertNear(sum(values, Math::log), sums.logDeterminant(a));
            assertRight(sum(values, x -> 1 / x), sums.traceOfInverse(sparseCopy(a)));
            assertEquals(1, sums.compute(a, Math::sqrt).value() / sum(values, Math::sqrt), 0.025);
            for (Trace.Method method : Trace.Method.values()) {
                assertRight(
                        sum(values, x -> x),
                        Trace.defaults().method(method).seed(seed).compute(a));
            }
            assertRight(values[n - 1], SpectralNorm.defaults().seed(seed).compute(a));
            assertRight(
                    Math.sqrt(sum(values, x -> x * x)),
                    Trace.defaults().seed(seed).frobeniusNorm(a));
            assertNear(
                    Math.pow(sum(values, x -> Math.pow(x, 4)), 0.25),
                    SchattenNorm.products(60).seed(seed).compute(a, 4));
        }
    }

    @Property(tries = 2, seed = "3")
    void aSimilarityKeepsTheTraceAndRowScalingScalesTheDiagonal(@ForAll long seed, @ForAll ElementType type) {
        int n = 120;
        Matrix a = graded(type, n, 100);
        double[] d = Transformations.scales(n, 24, seed);
        Matrix rows = Transformations.scaleRows(d, a, arena);
        Matrix similar = Transformations.scaleColumns(rows, Columns.reciprocals(d), arena);
        double trace = IntStream.range(0, n).mapToDouble(i -> a.getReal(i, i)).sum();
        for (Trace settings :
                List.of(Trace.defaults(), Trace.defaults().method(Trace.Method.XTRACE), Trace.products(n))) {
            assertRight(trace, settings.seed(seed).realPart(similar));
        }
        DiagonalEstimate diagonal = Diagonal.products(90).seed(seed).compute(rows, arena);
        for (int i = 0; i < n; i++) {
            double error = Math.abs(diagonal.values().getReal(i, 0) - rows.getReal(i, i));
            assertAtMost(4 * diagonal.radii().get(i, 0), error, "the error of entry " + i);
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"FLOAT64", "FLOAT32"})
    void aPenaltyHidesNoEigenvaluesFromAFunction(ElementType type) {
        for (double penalty : new double[] {1e8, 1e20}) {
            Matrix a = graded(type, 40, 10);
            a.set(0, 0, penalty);
            double truth = sum(PreciseEigenvalues.of(a), x -> Math.exp(-x));
            try {
                assertRight(truth, SpectralSum.defaults().compute(a, x -> Math.exp(-Math.max(0, x))));
            } catch (NotConvergedException e) {
                assertEquals(1e20, penalty);
                assertContains(e.getMessage(), "rounding in float64", "rescale");
            }
        }
    }

    @Test
    void anExponentialThatUnderflowsAtTheFirstNodesIsNotZero() {
        double[] values = SyntheticMatrices.spectrum(60, j -> -1e5 * (j - 1));
        assertRight(1, SpectralSum.defaults().traceOfExponential(hermitian(FLOAT64, values)));
    }

    @Test
    void lapackTakesOverFromSlowLanczosRuns() {
        double[] values = SyntheticMatrices.spectrum(100, j -> -Math.pow(10, j / 10.0 - 1));
        assertRight(sum(values, Math::exp), SpectralSum.samples(8).traceOfExponential(diagonal(values)));
    }

    @Test
    void aPenaltyHidesNoAsymmetry() {
        Matrix a = graded(FLOAT64, 40, 10);
        a.set(0, 0, 1e12);
        a.set(5, 7, 0.2);
        assertRefused(() -> SpectralSum.defaults().logDeterminant(a), "not symmetric");
    }

    @Property(tries = 8, seed = "4")
    void scalingTheInnerDimensionCostsASampledProductNothing(@ForAll long seed, @ForAll ElementType type) {
        Matrix c = random(type, 500, 3);
        double[] d = Transformations.scales(500, 24, seed);
        ApproximateProduct sampled = SampledProduct.samples(2000)
                .seed(seed)
                .compute(
                        Transformations.scaleColumns(c.adjoint(), d, arena),
                        Transformations.scaleRows(Columns.reciprocals(d), c, arena),
                        arena);
        Matrix exact = product(c.adjoint(), c);
        assertAtMost(0.1 * exact.frobeniusNorm(), distance(exact, sampled.toDense(arena)), "the error");
    }
}
