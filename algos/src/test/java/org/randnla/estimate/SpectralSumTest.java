package org.randnla.estimate;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.randnla.ElementType.COMPLEX64;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.assertContains;
import static org.randnla.testing.Expect.assertFails;
import static org.randnla.testing.Expect.assertRefused;

import java.io.IOException;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.NotPositiveDefiniteException;
import org.randnla.StoredMatrix;
import org.randnla.internal.lapack.DenseEigen;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.random.SyntheticMatrices;
import org.randnla.io.MatrixMarket;
import org.randnla.support.krylov.GaussRadauRule;
import org.randnla.support.krylov.Integrand;
import org.randnla.support.krylov.ScalarLanczosBatch;
import org.randnla.testing.SharedData;

class SpectralSumTest extends EstimateFixture {
    @ParameterizedTest
    @EnumSource
    void everyFunctionTakesEveryTypeAndScale(ElementType type) {
        double[] values = SyntheticMatrices.spectrum(150, j -> 0.05 + 3.0 / j);
        Matrix a = hermitian(type, values);
        for (SpectralSum settings : List.of(
                SpectralSum.defaults(),
                SpectralSum.samples(60),
                SpectralSum.samples(60).nystrom(20))) {
            assertNear(sum(values, Math::log), settings.logDeterminant(a));
            assertNear(sum(values, x -> 1 / x), settings.traceOfInverse(opaque(a)));
            assertNear(
                    sum(values, Math::exp),
                    settings.traceOfExponential(a.adjoint().asReadOnly()));
            assertNear(sum(values, Math::sqrt), settings.compute(sparseCopy(a), Math::sqrt));
        }
        for (double scale :
                type.isSingle() ? new double[] {1e25, 1e-25} : new double[] {1e150, 1e-150, 1e290, 1e-290}) {
            Matrix scaled = a.toDense(arena);
            Blas.scale(scale, scaled);
            for (LinearOperator b : List.of(scaled, opaque(scaled))) {
                assertNear(
                        sum(values, x -> Math.log(scale * x)),
                        SpectralSum.samples(40).logDeterminant(b));
                assertNear(
                        sum(values, x -> 1 / x) / scale, SpectralSum.samples(40).traceOfInverse(b));
            }
        }
    }

    @Test
    void theDefaultIsWithinThreePercentOnAKernelMatrix() {
        Matrix a = kernel(500, 0.05);
        double[] values = DenseEigen.of(a, arena).values();
        for (int seed = 0; seed < 25; seed++) {
            assertEquals(1, Trace.defaults().seed(seed).compute(a).value() / sum(values, x -> x), 0.03);
            assertEquals(1, SpectralSum.defaults().seed(seed).logDeterminant(a).value() / sum(values, Math::log), 0.03);
            assertEquals(
                    1, SpectralSum.defaults().seed(seed).traceOfInverse(a).value() / sum(values, x -> 1 / x), 0.03);
        }
    }

    @Test
    void thePreconditionerTamesANearlySingularKernel() {
        Matrix a = kernel(800, 1e-7);
        double truth = sum(DenseEigen.of(a, arena).values(), Math::log);
        Estimate estimate = SpectralSum.defaults().maxIterations(100).logDeterminant(a);
        assertNear(truth, estimate);
        NotConvergedException failure = assertThrows(
                NotConvergedException.class,
                () -> SpectralSum.defaults().maxIterations(100).nystrom(0).logDeterminant(a));
        assertContains(failure.getMessage(), "depth");
        assertCovers(truth, failure.reached(Estimate.class));
    }

    @Test
    void deflationFindsTheSmallEigenvaluesThatRuleTheInverse() {
        double[] values = SyntheticMatrices.spectrum(5000, j -> j <= 5 ? 1e-7 * j : 1 + j / 5000.0);
        Estimate estimate = SpectralSum.tolerance(1e-4)
                .probes(Probes.gaussian())
                .nystrom(0)
                .maxSamples(200)
                .traceOfInverse(diagonal(values));
        assertNear(sum(values, x -> 1 / x), estimate);
    }

    @ParameterizedTest
    @ValueSource(strings = {"494_bus.mtx", "1138_bus.mtx", "bcsstk16_conv.mtx.gz"})
    void publicMatricesGiveTheirValues(String name) throws IOException {
        StoredMatrix a = MatrixMarket.read(SharedData.path("spd/" + name), arena);
        double[] expected = SharedData.expected("spd/" + name, "trace, log-determinant, trace of inverse");
        List<Estimate> estimates = List.of(
                Trace.defaults().compute(a),
                SpectralSum.defaults().logDeterminant(a),
                SpectralSum.defaults().traceOfInverse(a));
        for (int j = 0; j < 3; j++) {
            // The file has twelve digits.
            assertAtMost(
                    estimates.get(j).radius() + 1e-11 * expected[j],
                    Math.abs(estimates.get(j).value() - expected[j]),
                    "the error of " + estimates.get(j));
        }
    }

