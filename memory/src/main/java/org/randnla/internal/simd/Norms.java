package org.randnla.internal.simd;

import java.util.Arrays;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import org.randnla.internal.Parallel;

/** Norms that are summed in float64 and neither overflow nor underflow on the way. */
public final class Norms {
    /** Above this, squares that underflowed cannot have mattered. */
    private static final double SAFE_SUM = 1e-270;

    /** The columns of a row-major matrix that one task sums, and the rows. */
    private static final int STRIP_COLUMNS = 512;

    private static final int STRIP_ROWS = 4096;

    private Norms() {}

    /** The Euclidean norm of an array. */
    public static double of(double[] values) {
        return of(values, 0, values.length);
    }

    /** The Euclidean norm of the values from {@code first} to before {@code end}. */
    public static double of(double[] values, int first, int end) {
        double norm = 0;
        for (int j = first; j < end; j++) {
            norm = Math.hypot(norm, values[j]);
        }
        return norm;
    }

    /** The Frobenius norm, which is NaN or infinite if an entry is. */
    public static double frobenius(StridedStorage a) {
        StridedStorage columnwise = (a.prefersColumnOrder() ? a : a.transpose()).unconfined();
        double sum = overBlocks(columnwise, block -> sumOfSquares(block, 1)).sum();
        if (isSafe(sum)) {
            return Math.sqrt(sum);
        }
        double largest = overBlocks(columnwise, Norms::largestScalar).max().orElse(0);
        if (largest == 0 || !Double.isFinite(largest)) {
            return largest;
        }
        double scale = Math.scalb(1.0, -Math.getExponent(largest));
        return Math.sqrt(overBlocks(columnwise, block -> sumOfSquares(block, scale))
                        .sum())
                / scale;
    }

    /** The norm of each column. */
    public static double[] ofColumns(StridedStorage matrix) {
        StridedStorage a = matrix.unconfined();
        int n = (int) a.columns();
        boolean contiguousColumns = a.rowStep() == a.scalars().parts();
        double[] norms = contiguousColumns ? new double[n] : squaresByRows(a);
        Parallel.run(
                Parallel.workers(n, contiguousColumns ? a.rows() * n : n),
                n,
                (_, j) -> norms[j] = isSafe(norms[j]) ? Math.sqrt(norms[j]) : frobenius(a.block(0, j, a.rows(), 1)));
        return norms;
    }

    /** The sum of squares of each column of a row-major matrix. It does not depend on the number of threads. */
    private static double[] squaresByRows(StridedStorage a) {
        int n = (int) a.columns();
        int strips = Math.ceilDiv(n, STRIP_COLUMNS);
        int slabs = Math.clamp(a.rows() / STRIP_ROWS, 1, Math.max(1, Parallel.MAX_THREADS / Math.max(1, strips)));
        double[][] sums = new double[slabs][n];
        Parallel.run(Parallel.workers(slabs * strips, a.rows() * n), slabs * strips, (_, task) -> {
            int slab = task / strips;
            int first = task % strips * STRIP_COLUMNS;
            for (long i = a.rows() * slab / slabs, end = a.rows() * (slab + 1) / slabs; i < end; i++) {
                addSquares(a.scalars(), a.at(i, first), Math.min(STRIP_COLUMNS, n - first), sums[slab], first);
            }
        });
        for (int slab = 1; slab < slabs; slab++) {
            for (int j = 0; j < n; j++) {
                sums[0][j] += sums[slab][j];
            }
        }
        return sums[0];
    }

    private static void addSquares(Scalars row, long from, int count, double[] sums, int first) {
        if (row.complex()) {
            for (int i = 0; i < 2 * count; i++) {
                double scalar = row.get(from + i);
                sums[first + (i >> 1)] += scalar * scalar;
            }
        } else {
            for (int i = 0; i < count; i++) {
                double scalar = row.get(from + i);
                sums[first + i] += scalar * scalar;
            }
        }
    }

    /** The real part of x*y for two contiguous columns that are conjugated alike. It is not safe from overflow. */
    public static double realDot(StridedStorage x, StridedStorage y) {
        StridedStorage left = x.unconfined();
        StridedStorage right = y.unconfined();
        int parts = x.scalars().parts();
        return overBlocks(
                        left,
                        block -> KernelChoice.BEST.dot(
                                left.scalars(),
                                block.origin(),
                                right.scalars(),
                                right.origin() + block.origin() - left.origin(),
                                (int) block.rows() * parts))
                .sum();
    }

    private static boolean isSafe(double sumOfSquares) {
        return sumOfSquares > SAFE_SUM && sumOfSquares < Double.POSITIVE_INFINITY;
    }

    private static DoubleStream overBlocks(StridedStorage a, ToDoubleFunction<StridedStorage> measure) {
        BlockPartition blocks = new BlockPartition(a.rows(), a.columns(), 1);
        double[] results = new double[blocks.count()];
        blocks.forEach(
                1,
                (index, row, column, rows, columns) ->
                        results[index] = measure.applyAsDouble(a.block(row, column, rows, columns)));
        return Arrays.stream(results);
    }

    private static double sumOfSquares(StridedStorage block, double scale) {
        if (block.columns() > 1 && block.isGapless()) {
            return sumOfSquares(block.asOneColumn(), scale);
        }
        int length = (int) block.rows() * block.scalars().parts();
        double sum = 0;
        for (int j = 0; j < block.columns(); j++) {
            sum += KernelChoice.BEST.sumOfSquares(block.scalars(), block.at(0, j), length, scale);
        }
        return sum;
    }

    private static double largestScalar(StridedStorage block) {
        int length = (int) block.rows() * block.scalars().parts();
        double largest = 0;
        for (int j = 0; j < block.columns(); j++) {
            long first = block.at(0, j);
            for (int i = 0; i < length; i++) {
                largest = Math.max(largest, Math.abs(block.scalars().get(first + i)));
            }
        }
        return largest;
    }
}
