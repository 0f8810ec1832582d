package org.randnla.bench;

import static org.randnla.Triangle.LOWER;
import static org.randnla.Triangle.UPPER;

import java.lang.foreign.Arena;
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
import org.randnla.Order;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.Lapack;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.random.RandomStream;
import org.randnla.internal.random.SyntheticMatrices;
import org.randnla.reference.BackwardError;
import org.randnla.solve.LeastSquares;

/** Least squares with logarithmically spaced singular values and a solution of norm near 1, beside LAPACK's ways. */
@State(Scope.Thread)
@SuppressWarnings("NullAway.Init") // JMH sets the fields.
public class LeastSquaresBenchmark {
    @Param("100000")
    public int rows;

    @Param("1000")
    public int columns;

    @Param("1e8")
    public double condition;

    /** The norm of the noise in b, relative to the rest. */
    @Param("1e-3")
    public double noise;

    @Param("FLOAT64")
    public ElementType type;

    @Param("COLUMN_MAJOR")
    public Order order;

    @Param("AUTOMATIC")
    public LeastSquares.Method method;

    private final Results results = new Results();
    private Matrix a;
    private Matrix b;
    private @Nullable Matrix x;

    /** A Gaussian matrix of this shape is orthonormal to a few percent, and much faster to make. */
    @Setup
    public void makeProblem() {
        RandomStream stream = RandomStream.of(1, "benchmark");
        Arena arena = results.input();
        double[] sigma = SyntheticMatrices.spectrum(columns, j -> Math.pow(condition, (1.0 - j) / (columns - 1)));
        a = Matrix.zeros(type, rows, columns, order, arena);
        stream.fillGaussian(1 / Math.sqrt(rows), 0, a);
        Matrix mixing = SyntheticMatrices.withSpectrum(type, columns, columns, sigma, 1, arena);
        for (int first = 0; first < rows; first += 10_000) {
            try (Scratch scratch = Scratch.open()) {
                Matrix slab = a.rowBlock(first, Math.min(10_000, rows - first));
                slab.copyFrom(slab.times(mixing, scratch));
            }
        }
        b = a.times(stream.child(0).gaussian(type, columns, 1, arena), arena);
        Blas.add(noise * b.frobeniusNorm() / Math.sqrt(rows), stream.child(1).gaussian(type, rows, 1, arena), 1, b);
    }

    @Benchmark
    public void randomized() {
        x = LeastSquares.defaults().method(method).solve(a, b, results.next()).x();
    }

    @Benchmark
    public void gels() {
        byGels(a.toDense(results.next()));
    }

    /** Destroys the copy of A. */
    private Matrix byGels(Matrix copy) {
        Matrix solution = b.toDense(results.input());
        PlainOpenBlas.run(() -> Lapack.leastSquaresInPlace(copy, solution));
        return solution.rowBlock(0, columns);
    }

    /** At a condition number of 10⁸ this has no correct digit, if Cholesky gets through at all. */
    @Benchmark
    public void normalEquations() {
        PlainOpenBlas.run(() -> byNormalEquations(results.next()));
    }

    private void byNormalEquations(Arena arena) {
        Matrix r = Matrix.zeros(type, columns, columns, arena);
        Blas.gram(1, a, 0, UPPER, r);
        Matrix solution = a.adjoint().times(b, arena);
        if (Lapack.tryCholeskyInPlace(r)) {
            Blas.solveTriangularInPlace(LOWER, r.adjoint(), solution);
            Blas.solveTriangularInPlace(UPPER, r, solution);
        }
    }

    @TearDown
    public void check() {
        if (x != null) {
            Matrix factored = a.toDense(results.input());
            Matrix reference = byGels(factored);
            BackwardError error =
                    new BackwardError(a, Dense.upperTriangle(factored, results.input()), b, results.input());
            Results.require("the backward error over that of gels", error.of(x) / error.of(reference), 10);
        }
        results.close();
    }
}
