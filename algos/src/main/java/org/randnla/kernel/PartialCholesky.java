package org.randnla.kernel;

import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.IntStream;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.NotPositiveDefiniteException;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.ColumnChunks;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.Selection;
import org.randnla.internal.random.RandomStream;
import org.randnla.support.RankTarget;
import org.randnla.support.basis.InvertedTriangle;
import org.randnla.support.operator.Operators;

/**
 * K ≈ FF*, grown by blocks of pivots, with the diagonal of the residual K − FF*. It evaluates only the pivots' columns
 * of K.
 */
final class PartialCholesky {
    /**
     * A residual below this multiple of ε times its diagonal entry counts as zero. The entries of K are themselves
     * accurate only to a few hundred ε.
     */
    private static final double NEGLIGIBLE = 1024;

    private static final double NEGLIGIBLE_IN_SINGLE = 64;
    private static final int CHECKED_COLUMNS = 32;

    final Points points;
    private final double[] diagonal;
    private final double[] residual;
    private final double negligible;

    /** A residual further below zero than this is not due to rounding. */
    private final double roundingBound;

    private final double meanDiagonal;
    private final Arena arena;
    private Matrix f;
    private int[] pivots = new int[0];

    /** Allocates {@code capacity} columns of F at first. */
    PartialCholesky(Points points, int capacity, Arena arena) {
        this.points = points;
        this.arena = arena;
        diagonal = points.diagonal();
        residual = diagonal.clone();
        double epsilon = points.type().epsilon();
        negligible = negligible(points.type());
        roundingBound =
                Math.cbrt(epsilon) * Math.max(0, Arrays.stream(diagonal).max().orElse(0));
        flushResidual();
        meanDiagonal = meanResidual();
        f = Matrix.zeros(points.type(), points.size(), capacity, arena);
    }

    /** The fraction of its diagonal entry below which a residual counts as zero. */
    static double negligible(ElementType type) {
        return type.epsilon() * (type.isSingle() ? NEGLIGIBLE_IN_SINGLE : NEGLIGIBLE);
    }

    int rank() {
        return pivots.length;
    }

    int[] pivots() {
        return pivots;
    }

    Matrix factor() {
        return f.columnBlock(0, rank());
    }

    /** The diagonal of K − FF*, which must not be changed. */
    double[] residual() {
        return residual;
    }

    double meanResidual() {
        double sum = 0;
        for (double entry : residual) {
            sum += entry / residual.length;
        }
        return sum;
    }

    /** tr(K − FF*)/tr K. */
    double relativeError() {
        return meanDiagonal == 0 ? 0 : meanResidual() / meanDiagonal;
    }

    /** A residual as a fraction of the point's diagonal entry, or 0 if it is at the level of rounding. */
    double relativeResidual(int point, double remaining) {
        return diagonal[point] > 0 && remaining > negligible * diagonal[point] ? remaining / diagonal[point] : 0;
    }

    ResidualBlock residualBlock(int[] proposals) {
        try (Scratch scratch = Scratch.open()) {
            Points chosen = points.select(proposals, scratch);
            Matrix h = TiledEvaluation.block(chosen, chosen, scratch);
            Operators.checkHermitian(h, h.frobeniusNorm());
            subtractApproximation(Selection.rows(factor(), proposals, scratch), proposals, h);
            return new ResidualBlock(h);
        }
    }

