package org.randnla.bench;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static org.randnla.ElementType.FLOAT64;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Locale;
import java.util.SplittableRandom;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.randnla.Blas;
import org.randnla.Matrix;
import org.randnla.Order;
import org.randnla.SparseMatrix;
import org.randnla.graph.SparseCholesky;
import org.randnla.internal.NativeMemory;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.random.RandomStream;
import org.randnla.io.MatrixMarket;
import org.randnla.io.Npy;
import org.randnla.solve.ConjugateGradient;
import org.randnla.solve.Preconditioners;

/**
 * Factoring and solving on a cubic grid to 10⁻⁸, with a Gaussian right-hand side. With equal weights it is Poisson's
 * equation, with the boundary held at zero. Otherwise it is a Laplacian with weights log-uniform over some decades.
 */
@State(Scope.Thread)
@Fork(jvmArgsPrepend = "-Xmx64m") // Or garbage would count toward the peak, as much as the collector cares to keep.
@SuppressWarnings("NullAway.Init") // JMH sets the fields.
public class LaplacianBenchmark {
    private static final double TOLERANCE = 1e-8;

    /** From this many edges on, the peak memory is checked, since the compiler's then counts for little. */
    private static final double LARGE = 1e7;

    @Param("100")
    public int side;

    @Param("0")
    public int decades;

    @Param("TREE")
    public SparseCholesky.Method method;

    @Param("MINIMUM_DEGREE")
    public SparseCholesky.Ordering ordering;

    @Param("1")
    public int copies;

    private final Results results = new Results();
    private SparseMatrix a;
    private Matrix b;
    private Matrix x;
    private double idleMegabytes;

    /** Written row by row, so that making it needs less memory than solving with it. */
    private static SparseMatrix grid(int side, int decades, Arena arena) {
        int n = side * side * side;
        int[] steps = {-side * side, -side, -1, 0, 1, side, side * side};
        MemorySegment pointers = NativeMemory.allocate(n + 1L, Long.BYTES, arena);
        MemorySegment indices = NativeMemory.allocate(7L * n, Integer.BYTES, arena);
        MemorySegment values = NativeMemory.allocate(7L * n, Double.BYTES, arena);
        long next = 0;
        for (int i = 0; i < n; i++) {
            long diagonal = 0;
            double sum = 0;
            for (int step : steps) {
                int coordinate = step == 0 ? 0 : i / Math.abs(step) % side + Integer.signum(step);
                if (coordinate >= 0 && coordinate < side) {
                    double weight = step == 0
                            ? 0
                            : Math.pow(
                                    10,
                                    decades
                                            * new SplittableRandom(
                                                            (long) n * Math.min(i, i + step) + Math.max(i, i + step))
                                                    .nextDouble());
                    diagonal = step == 0 ? next : diagonal;
                    sum += weight;
                    indices.setAtIndex(JAVA_INT, next, i + step);
                    values.setAtIndex(JAVA_DOUBLE, next++, -weight);
                }
            }
            values.setAtIndex(JAVA_DOUBLE, diagonal, decades == 0 ? 6 : sum);
            pointers.setAtIndex(JAVA_LONG, i + 1L, next);
        }
        return SparseMatrix.wrap(pointers, indices, values, FLOAT64, n, n, Order.ROW_MAJOR);
    }

    private static Matrix sides(int n, Arena arena) {
        Matrix b = RandomStream.of(1, "benchmark").gaussian(FLOAT64, n, 1, arena);
        try (Scratch scratch = Scratch.open()) {
            Matrix ones = Dense.ones(FLOAT64, n, scratch);
            Blas.add(-Columns.dots(ones, b)[0] / n, ones, 1, b);
        }
        return b;
    }

    static PythonPeer.Inputs forPeers(int side) {
        return (folder, arena) -> {
            MatrixMarket.write(folder.resolve("a.mtx"), grid(side, 0, arena));
            Npy.write(folder.resolve("b.npy"), sides(side * side * side, arena));
        };
    }

    @Setup
    public void makeSystem() throws IOException {
        idleMegabytes = Results.peakMegabytes();
        a = grid(side, decades, results.input());
        b = sides(a.rows(), results.input());
    }

    @Benchmark
    public void factorAndSolve() {
        Arena arena = results.next();
        x = SparseCholesky.defaults()
                .method(method)
                .ordering(ordering)
                .copies(copies)
                .factor(a, arena)
                .solve(b, arena)
                .x();
    }

    @Benchmark
    public void jacobi() {
        x = ConjugateGradient.tolerance(TOLERANCE)
                .preconditioner(Preconditioners.jacobi(a))
                .solve(a, b, results.next())
                .x();
    }

    @TearDown
    public void check() throws IOException {
        double edges = (double) (a.storedEntries() - a.rows()) / 2;
        if (edges >= LARGE) {
            double bytes = 1e6 * (Results.peakMegabytes() - idleMegabytes) / edges;
            System.err.printf(
                    Locale.ROOT,
                    "peak: %.0f bytes for each edge, above %.0f MB for the idle JVM%n",
                    bytes,
                    idleMegabytes);
            Results.require("the peak resident bytes for each edge", bytes, 150);
        }
        Matrix residual = a.times(x, results.input());
        Blas.add(1, b, -1, residual);
        Results.require("the relative residual", residual.frobeniusNorm() / b.frobeniusNorm(), TOLERANCE);
        results.close();
    }
}
