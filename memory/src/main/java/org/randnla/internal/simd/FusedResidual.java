package org.randnla.internal.simd;

import java.lang.foreign.MemorySegment;
import org.randnla.internal.Confinement;
import org.randnla.internal.Parallel;
import org.randnla.internal.Scratch;

/**
 * For a float64 matrix and one vector, r = b − Ax and g = A*r in one pass over A: each slab of rows is used a second
 * time while it is in the cache. Two calls of {@code gemv} on each slab gain nothing over two passes. The sums do not
 * depend on the number of threads.
 */
public final class FusedResidual {
    /** In a column-major slab each column is then a page long, which the prefetchers need, and the slab stays in L3. */
    private static final int SLAB_ROWS = 512;

    /** Up to this length, rows are too short to repay a call for each group of them. */
    private static final int SHORT_ROW = 512;

    private static final int TASK_ENTRIES = 1 << 16;

    private FusedResidual() {}

    /** The tasks among which the rows of a gradient are divided. They depend on the shape alone. */
    static int tasks(StridedStorage a) {
        return Math.clamp(
                Math.min(a.rows() / SLAB_ROWS, a.rows() * a.columns() / TASK_ENTRIES), 1, Parallel.MAX_THREADS);
    }

    /** Overwrites b with r. The three vectors are contiguous. */
    public static void run(StridedStorage matrix, MemorySegment x, MemorySegment b, MemorySegment g) {
        StridedStorage a = matrix.unconfined();
        MemorySegment r = Confinement.unconfined(b);
        int n = (int) a.columns();
        int height = a.rowStep() == 1 ? SLAB_ROWS : Kernels.COLUMN_GROUP;
        int tasks = tasks(a);
        long rowsPerTask = Math.ceilDiv(a.rows(), (long) tasks * height) * height;
        try (Scratch scratch = Scratch.open()) {
            Scalars minusX = doubles(scratch.allocateUnconfined(n, Double.BYTES));
            KernelChoice.BEST.combine(-1, doubles(x), 0, 0, minusX, 0, n);
            MemorySegment[] partialSums = scratch.perWorker(tasks, n, Double.BYTES);
            Parallel.run(Parallel.workers(tasks, a.rows() * n), tasks, (_, task) -> {
                long end = Math.min(a.rows(), (task + 1) * rowsPerTask);
                long first = Math.min(end, task * rowsPerTask);
                if (a.rowStep() != 1 && n > 0 && n <= SHORT_ROW && BlockProduct.AVAILABLE) {
                    first += VectorResidual.addLeadingRows(
                            a.block(first, 0, end - first, n),
                            minusX,
                            doubles(r).from(first),
                            doubles(partialSums[task]));
                }
                for (long row = first; row < end; row += height) {
                    StridedStorage slab = a.block(row, 0, Math.min(height, end - row), n);
                    MemorySegment residual = r.asSlice(row * Double.BYTES);
                    addProduct(slab, minusX.data(), residual, false);
                    addProduct(slab.transpose(), residual, partialSums[task], true);
                }
            });
            for (int task = 0; task < tasks; task++) {
                KernelChoice.BEST.combine(1, doubles(partialSums[task]), 0, task == 0 ? 0 : 1, doubles(g), 0, n);
            }
        }
    }

    /** Adds Ax to y. The second use of a slab goes backward, to start on the entries that are still in L2. */
    private static void addProduct(StridedStorage a, MemorySegment x, MemorySegment y, boolean backward) {
        boolean byColumns = a.rowStep() == 1;
        StridedStorage columnwise = byColumns ? a : a.transpose();
        int groups = (int) Math.ceilDiv(columnwise.columns(), Kernels.COLUMN_GROUP);
        for (int group = 0; group < groups; group++) {
            int first = (backward ? groups - 1 - group : group) * Kernels.COLUMN_GROUP;
            StridedStorage columns = columnwise.block(
                    0, first, columnwise.rows(), Math.min(Kernels.COLUMN_GROUP, columnwise.columns() - first));
            if (byColumns) {
                KernelChoice.BEST.addColumns(columns, x, first, y);
            } else {
                KernelChoice.BEST.dotColumns(columns, x, y, first);
            }
        }
    }

    private static Scalars doubles(MemorySegment segment) {
        return new Scalars(segment, false, 1);
    }
}
