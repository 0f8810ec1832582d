package org.randnla.support.operator;

import java.lang.foreign.Arena;
import org.jspecify.annotations.Nullable;
import org.randnla.Blas;
import org.randnla.Matrix;
import org.randnla.internal.Parallel;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.GramSums;
import org.randnla.support.RunContext;

/** {@link GramSums} for an algorithm: in blocks of rows, between which it reports progress and can be interrupted. */
public final class GramPasses {
    /** A few tenths of a second. */
    private static final double FLOPS_PER_THREAD = 1e10;

    /** Within this factor of 1, a sum of squares has neither overflowed nor lost digits to underflow. */
    private static final double SAFE_RANGE = 1e250;

    private GramPasses() {}

    /** With the arguments of {@link GramSums#of}. */
    public static GramSums sum(Matrix a, @Nullable Matrix shift, @Nullable Matrix b, RunContext context, Arena arena) {
        double flopsPerRow = a.columns() * (a.columns() + 24.0);
        int height = (int) Math.min(a.rows(), Math.max(4096, Parallel.available() * FLOPS_PER_THREAD / flopsPerRow));
        GramSums total = ofRows(a, shift, b, 0, height, arena);
        for (long first = height; first < a.rows(); first += height) {
            context.advance((double) first / a.rows());
            try (Scratch scratch = Scratch.open()) {
                GramSums more = ofRows(a, shift, b, (int) first, (int) Math.min(height, a.rows() - first), scratch);
                Blas.add(1, more.gram(), 1, total.gram());
                Blas.add(1, more.columnSums(), 1, total.columnSums());
                Blas.add(1, more.products(), 1, total.products());
            }
        }
        return total;
    }

    private static GramSums ofRows(
            Matrix a, @Nullable Matrix shift, @Nullable Matrix b, int first, int count, Arena arena) {
        return GramSums.of(a.rowBlock(first, count), shift, b == null ? null : b.rowBlock(first, count), arena);
    }

    /** Whether an entry on the diagonal can be trusted. That is false for NaN, and for 0, which may be an underflow. */
    public static boolean isInRange(double sumOfSquares) {
        return sumOfSquares > 1 / SAFE_RANGE && sumOfSquares < SAFE_RANGE;
    }
}
