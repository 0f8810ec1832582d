package org.randnla.bench;

import static org.randnla.ElementType.FLOAT64;

import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.randnla.Matrix;
import org.randnla.internal.lapack.Pivoting;
import org.randnla.internal.random.RandomStream;
import org.randnla.solve.LinearSystem;
import org.randnla.solve.SystemSolution;

/** Solving a Gaussian system by LU, with its checks and refinement, beside the bare factorization. */
@State(Scope.Thread)
@SuppressWarnings("NullAway.Init") // JMH sets the fields.
public class LuBenchmark {
    @Param("4000")
    public int order;

    @Param("PIVOTED_LU")
    public LinearSystem.Method method;

    private final Results results = new Results();
    private Matrix a;
    private Matrix b;
    private @Nullable SystemSolution solution;

    @Setup
    public void makeSystem() {
        RandomStream stream = RandomStream.of(1, "benchmark");
        a = stream.gaussian(FLOAT64, order, order, results.input());
        b = stream.child(0).gaussian(FLOAT64, order, 1, results.input());
    }

    @Benchmark
    public void solve() {
        solution = LinearSystem.defaults().method(method).solve(a, b, results.next());
    }

    @Benchmark
    public void getrf2() {
        Pivoting.luInPlace(a.toDense(results.next()));
    }

    @TearDown
    public void check() {
        if (solution != null) {
            Results.require("the backward error", solution.backwardError(), 1e-16);
            Results.require(
                    "the number of fallbacks",
                    (double) solution.fallback().stream().count(),
                    0);
        }
        results.close();
    }
}
