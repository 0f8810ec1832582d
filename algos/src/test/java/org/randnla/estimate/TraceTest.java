package org.randnla.estimate;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.randnla.ElementType.COMPLEX128;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.assertContains;
import static org.randnla.testing.Expect.assertFails;
import static org.randnla.testing.Expect.assertRefused;

import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.NotPositiveDefiniteException;
import org.randnla.internal.lapack.Lapack;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.random.RandomStream;
import org.randnla.internal.random.SyntheticMatrices;
import org.randnla.support.RunContext;
import org.randnla.support.StudentT;
import org.randnla.support.basis.Orthonormalizer;
import org.randnla.testing.Layout;

class TraceTest extends EstimateFixture {
    @ParameterizedTest
    @EnumSource
    void everyMethodTakesEveryTypeLayoutAndScale(ElementType type) {
        double[] values = Spectrum.DECAYING.values(200);
        Matrix a = hermitian(type, values);
        for (Trace.Method method : Trace.Method.values()) {
            Trace settings = Trace.products(90).method(method);
            Estimate plain = settings.compute(a);
            assertNear(sum(values, x -> x), plain);
            assertEquals(90, plain.products());
            assertAtMost(method == Trace.Method.HUTCHINSON ? 0.5 : 0.005, plain.radius(), "the radius");
            double slack = Math.sqrt(type.epsilon());
            for (Layout layout : Layout.values()) {
                assertEquals(
                        plain.value(),
                        settings.compute(layout.copyOf(a, arena).asReadOnly()).value(),
                        slack);
            }
            assertEquals(plain.value(), settings.compute(sparseCopy(a)).value(), slack);
            for (double scale :
                    type.isSingle() ? new double[] {1e30, 1e-25} : new double[] {1e150, 1e-150, 1e290, 1e-290}) {
                Matrix scaled = a.toDense(arena);
                Blas.scale(scale, scaled);
                Estimate estimate = settings.compute(scaled);
                assertEquals(plain.value(), estimate.value() / scale, slack);
                assertEquals(plain.radius(), estimate.radius() / scale, 0.1 * plain.radius());
            }
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"FLOAT64", "COMPLEX128"})
    void everyKindOfProbeIsIsotropic(ElementType type) {
        for (Probes probes :
                List.of(Probes.gaussian(), Probes.sphere(), Probes.signs(), Probes.chirps(), Probes.tensor(2, 3))) {
            Matrix omega = Matrix.zeros(type, 6, 20_000, arena);
            for (int first = 0; first < omega.columns(); first += 100) {
                probes.fill(RandomStream.of(first, "test"), omega.columnBlock(first, 100));
            }
            Matrix moment = Matrix.identity(type, 6, 6, arena);
            Blas.gemm(1.0 / 20_000, omega, omega.adjoint(), -1, moment);
            assertAtMost(0.15, moment.frobeniusNorm(), "the bias of " + probes);
        }
    }

    @Test
    void samplesHaveTheSurveysVariance() {
        Matrix a = hermitian(FLOAT64, Spectrum.FLAT.values(100));
        double squares = Math.pow(a.frobeniusNorm(), 2);
        double diagonal = IntStream.range(0, 100)
                .mapToDouble(i -> a.get(i, i) * a.get(i, i))
                .sum();
        Map.of(Probes.gaussian(), 2 * squares, Probes.signs(), 2 * (squares - diagonal))
                .forEach((probes, variance) -> {
                    double seen = IntStream.range(0, 100)
                            .mapToDouble(seed -> Trace.products(60)
                                    .method(Trace.Method.HUTCHINSON)
                                    .probes(probes)
                                    .seed(seed)
                                    .compute(a)
                                    .radius())
                            .map(radius -> 60 * Math.pow(radius / StudentT.quantile(0.95, 59), 2))
                            .average()
                            .orElseThrow();
                    assertEquals(variance, seen, 0.1 * variance);
                });
    }