    @Property(tries = 40, seed = "1")
    void theGapBracketsTheIntegralAtAnyDepth(
            @ForAll @IntRange(min = 1, max = 60) int depth,
            @ForAll @IntRange(max = 12) int decades,
            @ForAll boolean logarithm) {
        double[] values = SyntheticMatrices.spectrum(80, j -> Math.pow(10, -decades * j / 80.0));
        ScalarLanczosBatch runs = new ScalarLanczosBatch(diagonal(values), Dense.ones(FLOAT64, 80, arena), arena);
        runs.advanceTo(depth);
        Integrand.Rule rule =
                new GaussRadauRule(logarithm, FLOAT64.epsilon()).integrate(runs.matrix(0), FLOAT64.epsilon());
        double truth = sum(values, x -> logarithm ? Math.log(x) : 1 / x) / 80;
        double error = logarithm ? rule.value() - truth : truth - rule.value();
        assertAtMost(rule.bias() + 4 * rule.rounding(), error, "the error");
        assertAtMost(4 * rule.rounding(), -error, "the error to the wrong side");
    }

    @Test
    void breakdownGivesTheExactAnswer() {
        for (int n : new int[] {0, 1, 7, 300}) {
            Matrix identity = Matrix.identity(FLOAT64, n, n, arena);
            assertExact(0, SpectralSum.defaults().logDeterminant(identity));
            assertExact(n, SpectralSum.defaults().traceOfInverse(identity));
            assertExact(n * Math.E, SpectralSum.defaults().traceOfExponential(identity));
            assertExact(n, SpectralSum.samples(10).traceOfExponential(Matrix.zeros(FLOAT64, n, n, arena)));
        }
        Matrix rankOne = hermitian(FLOAT64, SyntheticMatrices.spectrum(300, j -> j == 1 ? 4 : 0));
        assertExact(2, SpectralSum.defaults().compute(rankOne, Math::sqrt));
        assertExact(299 + Math.exp(4), SpectralSum.defaults().traceOfExponential(rankOne));
    }

    @Test
    void aDeterminantOfOneEnds() {
        Matrix a = hermitian(FLOAT64, SyntheticMatrices.spectrum(100, j -> Math.exp((j - 50.5) / 20)));
        assertExact(0, SpectralSum.defaults().logDeterminant(a));
    }

    @Test
    void oneNegativeOrZeroEigenvalueIsFound() {
        for (double least : new double[] {-1, -1e-4, 0}) {
            LinearOperator a = diagonal(SyntheticMatrices.spectrum(3000, j -> j == 1 ? least : 1e4 + 100.0 * j));
            assertFails(
                    NotPositiveDefiniteException.class,
                    () -> SpectralSum.defaults().logDeterminant(a),
                    "positive definite");
            assertFails(
                    NotPositiveDefiniteException.class,
                    () -> SpectralSum.defaults().traceOfInverse(a),
                    "positive definite");
        }
        assertFails(
                NotPositiveDefiniteException.class,
                () -> SpectralSum.defaults().logDeterminant(Matrix.zeros(FLOAT64, 3, 3, arena)),
                "(0, 0)");
        assertFails(
                NotPositiveDefiniteException.class,
                () -> SpectralSum.defaults().logDeterminant(diagonal(new double[3])),
                "singular");
    }

    @Test
    void badInputIsNamed() {
        SpectralSum settings = SpectralSum.defaults();
        Matrix a = hermitian(FLOAT64, Spectrum.FLAT.values(100));
        assertReportsAndStops(listener -> settings.progress(listener).logDeterminant(a));
        assertRefused(() -> settings.compute(a, x -> Math.sqrt(x - 1.5)), "the function is NaN");
        assertRefused(() -> settings.traceOfExponential(diagonal(new double[] {1, 800})), "Infinity");
        assertRefused(() -> settings.logDeterminant(random(FLOAT64, 3, 7)), "square");
        assertRefused(() -> settings.traceOfInverse(random(COMPLEX64, 7, 7)), "not Hermitian");
        a.set(5, 2, Double.POSITIVE_INFINITY);
        assertRefused(() -> settings.logDeterminant(a), "Infinity at row 5, column 2");
    }
}
