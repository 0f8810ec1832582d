package org.randnla.estimate;

import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.randnla.ElementType.FLOAT64;

import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.randnla.Blas;
import org.randnla.LinearOperator;
import org.randnla.Threads;
import org.randnla.support.operator.Operators;

/**
 * How often 95% intervals hold the truth, over 400 seeds. A true coverage of 95% leaves 90% to 99% about once in 10⁴
 * times. Each case prints its row of the table in the docs.
 */
class CoverageTest extends EstimateFixture {
    private static final int SEEDS = 400;
    private static final int N = 400;

    @FunctionalInterface
    private interface Estimator {
        Estimate run(LinearOperator a, Spectrum spectrum, long seed);
    }

    private void assertCoverage(String name, boolean dense, ToDoubleFunction<double[]> truthOf, Estimator estimator) {
        Threads.set(1);
        double[] shares = new double[Spectrum.values().length];
        StringBuilder row = new StringBuilder("| " + name + " |");
        int column = 0;
        for (Spectrum spectrum : Spectrum.values()) {
            double[] values = spectrum.values(N);
            LinearOperator a = dense ? hermitian(FLOAT64, values).toDense(Arena.ofAuto()) : diagonal(values);
            double truth = truthOf.applyAsDouble(values);
            List<Estimate> estimates = IntStream.range(0, SEEDS)
                    .parallel()
                    .mapToObj(seed -> estimator.run(a, spectrum, seed))
                    .toList();
            shares[column] = 100.0
                    * estimates.stream()
                            .filter(estimate -> covers(truth, estimate))
                            .count()
                    / SEEDS;
            row.append(String.format(Locale.ROOT, " %.1f |", shares[column++]));
        }
        System.out.println(row);
        assertTrue(Arrays.stream(shares).allMatch(share -> share >= 90 && share <= 99), row::toString);
    }

    private static double trace(double[] values) {
        return sum(values, x -> x);
    }

    @ParameterizedTest
    @EnumSource
    void aBudget(Trace.Method method) {
        boolean signs = method == Trace.Method.HUTCHINSON || method == Trace.Method.HUTCH_PLUS_PLUS;
        assertCoverage(
                method + ", 96 products",
                signs,
                CoverageTest::trace,
                (a, _, seed) -> Trace.products(96).method(method).seed(seed).compute(a));
    }

    @ParameterizedTest
    @EnumSource
    void aTolerance(Trace.Method method) {
        boolean plain = method == Trace.Method.HUTCHINSON;
        assertCoverage(
                method + ", to a tolerance",
                plain || method == Trace.Method.HUTCH_PLUS_PLUS,
                CoverageTest::trace,
                (a, spectrum, seed) -> Trace.tolerance(spectrum == Spectrum.FLAT ? 0.0035 : plain ? 0.16 : 0.005)
                        .method(method)
                        .seed(seed)
                        .compute(a));
    }

    @Test
    void theDefault() {
        assertCoverage(
                "the default",
                true,
                CoverageTest::trace,
                (a, _, seed) -> Trace.defaults().seed(seed).compute(a));
    }

    @Test
    void theBootstrap() {
        Trace settings = Trace.products(30)
                .method(Trace.Method.HUTCHINSON)
                .probes(Probes.gaussian())
                .interval(Interval.BOOTSTRAP);
        assertCoverage(
                "bootstrap, 30 products",
                false,
                CoverageTest::trace,
                (a, _, seed) -> settings.seed(seed).compute(a));
    }

    @Test
    void theLogDeterminant() {
        SpectralSum settings = SpectralSum.defaults().probes(Probes.sphere()).nystrom(0);
        assertCoverage(
                "log-determinant",
                false,
                values -> sum(values, x -> Math.log(x + 0.01)),
                (a, _, seed) -> settings.seed(seed).logDeterminant(shifted(a)));
    }

    @Test
    void theTraceOfTheInverse() {
        SpectralSum settings = SpectralSum.defaults().probes(Probes.sphere()).nystrom(0);
        assertCoverage(
                "trace of the inverse",
                false,
                values -> sum(values, x -> 1 / (x + 0.01)),
                (a, _, seed) -> settings.seed(seed).traceOfInverse(shifted(a)));
    }

    private static LinearOperator shifted(LinearOperator a) {
        return Operators.hermitian(FLOAT64, N, (x, y) -> {
            a.apply(x, y);
            Blas.add(0.01, x, 1, y);
        });
    }

    @ParameterizedTest
    @CsvSource({"RISING_CYCLES, 4", "RISING_CYCLES, 6", "ALL_CYCLES, 6"})
    void aSchattenNorm(SchattenNorm.Method method, int order) {
        assertCoverage(
                "Schatten " + order + ", " + method,
                false,
                values -> Math.pow(sum(values, x -> Math.pow(x, order)), 1.0 / order),
                (a, _, seed) ->
                        SchattenNorm.products(40).method(method).seed(seed).compute(a, order));
    }
}