    /** Appends new pivots, whose residual block is R*R, but only as many as the target needs. */
    void extend(int[] chosen, Matrix r, RankTarget target) {
        if (rank() + chosen.length > f.columns()) {
            int maxRank = target.largestRank(f.rows(), f.rows());
            f = Dense.zeroPadded(
                    factor(), f.rows(), Math.clamp(2L * f.columns(), rank() + chosen.length, maxRank), arena);
        }
        Matrix g = f.columnBlock(rank(), chosen.length);
        residualInto(chosen, g);
        try (Scratch scratch = Scratch.open()) {
            new InvertedTriangle(r, scratch).divide(g);
        }
        int kept = target instanceof RankTarget.Tolerance wanted ? columnsNeeded(g, wanted.tolerance()) : chosen.length;
        ColumnChunks.mapInParallel(g.columnBlock(0, kept), (values, count, row, _) -> {
            for (int i = 0; i < count; i++) {
                residual[row + i] -= values[i] * values[i];
            }
        });
        pivots = IntStream.concat(Arrays.stream(pivots), Arrays.stream(chosen, 0, kept))
                .toArray();
        Arrays.stream(chosen, 0, kept).forEach(this::clearResidual);
        flushResidual();
    }

    private void residualInto(int[] columns, Matrix g) {
        try (Scratch scratch = Scratch.open()) {
            TiledEvaluation.fill(points, points.select(columns, scratch), g);
            subtractApproximation(factor(), columns, g);
        }
    }

    /** Subtracts FF* from a block of K, given F's rows for the block's rows. */
    private void subtractApproximation(Matrix rowsOfF, int[] columns, Matrix block) {
        try (Scratch scratch = Scratch.open()) {
            Blas.gemm(-1, rowsOfF, Selection.rows(factor(), columns, scratch).adjoint(), 1, block);
        }
    }

    private int columnsNeeded(Matrix g, double tolerance) {
        double[] norms = Columns.norms(g);
        double remaining = meanResidual();
        int kept = 0;
        while (kept < norms.length && remaining > tolerance * meanDiagonal) {
            remaining -= norms[kept] / g.rows() * norms[kept];
            kept++;
        }
        return kept;
    }

    /** Sets a point's residual to zero, so that it is not proposed again. */
    void clearResidual(int point) {
        residual[point] = 0;
    }

    /** Zeroes the residuals that are at the level of rounding, and throws if one is significantly negative. */
    private void flushResidual() {
        for (int i = 0; i < residual.length; i++) {
            if (!(residual[i] >= -roundingBound)) {
                throw indefinite();
            }
            residual[i] = relativeResidual(i, residual[i]) > 0 ? residual[i] : 0;
        }
    }

    /**
     * A semidefinite residual with a zero diagonal is zero. This tests that on a few random columns, and throws if K
     * proves indefinite.
     */
    void checkResidualIsZero(RandomStream stream) {
        int count = Math.min(CHECKED_COLUMNS, points.size());
        try (Scratch scratch = Scratch.open()) {
            Matrix g = Matrix.zeros(points.type(), points.size(), count, scratch);
            residualInto(Arrays.copyOf(stream.cursor().shuffle(Selection.range(0, points.size()), count), count), g);
            if (g.frobeniusNorm() > roundingBound * Math.sqrt((double) g.storedEntries())) {
                throw indefinite();
            }
        }
    }

    private NotPositiveDefiniteException indefinite() {
        return new NotPositiveDefiniteException(String.format(
                Locale.ROOT,
                "the kernel matrix is indefinite, as its residual after %d pivots shows by more than the %.1e that rounding explains; use a semidefinite kernel, or add to its diagonal",
                rank(),
                roundingBound));
    }

    /** The pivots and their factor, copied into the target arena. */
    Landmarks landmarks(Arena target) {
        try (Scratch scratch = Scratch.open()) {
            return new Landmarks(
                    points.select(pivots, target),
                    Dense.upperTriangle(
                            Selection.rows(factor(), pivots, scratch).transpose(), target));
        }
    }

    /** A block of K − FF*. */
    Matrix residualAt(int[] rows, int[] columns, Arena target) {
        try (Scratch scratch = Scratch.open()) {
            Matrix block = TiledEvaluation.block(points.select(rows, scratch), points.select(columns, scratch), target);
            subtractApproximation(Selection.rows(factor(), rows, scratch), columns, block);
            return block;
        }
    }
}
