package org.randnla.kernel;

import static org.randnla.ElementType.FLOAT64;
import static org.randnla.Triangle.LOWER;
import static org.randnla.Triangle.UPPER;

import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.IntStream;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.Order;
import org.randnla.internal.lapack.Lapack;
import org.randnla.internal.matrix.ColumnChunks;
import org.randnla.internal.matrix.Columns;

/** The system (K + τnI)α = Y, in the precision in which it is fitted, for a caller whose points are of {@code type}. */
record RidgeProblem(ElementType type, Points points, Matrix y, double ridge) {
    /** The most that rounding may change the predictions, as a fraction of them. */
    static final double MAX_ROUNDING = 1e-3;

    double shift() {
        return ridge * points.size();
    }

    double meanDiagonal() {
        return new KernelMatrix(points).meanDiagonal();
    }

    /** tr K/τn, which bounds the condition number. */
    double condition() {
        return meanDiagonal() / ridge;
    }

    RidgeProblem inDouble(Arena arena) {
        return new RidgeProblem(type, points.inDouble(arena), y.convert(FLOAT64, arena), ridge);
    }

    /** What to try where rounding beside K's entries hides the ridge. */
    String remedy() {
        return String.format(
                Locale.ROOT,
                "raise the ridge to %.1e, or rescale the data so that the kernel's diagonal is smaller",
                FLOAT64.epsilon() * meanDiagonal() / MAX_ROUNDING * 10);
    }

    IllegalArgumentException ridgeIsLost() {
        return new IllegalArgumentException(String.format(
                Locale.ROOT,
                "ridge %s is lost to rounding beside a kernel whose diagonal is about %.1e, since float64 resolves only"
                        + " %.1e of that; %s",
                ridge,
                meanDiagonal(),
                FLOAT64.epsilon(),
                remedy()));
    }

    /** Overwrites a Gram matrix that includes the ridge with its upper Cholesky factor, and returns it. */
    Matrix cholesky(Matrix gram) {
        if (!Lapack.tryCholeskyInPlace(gram)) {
            throw ridgeIsLost();
        }
        return gram;
    }

    /** Overwrites B with (R*R)⁻¹B. */
    static void solveInPlace(Matrix r, Matrix b) {
        Blas.solveTriangularInPlace(LOWER, r.adjoint(), b);
        Blas.solveTriangularInPlace(UPPER, r, b);
    }

    /** The model Σ k(x, cⱼ)·αⱼ, for centres and coefficients in {@code arena}. */
    KernelModel model(Points centres, int[] indices, Matrix alpha, double residual, double[] history, Arena arena) {
        Matrix offset = Matrix.zeros(alpha.type(), 1, alpha.columns(), arena);
        return new KernelModel(
                BasisExpansion.ofKernel(type, centres, alpha, offset), indices, alpha, residual, history);
    }

    /** The largest of the columns' ratios of norms. */
    static double relative(Matrix residual, Matrix rhs) {
        double[] residualNorms = Columns.norms(residual);
        double[] rhsNorms = Columns.norms(rhs);
        return IntStream.range(0, residualNorms.length)
                .mapToDouble(j -> residualNorms[j] == 0 ? 0 : residualNorms[j] / rhsNorms[j])
                .max()
                .orElse(0);
    }

    /** Overwrites a column-major matrix with the magnitudes of its entries, and returns it. */
    static Matrix toMagnitudes(Matrix a) {
        new ColumnChunks().map(a, (values, count, _, _) -> {
            for (int i = 0; i < count; i++) {
                values[i] = Math.abs(values[i]);
            }
        });
        return a;
    }

    /** A quantile of the magnitudes that are not zero in a column, or 0 if there are none. */
    static double quantile(Matrix a, int column, double fraction) {
        double[] sorted = Arrays.stream(a.columnBlock(column, 1).toArray(Order.COLUMN_MAJOR))
                .map(Math::abs)
                .filter(value -> value != 0)
                .sorted()
                .toArray();
        return sorted.length == 0 ? 0 : sorted[(int) (fraction * (sorted.length - 1))];
    }
}
