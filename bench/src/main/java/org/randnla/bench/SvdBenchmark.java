package org.randnla.bench;

import java.lang.foreign.Arena;
import java.util.Arrays;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.Order;
import org.randnla.internal.lapack.DenseSvd;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.random.SyntheticMatrices;
import org.randnla.io.Npy;
import org.randnla.lowrank.RandomizedSvd;
import org.randnla.lowrank.Svd;

/** The randomized SVD with its defaults, and LAPACK's, of a matrix with σⱼ = 1/j for j up to 1,000. */
@State(Scope.Thread)
@SuppressWarnings("NullAway.Init") // JMH sets the fields.
public class SvdBenchmark {
    private static final double ALLOWED_EXCESS = 2e-4;

    @Param("20000")
    public int rows;

    @Param("4000")
    public int columns;

    @Param("100")
    public int rank;

    @Param("FLOAT64")
    public ElementType type;

    @Param("COLUMN_MAJOR")
    public Order order;

    private final Results results = new Results();
    private Matrix a;
    private Matrix u;
    private double[] values;
    private Matrix v;

    static Matrix matrix(ElementType type, int rows, int columns, Arena arena) {
        return SyntheticMatrices.withSpectrum(type, rows, columns, spectrum(rows, columns), 1, arena);
    }

    static double optimalError(int rows, int columns, int rank) {
        return Math.sqrt(Arrays.stream(spectrum(rows, columns))
                .skip(rank)
                .map(s -> s * s)
                .sum());
    }

    /** The matrix and its optimal error at rank 100. */
    static PythonPeer.Inputs forPeers(int rows) {
        return (folder, arena) -> {
            Npy.write(folder.resolve("a.npy"), matrix(ElementType.FLOAT64, rows, 4000, arena));
            Npy.write(
                    folder.resolve("optimal.npy"),
                    Matrix.copyOf(new double[][] {{optimalError(rows, 4000, 100)}}, arena));
        };
    }

    private static double[] spectrum(int rows, int columns) {
        return SyntheticMatrices.spectrum(Math.min(1000, Math.min(rows, columns)), j -> 1.0 / j);
    }

    @Setup
    public void makeMatrix() {
        a = order == Order.COLUMN_MAJOR
                ? matrix(type, rows, columns, results.input())
                : matrix(type, /* rows= */ columns, /* columns= */ rows, results.input())
                        .transpose();
    }

    @Benchmark
    public void randomized() {
        Svd svd = RandomizedSvd.rank(rank).compute(a, results.next());
        u = svd.u();
        values = svd.singularValues();
        v = svd.v();
    }

    @Benchmark
    public void lapack() {
        PlainOpenBlas.run(this::byGesdd);
    }

    private void byGesdd() {
        DenseSvd svd = DenseSvd.of(a, results.next());
        u = svd.u();
        values = svd.values();
        v = svd.v();
    }

    /** Forms the residual of the last result, and trusts no estimate. */
    @TearDown
    public void check() {
        Matrix right = v.columnBlock(0, rank).adjoint();
        Dense.scaleRows(values, right);
        Blas.gemm(-1, u.columnBlock(0, rank), right, 1, a);
        Results.require(
                "the error above optimal", a.frobeniusNorm() / optimalError(rows, columns, rank) - 1, ALLOWED_EXCESS);
        results.close();
    }
}
