package org.randnla.bench;

import static org.randnla.ElementType.FLOAT64;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.util.Locale;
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
import org.randnla.internal.Scratch;
import org.randnla.internal.random.RandomStream;
import org.randnla.io.Npy;
import org.randnla.kernel.Kernel;
import org.randnla.kernel.KernelApproximation;
import org.randnla.kernel.KernelMatrix;
import org.randnla.kernel.KernelModel;
import org.randnla.kernel.KernelNystrom;
import org.randnla.kernel.KernelRidge;

/** The Gaussian kernel of bandwidth √20 on standard Gaussian points in 20 dimensions. */
@State(Scope.Thread)
@SuppressWarnings("NullAway.Init") // JMH sets the fields.
public class KernelMethodsBenchmark {
    private static final int DIMENSION = 20;
    private static final double BANDWIDTH = Math.sqrt(DIMENSION);
    private static final int RANK = 1000;

    @Param("100000")
    public int count;

    @Param("FLOAT64")
    public ElementType type;

    private final Results results = new Results();
    private Matrix points;
    private Matrix targets;
    private @Nullable KernelApproximation approximation;
    private @Nullable KernelModel model;

    private static Matrix points(ElementType type, int count, Arena arena) {
        return RandomStream.of(1, "benchmark")
                .gaussian(type, DIMENSION, count, arena)
                .transpose();
    }

    /** The peer gets our trace error too, and fails if its own is smaller. */
    static PythonPeer.Inputs forPeer(int count) {
        return (folder, arena) -> {
            Matrix points = points(FLOAT64, count, arena);
            Npy.write(folder.resolve("points.npy"), points);
            try (Scratch scratch = Scratch.open()) {
                double error = KernelNystrom.rank(RANK)
                        .compute(Kernel.gaussian(BANDWIDTH).matrix(points, scratch), scratch)
                        .relativeError();
                Npy.write(folder.resolve("error.npy"), Matrix.copyOf(new double[][] {{error}}, arena));
            }
        };
    }

    @Setup
    public void makePoints() {
        points = points(type, count, results.input());
        targets = KernelRegressionProblem.targets(points, results.input());
    }

    private KernelMatrix matrix(Arena arena) {
        return Kernel.gaussian(BANDWIDTH).matrix(points, arena);
    }

    @Benchmark
    public void nystrom() {
        Arena arena = results.next();
        approximation = KernelNystrom.rank(RANK).compute(matrix(arena), arena);
    }

    @Benchmark
    public void restricted() {
        Arena arena = results.next();
        model = KernelRidge.ridge(1e-6).landmarks(2000).fit(matrix(arena), targets, arena);
    }

    @Benchmark
    public void full() {
        Arena arena = results.next();
        model = KernelRidge.ridge(1e-6).fit(matrix(arena), targets, arena);
    }

    @TearDown
    public void check() throws IOException {
        if (approximation != null) {
            double explained = Math.pow(approximation.factor().frobeniusNorm(), 2) / count;
            Results.require("the misstated trace error", Math.abs(1 - explained - approximation.relativeError()), 1e-4);
        }
        if (model != null) {
            Matrix errors = model.predict(points.rowBlock(0, 5000), results.input());
            Blas.add(-1, targets.rowBlock(0, 5000), 1, errors);
            double error = errors.frobeniusNorm() / targets.rowBlock(0, 5000).frobeniusNorm();
            System.err.printf(
                    Locale.ROOT,
                    "%s after %d iterations: error %.3f, in a peak of %.0f MB resident%n",
                    model,
                    model.iterations(),
                    error,
                    Results.peakMegabytes());
            Results.require("the error of the fit", error, 0.1);
            Results.require("the peak resident memory in MB", Results.peakMegabytes(), 4000);
        }
        results.close();
    }
}