    @ParameterizedTest
    @CsvSource({"0.95, 1, 12.7062", "0.95, 2, 4.3027", "0.95, 29, 2.0452", "0.99, 10, 3.1693", "0.9, 120, 1.6577"})
    void studentsQuantilesAreThoseOfTheTables(double confidence, int degrees, double t) {
        assertEquals(t, StudentT.quantile(confidence, degrees), 1e-4);
    }

    @Test
    void theDefaultNeedsUnderATenthOfHutchinsonsProducts() {
        double[] values = Spectrum.DECAYING.values(8000);
        Trace settings = Trace.tolerance(1e-3).probes(Probes.gaussian());
        Estimate estimate = settings.compute(diagonal(values));
        assertNear(sum(values, x -> x), estimate);
        Trace plain = settings.method(Trace.Method.HUTCHINSON).maxProducts(10 * (int) estimate.products());
        Estimate reached = assertThrows(NotConvergedException.class, () -> plain.compute(diagonal(values)))
                .reached(Estimate.class);
        assertAtMost(reached.radius() / 10, estimate.radius(), "the radius");
    }

    @ParameterizedTest
    @EnumSource(names = {"FLOAT64", "COMPLEX128"})
    void leavingOutAgreesWithStartingAfresh(ElementType type) {
        Matrix omega = random(type, 30, 6);
        for (boolean nystrom : new boolean[] {false, true}) {
            Matrix a = nystrom ? hermitian(type, Spectrum.DECAYING.values(30)) : random(type, 30, 30);
            LeaveOneOut all = leaveOut(a, omega, nystrom);
            assertEquals(
                    leaveOut(a, omega.columnBlock(0, 5), nystrom).estimate(2, LeaveOneOut.NONE),
                    all.estimate(2, 5),
                    1e-9);
            Matrix others = omega.columnBlock(1, 5);
            Matrix q = nystrom ? others.toDense(arena) : a.times(others, arena);
            new Orthonormalizer(RunContext.DEFAULT).orthonormalize(q);
            Matrix v = omega.columnBlock(0, 1).toDense(arena);
            Blas.gemm(-1, q, q.adjoint().times(v, arena), 1, v);
            Matrix rest = a.toDense(arena);
            Matrix known = q.adjoint().times(a.times(q, arena), arena);
            if (nystrom) {
                assertTrue(Lapack.tryCholeskyInPlace(known));
                Matrix b = a.times(q, arena);
                Dense.divideByUpper(b, known);
                Blas.gemm(-1, b, b.adjoint(), 1, rest);
                known = b.adjoint().times(b, arena);
            }
            double sample = 25 * Columns.dots(v, rest.times(v, arena))[0] / Columns.dots(v, v)[0];
            assertEquals(Trace.defaults().realPart(known).value() + sample, all.estimate(0, LeaveOneOut.NONE), 1e-9);
        }
    }

    private LeaveOneOut leaveOut(Matrix a, Matrix omega, boolean nystrom) {
        Matrix y = a.times(omega, arena);
        Matrix q = y.toDense(arena);
        Matrix r = Matrix.zeros(a.type(), y.columns(), y.columns(), arena);
        new Orthonormalizer(RunContext.DEFAULT).orthonormalize(q.columnBlock(0, 0), q, r);
        return nystrom
                ? new XNysTrace(omega, y, true, arena)
                : new XTrace(omega, y, q, r, a.times(q, arena), true, arena);
    }

    @ParameterizedTest
    @EnumSource
    void degenerateMatricesAreExact(Trace.Method method) {
        for (Trace settings :
                List.of(Trace.defaults().method(method), Trace.products(60).method(method))) {
            for (int n : new int[] {0, 1, 7, 300}) {
                assertExact(0, settings.compute(Matrix.zeros(FLOAT64, n, n, arena)));
                assertExact(n, settings.compute(Matrix.identity(FLOAT64, n, n, arena)));
            }
            for (int rank : method == Trace.Method.HUTCHINSON ? new int[0] : new int[] {1, 7}) {
                assertExact(
                        rank,
                        settings.compute(hermitian(FLOAT64, SyntheticMatrices.spectrum(300, j -> j <= rank ? 1 : 0))));
            }
        }
    }

