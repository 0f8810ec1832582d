package org.randnla.solve;

import java.util.function.DoubleUnaryOperator;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.SparseMatrix;

/** Chooses whether to sketch a tall matrix, and to how many rows. Times are in nanoseconds on two cores. */
final class SketchSize {
    /** Up to this many entries LAPACK works in the cache, and takes milliseconds. */
    private static final long SMALL = 500_000;

    /** Below these ratios of rows to columns, a sketch that is much smaller than the matrix is a poor one. */
    private static final int DENSE_TALL = 16;

    private static final int SPARSE_TALL = 4;

    /** With fewer rows the distortion varies too much from draw to draw. */
    private static final int MIN_ROWS = 256;

    /** Past this, sketching slows down, as its sums leave the L2 cache. */
    private static final int CACHED_ROWS = 12_288;

    private static final double PER_FLOP = 0.011;
    private static final double PER_DENSE_ENTRY = 0.25;
    private static final double PER_SPARSE_ENTRY = 3;

    /** A typical solve reduces the error by e to this power. */
    private static final double REDUCTION = 28;

    private SketchSize() {}

    static boolean isWorthSketching(LinearOperator t) {
        return (long) t.rows() * t.columns() > SMALL
                && t.rows() / (t instanceof Matrix ? DENSE_TALL : SPARSE_TALL) >= t.columns();
    }

    /**
     * More rows cost more to factor, and save iterations, each of which gains √(d/n) and is bound by memory. The
     * minimum is flat: at 100,000×1,000, sketches of 8n to 16n rows take the same time in all. An operator counts as
     * dense.
     */
    static int rows(LinearOperator t) {
        double n = Math.max(1, t.columns());
        double pass = n * n
                + (t instanceof SparseMatrix sparse
                        ? PER_SPARSE_ENTRY * ((double) sparse.storedEntries() + t.rows())
                        : PER_DENSE_ENTRY * t.rows() * n);
        double maxRows = Math.min(t.rows() / 4.0, Math.max(CACHED_ROWS, 12 * n));
        DoubleUnaryOperator time = d -> PER_FLOP * 2 * d * n * n + pass * 2 * REDUCTION / Math.log(d / n);
        double best = Math.max(MIN_ROWS, 2 * n);
        while (1.1 * best <= maxRows && time.applyAsDouble(1.1 * best) < time.applyAsDouble(best)) {
            best *= 1.1;
        }
        return (int) best;
    }
}
