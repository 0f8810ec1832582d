package org.randnla.lowrank;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.randnla.Blas;
import org.randnla.Matrix;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.DenseSvd;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.simd.Norms;
import org.randnla.support.RunContext;
import org.randnla.support.basis.Orthonormalizer;

/**
 * Chooses k columns from an SVD, by the rule of Osinsky, "Close to optimal column approximations with a single SVD"
 * (2023). With V the leading right singular vectors and E the residual of the truncated SVD, each step eliminates the
 * column j with the least ‖Eeⱼ‖/‖V*eⱼ‖. The error of the columns is then within about √(k + 1) times the optimal one,
 * and on smooth kernels half that of pivoted QR.
 *
 * <p>Eliminations are not carried out on V and E: a step forms one row of multipliers, and downdates the column norms.
 */
final class OsinskySelection {
    /** A column with less than this fraction of the mean leverage is skipped, as its norms may be rounding errors. */
    private static final double MIN_LEVERAGE = 0.05;

    /** V* on top of E/‖A‖, with E in the basis of the trailing left singular vectors. */
    private final Matrix stacked;

    /** The chosen columns of that, as they were when chosen, and the adjoints of their rows of multipliers. */
    private final Matrix pivots;

    private final Matrix multipliers;

    /** The squared column norms of V*, and of E, after the eliminations so far. */
    private final double[] leverages;

    private final double[] errors;
    private final int[] chosen;

    /** For a rank of at most min(m, n). */
    OsinskySelection(Matrix a, int rank, Scratch scratch) {
        // Cholesky QR first makes a wide sketch square, in a fraction of the time of LAPACK's Householder steps.
        boolean wide = a.columns() / 2 >= a.rows();
        Matrix basis = wide ? a.adjoint().toDense(scratch) : a;
        DenseSvd svd = DenseSvd.of(wide ? triangleOf(basis, scratch).adjoint() : a, scratch);
        double[] sigma = svd.values();
        double norm = Norms.of(sigma);
        stacked = (wide ? basis.times(svd.v(), scratch) : svd.v()).adjoint();
        Dense.scaleRows(
                IntStream.range(0, sigma.length)
                        .mapToDouble(j -> j < rank ? 1 : norm == 0 ? 0 : sigma[j] / norm)
                        .toArray(),
                stacked);
        pivots = Matrix.zeros(a.type(), sigma.length, rank, scratch);
        multipliers = Matrix.zeros(a.type(), a.columns(), rank, scratch);
        chosen = new int[rank];
        leverages = squares(top(stacked));
        errors = squares(bottom(stacked));
        Matrix innerProducts = Matrix.zeros(a.type(), a.columns(), 1, scratch);
        for (int step = 0; step < rank; step++) {
            Checks.notInterrupted();
            chosen[step] = nextPivot(rank - step);
            eliminate(step, innerProducts);
        }
    }

    /** Overwrites a tall matrix with its Q, and returns its R. */
    private static Matrix triangleOf(Matrix tall, Scratch scratch) {
        Matrix r = Matrix.zeros(tall.type(), tall.columns(), tall.columns(), scratch);
        new Orthonormalizer(RunContext.DEFAULT).orthonormalize(tall.columnBlock(0, 0), tall, r);
        return r;
    }

    private Matrix top(Matrix block) {
        return block.rowBlock(0, chosen.length);
    }

    private Matrix bottom(Matrix block) {
        return block.rowBlock(chosen.length, block.rows() - chosen.length);
    }

    private static double[] squares(Matrix block) {
        return Arrays.stream(Columns.norms(block)).map(norm -> norm * norm).toArray();
    }

    /** The leverages sum to the number of steps left. Where E is zero, the column of largest leverage is taken. */
    private int nextPivot(int stepsLeft) {
        double least = MIN_LEVERAGE * stepsLeft / leverages.length;
        double noise = Math.pow(stacked.type().epsilon(), 2) / leverages.length;
        int best = -1;
        for (int j = 0; j < leverages.length; j++) {
            if (leverages[j] >= least
                    && (best < 0 || (errors[j] + noise) * leverages[best] < (errors[best] + noise) * leverages[j])) {
                best = j;
            }
        }
        return best;
    }

    private void eliminate(int step, Matrix innerProducts) {
        Matrix pivot = pivots.columnBlock(step, 1);
        Matrix earlier = multipliers.columnBlock(0, step);
        pivot.copyFrom(stacked.columnBlock(chosen[step], 1));
        Matrix row = multipliers.columnBlock(step, 1);
        double leverage;
        try (Scratch scratch = Scratch.open()) {
            Blas.gemm(
                    -1,
                    pivots.columnBlock(0, step),
                    earlier.rowBlock(chosen[step], 1).adjoint().toDense(scratch),
                    1,
                    pivot);
            leverage = Math.pow(top(pivot).frobeniusNorm(), 2);
            Blas.gemm(1 / leverage, top(stacked).adjoint(), top(pivot), 0, row);
            bottom(stacked).applyAdjoint(bottom(pivot), innerProducts);
            Blas.gemm(
                    -1,
                    earlier,
                    bottom(pivots).columnBlock(0, step).adjoint().times(bottom(pivot), scratch),
                    1,
                    innerProducts);
        }
        double error = Math.pow(bottom(pivot).frobeniusNorm(), 2);
        for (int j = 0; j < leverages.length; j++) {
            double real = row.getReal(j, 0);
            double imaginary = row.getImaginary(j, 0);
            double square = real * real + imaginary * imaginary;
            leverages[j] -= square * leverage;
            errors[j] = Math.max(
                    0,
                    errors[j]
                            + square * error
                            - 2 * (real * innerProducts.getReal(j, 0) + imaginary * innerProducts.getImaginary(j, 0)));
        }
        leverages[chosen[step]] = 0;
    }

    int[] chosen() {
        return chosen;
    }

    /** The relative error of interpolating through V, which a least-squares fit can only reduce. */
    double error() {
        return Math.sqrt(Arrays.stream(errors).sum());
    }
}
