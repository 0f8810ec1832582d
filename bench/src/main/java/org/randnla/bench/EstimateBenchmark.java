package org.randnla.bench;

import static org.randnla.ElementType.FLOAT64;

import java.util.Arrays;
import org.openjdk.jmh.annotations.AuxCounters;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.randnla.Blas;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.estimate.ExtremeEigenvalues;
import org.randnla.estimate.SpectralNorm;
import org.randnla.estimate.SpectralSum;
import org.randnla.estimate.Trace;
import org.randnla.internal.random.SyntheticMatrices;
import org.randnla.support.operator.Operators;

/** The estimators on a dense 8,000×8,000 matrix with the eigenvalues 0.001 + 1/j² for j ≤ 500, and 0.001 past that. */
@State(Scope.Thread)
@SuppressWarnings("NullAway.Init") // JMH sets the fields.
public class EstimateBenchmark {
    private static final int ORDER = 8000;
    private static final int TERMS = 500;
    private static final double FLOOR = 0.001;

    /** The time inside the operator's products. */
    @State(Scope.Thread)
    @AuxCounters(AuxCounters.Type.EVENTS)
    public static class Inside {
        public double productSeconds;
    }

    private final Results results = new Results();
    private final double[] values = SyntheticMatrices.spectrum(ORDER, j -> FLOOR + (j <= TERMS ? 1.0 / j / j : 0));
    private Matrix a;

    @Setup
    public void makeMatrix() {
        Matrix root = SyntheticMatrices.withSpectrum(
                FLOAT64, ORDER, TERMS, SyntheticMatrices.spectrum(TERMS, j -> 1.0 / j), 1, results.next());
        a = Matrix.identity(FLOAT64, ORDER, ORDER, results.input());
        Blas.gemm(1, root, root.adjoint(), FLOOR, a);
    }

    private LinearOperator timed(Inside inside) {
        inside.productSeconds = 0;
        return Operators.hermitian(FLOAT64, ORDER, (x, y) -> {
            long start = System.nanoTime();
            a.apply(x, y);
            inside.productSeconds += (System.nanoTime() - start) / 1e9;
        });
    }

    private static void check(double truth, double value, double tolerance) {
        Results.require("the relative error", Math.abs(value / truth - 1), 3 * tolerance);
    }

    @Benchmark
    public void trace(Inside inside) {
        check(
                Arrays.stream(values).sum(),
                Trace.tolerance(1e-3).compute(timed(inside)).value(),
                1e-3);
    }

    @Benchmark
    public void xtrace(Inside inside) {
        check(
                Arrays.stream(values).sum(),
                Trace.tolerance(1e-3)
                        .method(Trace.Method.XTRACE)
                        .compute(timed(inside))
                        .value(),
                1e-3);
    }

    @Benchmark
    public void logDeterminant(Inside inside) {
        check(
                Arrays.stream(values).map(Math::log).sum(),
                SpectralSum.tolerance(1e-3).logDeterminant(timed(inside)).value(),
                1e-3);
    }

    @Benchmark
    public void spectralNorm(Inside inside) {
        check(values[0], SpectralNorm.tolerance(1e-3).compute(timed(inside)).value(), 1e-3);
    }

    @Benchmark
    public void eigenvalues(Inside inside) {
        check(
                values[9],
                ExtremeEigenvalues.largest(10)
                        .compute(timed(inside), results.next())
                        .eigenvalues()[9],
                1e-9);
    }

    @TearDown
    public void close() {
        results.close();
    }
}
