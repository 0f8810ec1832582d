package org.randnla.cli.input;

import static org.randnla.ElementType.FLOAT64;

import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.List;
import org.randnla.EntrySource;
import org.randnla.Matrix;
import org.randnla.Order;
import org.randnla.SparseBuilder;
import org.randnla.SparseMatrix;
import org.randnla.StoredMatrix;
import org.randnla.internal.matrix.Selection;
import org.randnla.internal.random.RandomStream;
import org.randnla.internal.random.SyntheticMatrices;

/** The inputs of {@code --sample}. */
public final class SampleProblems {
    private static final int BLOCKS = 50;

    private SampleProblems() {}

    /** A sparse 2000×500 matrix with singular values 1/j. */
    public static Input tall(Arena arena) {
        return interleaved(false, arena);
    }

    /** Its Gram matrix, of order 500, with eigenvalues 1/j². */
    public static Input positiveDefinite(Arena arena) {
        return interleaved(true, arena);
    }

    /** A permuted block diagonal matrix, whose 50 random blocks have every 50th singular value each. */
    private static Input interleaved(boolean gram, Arena arena) {
        try (SparseBuilder builder = SparseMatrix.builder(FLOAT64, (gram ? 10 : 40) * BLOCKS, 10 * BLOCKS)) {
            for (int b = 0; b < BLOCKS; b++) {
                int first = b + 1;
                double[] sigma = SyntheticMatrices.spectrum(10, j -> 1.0 / (first + BLOCKS * (j - 1)));
                Matrix tall = SyntheticMatrices.withSpectrum(FLOAT64, 40, 10, sigma, b, arena);
                Matrix block = gram ? tall.adjoint().times(tall, arena) : tall;
                for (int i = 0; i < block.rows(); i++) {
                    for (int j = 0; j < block.columns(); j++) {
                        builder.add(i * BLOCKS + b, j * BLOCKS + b, block.get(i, j));
                    }
                }
            }
            return new Input("the sample", builder.build(arena), false, List.of());
        }
    }

    /** The adjacency matrix of a 100×100 grid. */
    public static Input grid(Arena arena) {
        int side = 100;
        try (SparseBuilder builder = SparseMatrix.builder(FLOAT64, side * side, side * side)) {
            for (int line = 0; line < side; line++) {
                for (int step = 1; step < side; step++) {
                    int across = line * side + step;
                    int down = step * side + line;
                    builder.add(across, across - 1, 1)
                            .add(across - 1, across, 1)
                            .add(down, down - side, 1)
                            .add(down - side, down, 1);
                }
            }
            return new Input("the sample", builder.build(arena), false, List.of());
        }
    }

    /** The identity plus a logarithmic kernel on 1,000 points of a line. */
    public static Input integralEquation(Arena arena) {
        int n = 1000;
        Matrix a = Matrix.zeros(FLOAT64, n, n, arena);
        EntrySource.of((i, j) -> i == j ? 1 : -Math.log((double) Math.abs(i - j) / n) / n)
                .read(Selection.range(0, n), Selection.range(0, n), a);
        return new Input("the sample", a, false, List.of());
    }

    /** 2,000 Gaussian points of the plane. */
    public static Input points(Arena arena) {
        return new Input(
                "the sample", RandomStream.of(0, "sample points").gaussian(FLOAT64, 2000, 2, arena), false, List.of());
    }

    /** The sine of each point's first coordinate. */
    public static Input targets(StoredMatrix points, Arena arena) {
        Matrix y = Matrix.zeros(FLOAT64, points.rows(), 1, arena);
        for (int i = 0; i < y.rows(); i++) {
            y.set(i, 0, Math.sin(points.getReal(i, 0)));
        }
        return new Input("the sample's targets", y, true, List.of());
    }

    /** A Gaussian right-hand side that sums to zero. */
    public static Input rightHandSide(StoredMatrix a, Arena arena) {
        Matrix b = RandomStream.of(0, "sample sides").gaussian(FLOAT64, a.rows(), 1, arena);
        double mean = Arrays.stream(b.toArray(Order.COLUMN_MAJOR)).average().orElse(0);
        for (int i = 0; i < b.rows(); i++) {
            b.set(i, 0, b.get(i, 0) - mean);
        }
        return new Input("the sample's right-hand side", b, true, List.of());
    }
}