    @Test
    void aDominantDiagonalIsNotSpoiledByDeflation() {
        double[] values = Spectrum.DECAYING.values(500);
        assertExact(sum(values, x -> x), Trace.products(90).compute(diagonal(values)));
        assertEquals(32, Trace.tolerance(1e-9).compute(diagonal(values)).products());
    }

    @ParameterizedTest
    @EnumSource(names = "XNYSTRACE", mode = EnumSource.Mode.EXCLUDE)
    void aTraceOfZeroEnds(Trace.Method method) {
        Matrix a = hermitian(FLOAT64, SyntheticMatrices.spectrum(300, j -> j % 2 == 0 ? 1 : -1));
        Trace settings = Trace.defaults().method(method);
        assertExact(0, settings.compute(a));
        NotConvergedException failure = assertThrows(
                NotConvergedException.class, () -> settings.maxProducts(200).compute(a));
        assertContains(failure.getMessage(), "limit of 200");
        assertNear(0, failure.reached(Estimate.class));
        assertNear(0, settings.maxProducts(200).absoluteTolerance(12).compute(a));
    }

    @Test
    void aComplexTraceIsNeverTakenForItsRealPart() {
        Matrix a = random(COMPLEX128, 100, 100);
        assertRefused(() -> Trace.defaults().compute(a), "not Hermitian");
        Matrix lastEntry = Matrix.identity(COMPLEX128, 100, 100, arena);
        lastEntry.set(99, 99, 1, 1);
        assertRefused(() -> Trace.products(100).compute(lastEntry), "not Hermitian");
        assertRefused(() -> Trace.defaults().compute(a.block(0, 0, 1, 1)), "not Hermitian");
        assertNear(
                IntStream.range(0, 100).mapToDouble(i -> a.getReal(i, i)).sum(),
                Trace.products(60).realPart(a));
        assertExact(
                IntStream.range(0, 100).mapToDouble(i -> a.getImaginary(i, i)).sum(),
                Trace.defaults().imaginaryPart(a));
    }

    @Property(tries = 60, seed = "1")
    void anyBudgetIsKeptOnAnyMatrix(
            @ForAll @IntRange(min = 1, max = 90) int n,
            @ForAll @IntRange(min = 6, max = 70) int budget,
            @ForAll Trace.Method method,
            @ForAll ElementType type) {
        double[] values = SyntheticMatrices.spectrum(n, j -> Math.pow(0.6, j));
        Estimate estimate =
                Trace.products(budget).method(method).confidence(0.9999).compute(hermitian(type, values));
        assertAtMost(budget, (double) estimate.products(), "the products");
        assertNear(sum(values, x -> x), estimate);
    }

    @ParameterizedTest
    @EnumSource
    void badInputIsNamed(Trace.Method method) {
        Trace settings = Trace.defaults().method(method);
        Matrix a = hermitian(FLOAT64, Spectrum.FLAT.values(200));
        assertReportsAndStops(listener -> settings.progress(listener).compute(a));
        assertFails(
                NotConvergedException.class,
                () -> Trace.tolerance(1e-18).method(method).compute(a),
                "rounding");
        a.set(5, 2, Double.NaN);
        assertRefused(() -> settings.compute(a), "NaN at row 5, column 2");
        assertRefused(() -> settings.compute(opaque(a)), "NaN");
        assertRefused(() -> settings.compute(random(FLOAT64, 7, 3)), "square", "7x3");
    }

    @Test
    void badSettingsAreNamed() {
        assertRefused(() -> Trace.products(0), "products");
        assertRefused(() -> Trace.tolerance(Double.NaN), "tolerance");
        assertRefused(() -> Trace.defaults().confidence(1), "confidence");
        assertRefused(() -> Trace.products(10).maxProducts(20), "maxProducts");
        Trace nystrom = Trace.products(30).method(Trace.Method.XNYSTRACE);
        assertRefused(() -> nystrom.compute(random(FLOAT64, 100, 100)), "not symmetric");
        assertFails(
                NotPositiveDefiniteException.class,
                () -> nystrom.compute(diagonal(SyntheticMatrices.spectrum(100, j -> 50 - j))),
                "semidefinite");
    }
}
