package org.randnla.bench;

import java.lang.foreign.Arena;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.lowrank.RandomizedId;
import org.randnla.lowrank.RandomizedSvd;
import org.randnla.lowrank.SingleViewSvd;
import org.randnla.lowrank.StreamingSketch;
import org.randnla.lowrank.Svd;
import org.randnla.support.operator.Operators;

/** The other approximations of the matrix of {@link SvdBenchmark}, at the error of its rank 100. */
@State(Scope.Thread)
@SuppressWarnings("NullAway.Init") // JMH sets the fields.
public class LowRankBenchmark {
    private static final int COLUMNS = 4000;

    @Param("20000")
    public int rows;

    @Param("100")
    public int rank;

    @Param("FLOAT64")
    public ElementType type;

    private final Results results = new Results();
    private Matrix a;
    private double optimal;
    private double tolerance;
    private LinearOperator approximation;
    private double allowed;

    @Setup
    public void makeMatrix() {
        a = SvdBenchmark.matrix(type, rows, COLUMNS, results.input());
        optimal = SvdBenchmark.optimalError(rows, COLUMNS, rank);
        tolerance = 1.0002 * optimal / a.frobeniusNorm();
    }

    @Benchmark
    public void id() {
        approximation = RandomizedId.rank(rank).columns(a, results.next());
        allowed = 2;
    }

    @Benchmark
    public void byTolerance() {
        Svd svd = RandomizedSvd.tolerance(tolerance).compute(a, results.next());
        Results.require("the rank over the least", (double) svd.rank() / rank, 1.25);
        approximation = svd;
        allowed = 1.0002;
    }

    @Benchmark
    public void singlePass() {
        Arena arena = results.next();
        StreamingSketch sketch = SingleViewSvd.rank(rank).open(type, rows, COLUMNS, arena);
        sketch.addRows(0, a);
        approximation = sketch.svd(arena);
        allowed = 1.9;
    }

    /** Forms the residual of the last result, and trusts no estimate. */
    @TearDown
    public void check() {
        Blas.add(-1, Operators.entriesOf(approximation, results.input()), 1, a);
        Results.require("the error over the optimal one", a.frobeniusNorm() / optimal, allowed);
        results.close();
    }
}
