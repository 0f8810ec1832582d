package org.randnla.kernel;

import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.randnla.Blas;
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

/** K ≈ FF*, grown by blocks of pivots, with the diagonal of what is left. It evaluates only the pivots' columns of K. */
final class PartialCholesky {
    /** A residual within so many roundings of its diagonal entry is zero. Entries themselves are good to a few hundred. */
    private static final double NOISE = 1024;

    private static final double NOISE_IN_SINGLE = 64;
    private static final int CHECKED_COLUMNS = 32;

    final Points points;
    private final double[] diagonal;
    private final double[] residual;
    private final double noise;

    /** A residual further below zero than this is not due to rounding. */
    private final double slack;

    private final double meanDiagonal;
    private final Arena arena;
    private Matrix f;
    private int[] pivots = new int[0];

    /** With room for {@code capacity} columns at first. */
    PartialCholesky(Points points, int capacity, Arena arena) {
        this.points = points;
        this.arena = arena;
        diagonal = points.diagonal();
        residual = diagonal.clone();
        double epsilon = points.type().epsilon();
        noise = epsilon * (points.type().isSingle() ? NOISE_IN_SINGLE : NOISE);
        slack = Math.cbrt(epsilon) * Math.max(0, Arrays.stream(diagonal).max().orElse(0));
        settle();
        meanDiagonal = meanResidual();
        f = Matrix.zeros(points.type(), points.size(), capacity, arena);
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

    /** The share of a point's diagonal entry that this much is, or 0 if it is noise. */
    double share(int point, double left) {
        return diagonal[point] > 0 && left > noise * diagonal[point] ? left / diagonal[point] : 0;
    }

    Candidates candidates(int[] proposals) {
        try (Scratch scratch = Scratch.open()) {
            Points chosen = points.select(proposals, scratch);
            Matrix h = Tiling.block(chosen, chosen, scratch);
            Operators.checkHermitian(h, h.frobeniusNorm());
            subtractExplained(Selection.rows(factor(), proposals, scratch), proposals, h);
            return new Candidates(h);
        }
    }

    /** Takes new pivots, whose residual block is R*R, but only as many as the tolerance needs. */
    void extend(int[] chosen, Matrix r, RankTarget target) {
        if (rank() + chosen.length > f.columns()) {
            int maxRank = target.largestRank(f.rows(), f.rows());
            f = Dense.enlarged(
                    factor(), f.rows(), Math.clamp(2L * f.columns(), rank() + chosen.length, maxRank), arena);
        }
        Matrix g = f.columnBlock(rank(), chosen.length);
        residualInto(chosen, g);
        try (Scratch scratch = Scratch.open()) {
            new InvertedTriangle(r, scratch).divide(g);
        }
        int kept = target instanceof RankTarget.Tolerance wanted ? needed(g, wanted.tolerance()) : chosen.length;
        ColumnChunks.mapInParallel(g.columnBlock(0, kept), (values, count, row, _) -> {
            for (int i = 0; i < count; i++) {
                residual[row + i] -= values[i] * values[i];
            }
        });
        pivots = IntStream.concat(Arrays.stream(pivots), Arrays.stream(chosen, 0, kept))
                .toArray();
        Arrays.stream(chosen, 0, kept).forEach(this::drop);
        settle();
    }

    private void residualInto(int[] columns, Matrix g) {
        try (Scratch scratch = Scratch.open()) {
            Tiling.fill(points, points.select(columns, scratch), g);
            subtractExplained(factor(), columns, g);
        }
    }

    /** Takes FF* from a block of K, given F's rows for the block's rows. */
    private void subtractExplained(Matrix rowsOfF, int[] columns, Matrix block) {
        try (Scratch scratch = Scratch.open()) {
            Blas.gemm(-1, rowsOfF, Selection.rows(factor(), columns, scratch).adjoint(), 1, block);
        }
    }

    private int needed(Matrix g, double tolerance) {
        double[] norms = Columns.norms(g);
        double left = meanResidual();
        int kept = 0;
        while (kept < norms.length && left > tolerance * meanDiagonal) {
            left -= norms[kept] / g.rows() * norms[kept];
            kept++;
        }
        return kept;
    }

    /** Counts a point as explained. */
    void drop(int point) {
        residual[point] = 0;
    }

    private void settle() {
        for (int i = 0; i < residual.length; i++) {
            if (!(residual[i] >= -slack)) {
                throw indefinite();
            }
            residual[i] = share(i, residual[i]) > 0 ? residual[i] : 0;
        }
    }

    /** A semidefinite residual with a zero diagonal is zero. This looks at some of its columns. */
    void checkNothingIsLeft(RandomStream stream) {
        int count = Math.min(CHECKED_COLUMNS, points.size());
        try (Scratch scratch = Scratch.open()) {
            Matrix g = Matrix.zeros(points.type(), points.size(), count, scratch);
            residualInto(Arrays.copyOf(stream.cursor().shuffle(Selection.range(0, points.size()), count), count), g);
            if (g.frobeniusNorm() > slack * Math.sqrt((double) g.storedEntries())) {
                throw indefinite();
            }
        }
    }

    private NotPositiveDefiniteException indefinite() {
        return new NotPositiveDefiniteException(
                "the kernel matrix is indefinite, as its residual after " + rank() + " pivots shows");
    }

    /** The pivots and their factor, which need no other memory. */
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
            Matrix block = Tiling.block(points.select(rows, scratch), points.select(columns, scratch), target);
            subtractExplained(Selection.rows(factor(), rows, scratch), columns, block);
            return block;
        }
    }
}
