package org.randnla.bench;

import static org.randnla.ElementType.FLOAT64;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.randnla.Blas;
import org.randnla.Matrix;
import org.randnla.Order;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.LeastSquaresGradient;
import org.randnla.internal.random.RandomStream;
import org.randnla.io.Npy;
import org.randnla.solve.LeastSquares;

/** Least squares with a tall Gaussian matrix and noise as large as the signal. Our solution must be backward stable. */
final class RegressionProblem implements DenseProblem {
    private final Matrix a;
    private final Matrix b;
    private @Nullable Matrix x;

    RegressionProblem(int rows, int columns, Order order, Arena arena) {
        RandomStream stream = RandomStream.of(1, "benchmark");
        a = Matrix.zeros(FLOAT64, rows, columns, order, arena);
        stream.fillGaussian(1, 0, a);
        b = stream.child(0).gaussian(FLOAT64, rows, 1, arena);
        Blas.gemm(1 / Math.sqrt(columns), a, stream.child(1).gaussian(FLOAT64, columns, 1, arena), 1, b);
    }

    @Override
    public void solve(Arena arena) {
        x = LeastSquares.defaults().solve(a, b, arena).x();
    }

    /** Stewart's bound of the backward error, ‖A*r‖/‖r‖, with A*r summed in twice the precision. */
    @Override
    public void check() {
        try (Scratch scratch = Scratch.open()) {
            Matrix solution = Objects.requireNonNull(x);
            Matrix gradient = solution.toDense(scratch);
            LeastSquaresGradient.computePrecisely(a, solution, b, gradient);
            Matrix residual = b.toDense(scratch);
            Blas.gemm(-1, a, solution, 1, residual);
            Results.require(
                    "the backward error",
                    gradient.frobeniusNorm() / residual.frobeniusNorm() / a.frobeniusNorm(),
                    FLOAT64.epsilon() * Math.sqrt(a.rows()));
        }
    }

    @Override
    public void write(Path folder) throws IOException {
        Npy.write(folder.resolve("a.npy"), a);
        Npy.write(folder.resolve("b.npy"), b);
    }
}
