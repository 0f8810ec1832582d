package org.randnla.bench;

import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.randnla.Order;

/** One {@link DenseProblem}. */
@State(Scope.Thread)
@SuppressWarnings("NullAway.Init") // JMH sets the fields.
public class DenseBenchmark {
    @Param("PCA")
    public DenseProblem.Job job;

    @Param("500000")
    public int rows;

    @Param("200")
    public int columns;

    @Param("ROW_MAJOR")
    public Order order;

    private final Results results = new Results();
    private DenseProblem problem;

    /** The case for row-major data, as NumPy has it. */
    static Case beside(String peer, String name, DenseProblem.Job job, int rows, int columns) {
        Jmh ours = Jmh.repeated(DenseBenchmark.class, "solve")
                .with("job", job)
                .with("rows", rows)
                .with("columns", columns);
        return new Case(
                name,
                ours,
                peer,
                job.peer((folder, arena) ->
                        job.on(rows, columns, Order.ROW_MAJOR, arena).write(folder)));
    }

    @Setup
    public void makeProblem() {
        problem = job.on(rows, columns, order, results.input());
    }

    @Benchmark
    public void solve() {
        problem.solve(results.next());
    }

    @TearDown
    public void check() {
        problem.check();
        results.close();
    }
}
