package org.randnla.bench;

import static org.randnla.Order.ROW_MAJOR;

import java.lang.foreign.Arena;
import java.util.List;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.randnla.Threads;
import org.randnla.bench.DenseProblem.Job;

/** A service: sixteen threads, each of which makes small calls of four kinds on data of its own. */
@State(Scope.Thread)
@org.openjdk.jmh.annotations.Threads(16)
@SuppressWarnings("NullAway.Init") // JMH sets the fields.
public class CallersBenchmark {
    /** Whether the library is held to one thread for each call. */
    @Param("false")
    public boolean serial;

    private Results results;
    private List<DenseProblem> problems;

    @Setup
    public void makeProblems() {
        Threads.set(serial ? 1 : Threads.count());
        results = new Results();
        problems = List.of(
                Job.SVD.on(600, 300, ROW_MAJOR, results.input()),
                Job.PCA.on(2000, 64, ROW_MAJOR, results.input()),
                Job.LSTSQ.on(3000, 80, ROW_MAJOR, results.input()),
                Job.KRR.on(400, 10, ROW_MAJOR, results.input()));
    }

    @Benchmark
    public void mixedCalls() {
        Arena arena = results.next();
        problems.forEach(problem -> problem.solve(arena));
    }

    @TearDown
    public void check() {
        problems.forEach(DenseProblem::check);
        results.close();
    }
}
