package org.randnla.bench;

import java.lang.foreign.Arena;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.Triangle;
import org.randnla.factor.PivotedQr;
import org.randnla.factor.PowerUrv;
import org.randnla.factor.Qr;
import org.randnla.factor.RandomizedUtv;
import org.randnla.factor.RankRevealing;
import org.randnla.factor.Truncation;
import org.randnla.factor.Utv;
import org.randnla.internal.lapack.DenseSvd;
import org.randnla.internal.lapack.Lapack;
import org.randnla.internal.lapack.Pivoting;
import org.randnla.internal.random.RandomStream;
import org.randnla.internal.random.SyntheticMatrices;

/**
 * Full factorizations of a Gaussian matrix, times one of a given condition number. Each side leaves its input intact,
 * so each pays for a copy.
 */
@State(Scope.Thread)
@SuppressWarnings("NullAway.Init") // JMH sets the fields.
public class FactorBenchmark {
    @Param("4000")
    public int rows;

    @Param("4000")
    public int columns;

    @Param("1")
    public double condition;

    @Param("FLOAT64")
    public ElementType type;

    private final Results results = new Results();
    private Matrix a;
    private @Nullable RankRevealing result;

    @Setup
    public void makeMatrix() {
        Arena arena = results.input();
        a = RandomStream.of(1, "benchmark").gaussian(type, rows, columns, arena);
        if (condition > 1) {
            double[] sigma = SyntheticMatrices.spectrum(columns, j -> Math.pow(condition, (1.0 - j) / (columns - 1)));
            a = a.times(SyntheticMatrices.withSpectrum(type, /* rows= */ columns, columns, sigma, 1, arena), arena);
        }
    }

    @Benchmark
    public void pivotedQr() {
        result = PivotedQr.complete().compute(a, results.next());
    }

    @Benchmark
    public Matrix pivotedQrWithQ() {
        Arena arena = results.next();
        Qr qr = PivotedQr.complete().compute(a, arena);
        result = qr;
        return qr.formQ(arena);
    }

    @Benchmark
    public void utv() {
        result = RandomizedUtv.complete().powerSteps(1).compute(a, results.next());
    }

    @Benchmark
    public void powerUrv() {
        result = PowerUrv.powerSteps(1).compute(a, results.next());
    }

    @Benchmark
    public void geqp3() {
        Arena arena = results.next();
        Matrix copy = a.toDense(arena);
        PlainOpenBlas.run(() -> Pivoting.qrInPlace(copy, arena));
    }

    @Benchmark
    public void geqrt() {
        Arena arena = results.next();
        Matrix copy = a.toDense(arena);
        PlainOpenBlas.run(() -> Lapack.qrInPlace(copy, arena));
    }

    @Benchmark
    public void gesdd() {
        PlainOpenBlas.run(() -> DenseSvd.of(a, results.next()));
    }

    @Benchmark
    public void threeGrams() {
        Matrix gram = Matrix.zeros(type, /* rows= */ columns, columns, results.next());
        for (int i = 0; i < 3; i++) {
            PlainOpenBlas.run(() -> Blas.gram(1, a, 0, Triangle.UPPER, gram));
        }
    }

    /** The limits are 10⁻¹³ and 10⁻¹² in float64. */
    @TearDown
    public void check() {
        if (result != null) {
            double norm = a.frobeniusNorm();
            Truncation whole = result.truncate(result.steps(), results.input());
            Blas.gemm(-1, whole.basis(), whole.coefficients(), 1, a);
            Results.require("the residual", a.frobeniusNorm() / norm, 450 * type.epsilon());
            checkOrthonormal(whole.basis());
            if (result instanceof Utv utv) {
                checkOrthonormal(utv.v());
            }
        }
        results.close();
    }

    private void checkOrthonormal(Matrix q) {
        Matrix loss = Matrix.identity(type, /* rows= */ q.columns(), q.columns(), results.input());
        Blas.gemm(-1, q.adjoint(), q, 1, loss);
        Results.require("the loss of orthogonality", loss.frobeniusNorm(), 4500 * type.epsilon());
    }
}
