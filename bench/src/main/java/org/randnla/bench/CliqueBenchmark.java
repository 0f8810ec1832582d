package org.randnla.bench;

import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.randnla.internal.simd.CliqueKernels;

/** Each loop of clique sampling on stars of one degree, in the Vector API or its scalar twin. */
@State(Scope.Thread)
@SuppressWarnings("NullAway.Init") // JMH sets the fields.
public class CliqueBenchmark {
    /** So many different entries that the processor cannot learn their branches. */
    private static final int ENTRIES = 1 << 15;

    @Param("16")
    public int degree;

    @Param("true")
    public boolean vector;

    private CliqueKernels kernels;
    private long[][] keys;
    private double[][] weights;
    private double[][] sums;
    private double[][] targets;
    private long[] sorted;
    private double[] results;
    private int[] picks;

    @Setup
    public void makeStars() {
        kernels = vector ? CliqueKernels.vector() : CliqueKernels.SCALAR;
        SplittableRandom random = new SplittableRandom(1);
        int capacity = degree + CliqueKernels.PADDING;
        int stars = ENTRIES / degree;
        keys = Stream.generate(() -> random.longs(capacity).toArray())
                .limit(stars)
                .toArray(long[][]::new);
        weights = Stream.generate(() -> random.doubles(capacity).toArray())
                .limit(stars)
                .toArray(double[][]::new);
        sums = new double[stars][capacity];
        targets = new double[stars][];
        for (int s = 0; s < stars; s++) {
            kernels.prefixSums(weights[s], degree, 1e9, sums[s]);
            targets[s] = random.doubles(capacity, 0, sums[s][degree - 1]).toArray();
        }
        sorted = new long[capacity];
        results = new double[capacity];
        picks = new int[capacity];
    }

    @Benchmark
    public void sort() {
        for (long[] star : keys) {
            kernels.sort(star, degree, sorted);
        }
    }

    @Benchmark
    public void prefixSums() {
        for (double[] star : weights) {
            kernels.prefixSums(star, degree, 1e9, results);
        }
    }

    @Benchmark
    public void search() {
        for (int s = 0; s < sums.length; s++) {
            kernels.search(sums[s], degree, targets[s], degree, picks);
        }
    }
}
