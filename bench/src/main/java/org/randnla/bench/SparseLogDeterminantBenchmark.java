package org.randnla.bench;

import static org.randnla.ElementType.FLOAT64;

import java.io.IOException;
import java.util.Arrays;
import java.util.Locale;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.randnla.SparseBuilder;
import org.randnla.SparseMatrix;
import org.randnla.estimate.Estimate;
import org.randnla.estimate.SpectralSum;
import org.randnla.internal.random.SyntheticMatrices;

/** The log-determinant of the five-point Poisson matrix, whose eigenvalues are known, in under 2 GB. */
@State(Scope.Thread)
@SuppressWarnings("NullAway.Init") // JMH sets the fields.
public class SparseLogDeterminantBenchmark {
    @Param("1000")
    public int side;

    private final Results results = new Results();
    private SparseMatrix a;
    private Estimate estimate;

    @Setup
    public void makeMatrix() {
        int n = side * side;
        try (SparseBuilder builder = SparseMatrix.builder(FLOAT64, n, n)) {
            for (int i = 0; i < n; i++) {
                builder.add(i, i, 4);
                if (i % side > 0) {
                    builder.add(i, i - 1, -1).add(i - 1, i, -1);
                }
                if (i >= side) {
                    builder.add(i, i - side, -1).add(i - side, i, -1);
                }
            }
            a = builder.build(results.input());
        }
    }

    @Benchmark
    public void estimate() {
        estimate = SpectralSum.defaults().logDeterminant(a);
    }

    @TearDown
    public void check() throws IOException {
        double[] line = SyntheticMatrices.spectrum(side, j -> 2 - 2 * Math.cos(j * Math.PI / (side + 1)));
        double truth = Arrays.stream(line)
                .flatMap(x -> Arrays.stream(line).map(y -> Math.log(x + y)))
                .sum();
        Results.require("the error", Math.abs(estimate.value() - truth), estimate.upper() - estimate.lower());
        System.err.printf(Locale.ROOT, "%s, in a peak of %.0f MB resident%n", estimate, Results.peakMegabytes());
        Results.require("the peak resident memory in MB", Results.peakMegabytes(), 2000);
        results.close();
    }
}
