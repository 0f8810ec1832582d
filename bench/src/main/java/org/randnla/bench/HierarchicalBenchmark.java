package org.randnla.bench;

import static org.randnla.ElementType.FLOAT64;
import static org.randnla.Triangle.UPPER;

import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.Locale;
import java.util.Objects;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.AuxCounters;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.infra.BenchmarkParams;
import org.randnla.Blas;
import org.randnla.EntrySource;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.Order;
import org.randnla.Threads;
import org.randnla.fft.Toeplitz;
import org.randnla.hierarchical.Compression;
import org.randnla.hierarchical.HierarchicalMatrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.Lapack;
import org.randnla.internal.lapack.Pivoting;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.Selection;
import org.randnla.internal.random.RandomStream;

/**
 * A second-kind equation with the logarithmic kernel on [0, 1] and a varying diagonal, whose product is an FFT. It is
 * compressed, factored and solved to a residual of 10⁻¹⁰ against that product.
 */
@State(Scope.Thread)
@SuppressWarnings("NullAway.Init") // JMH sets the fields.
public class HierarchicalBenchmark {
    private static final double TOLERANCE = 1e-10;

    /** The ways to compress. */
    public enum Way {
        HBS,
        HBS_FROM_PRODUCTS,
        HODLR
    }

    /** The time outside the operator's products. */
    @State(Scope.Thread)
    @AuxCounters(AuxCounters.Type.EVENTS)
    public static class Own {
        public double ownSeconds;
    }

    @Param("20000")
    public int order;

    @Param("HBS")
    public Way way;

    /** The kernel above the diagonal, over that below it. */
    @Param("1")
    public double asymmetry;

    @Param("false")
    public boolean serial;

    private final Results results = new Results();
    private LinearOperator a;
    private EntrySource entries;
    private Matrix b;
    private Matrix dense;
    private long productNanos;
    private long stored;
    private @Nullable Matrix x;

    @Setup
    public void makeSystem() {
        Threads.set(serial ? 1 : Threads.count());
        double[] kernel = new double[order];
        Arrays.setAll(kernel, i -> i == 0 ? 0 : -Math.log((double) i / order) / order);
        double[] diagonal = new double[order];
        Arrays.setAll(diagonal, i -> 1.5 + 0.5 * Math.sin(7.0 * i / order));
        Matrix column = Matrix.copyOf(kernel, FLOAT64, order, 1, Order.COLUMN_MAJOR, results.input());
        Matrix row = column.toDense(results.input());
        Blas.scale(asymmetry, row);
        Toeplitz toeplitz = Toeplitz.of(column, row, results.input());
        a = LinearOperator.of(FLOAT64, order, order, plus(diagonal, toeplitz), plus(diagonal, toeplitz.adjoint()));
        entries = EntrySource.of((i, j) -> i == j ? diagonal[i] : i > j ? kernel[i - j] : asymmetry * kernel[j - i]);
        b = RandomStream.of(1, "benchmark").gaussian(FLOAT64, order, 1, results.input());
    }

    private BiConsumer<Matrix, Matrix> plus(double[] diagonal, LinearOperator toeplitz) {
        return (in, out) -> {
            long start = System.nanoTime();
            try (Scratch scratch = Scratch.open()) {
                out.copyFrom(in);
                Dense.scaleRows(diagonal, out);
                Blas.add(1, toeplitz.times(in, scratch), 1, out);
            }
            productNanos += System.nanoTime() - start;
        };
    }

    @Benchmark
    public void solve(Own own) {
        Arena arena = results.next();
        productNanos = 0;
        long start = System.nanoTime();
        Compression settings = Compression.tolerance(TOLERANCE);
        HierarchicalMatrix h = switch (way) {
            case HBS -> settings.hbs(a, entries, arena);
            case HBS_FROM_PRODUCTS -> settings.hbs(a, arena);
            case HODLR -> settings.hodlr(a, arena);
        };
        x = h.factor(arena).solve(b, arena);
        stored = h.storedEntries();
        own.ownSeconds = (System.nanoTime() - start - productNanos) / 1e9;
    }

    /** The dense matrix is filled outside the timing. */
    @Setup(Level.Iteration)
    public void fill(BenchmarkParams run) {
        if (run.getBenchmark().endsWith(".lu")) {
            int[] all = Selection.range(0, order);
            dense = Matrix.zeros(FLOAT64, order, order, results.next());
            entries.read(all, all, dense);
        }
    }

    @Benchmark
    public void lu() {
        Matrix solution = Matrix.zeros(FLOAT64, order, 1, results.input());
        Selection.gather(b, Pivoting.permutation(Pivoting.luInPlace(dense), order), solution);
        Lapack.solveUnitLowerInPlace(dense, solution);
        Blas.solveTriangularInPlace(UPPER, dense, solution);
        x = solution;
    }

    @TearDown
    public void check() {
        Matrix residual = a.times(Objects.requireNonNull(x), results.input());
        Blas.add(-1, b, 1, residual);
        Results.require("the relative residual", residual.frobeniusNorm() / b.frobeniusNorm(), TOLERANCE);
        if (stored > 0) {
            System.err.printf(
                    Locale.ROOT, "%s of order %d stores %.0f entries a row%n", way, order, (double) stored / order);
        }
        results.close();
    }
}
