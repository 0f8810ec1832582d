package org.randnla.internal.simd;

import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import org.randnla.internal.Parallel;
import org.randnla.internal.Scratch;

/** A*(b − Ax) for a real dense matrix and one vector, with {@link CompensatedSums}, a slab of rows at a time. */
public final class PreciseGradient {
    private static final int SLAB_ROWS = 512;

    private PreciseGradient() {}

    /** Overwrites the column g. */
    public static void run(StridedStorage matrix, StridedStorage x, StridedStorage b, StridedStorage g) {
        StridedStorage a = matrix.unconfined();
        StridedStorage unknowns = x.unconfined();
        StridedStorage rightHandSide = b.unconfined();
        int n = (int) a.columns();
        int tasks = FusedResidual.tasks(a);
        long rowsPerTask = Math.ceilDiv(a.rows(), tasks);
        CompensatedSums[] partialSums = new CompensatedSums[tasks];
        try (Scratch scratch = Scratch.open()) {
            Arrays.setAll(partialSums, _ -> CompensatedSums.zeros(n, scratch));
            int workers = Parallel.workers(tasks, 4 * a.rows() * n);
            MemorySegment[] copies = scratch.perWorker(
                    workers, hasContiguousDoubles(a) ? 0 : Math.min(a.rows(), SLAB_ROWS) * n, Double.BYTES);
            Parallel.run(workers, tasks, (worker, task) -> {
                long first = Math.min(a.rows(), task * rowsPerTask);
                long rows = Math.min(rowsPerTask, a.rows() - first);
                addRows(
                        a.block(first, 0, rows, n),
                        unknowns,
                        rightHandSide.below(first),
                        new Scalars(copies[worker], false, 1),
                        partialSums[task]);
            });
            for (int j = 0; j < n; j++) {
                for (int task = 1; task < tasks; task++) {
                    partialSums[0].add(j, partialSums[task], j);
                }
                g.scalars().set(g.at(j, 0), partialSums[0].get(j));
            }
        }
    }

    private static boolean hasContiguousDoubles(StridedStorage a) {
        return a.rowStep() == 1 && !a.scalars().single();
    }

    private static void addRows(StridedStorage a, StridedStorage x, StridedStorage b, Scalars copy, CompensatedSums g) {
        int height = Math.clamp(a.rows(), 1, SLAB_ROWS);
        try (Scratch scratch = Scratch.open()) {
            CompensatedSums residual = CompensatedSums.zeros(height, scratch);
            CompensatedSums lanes = CompensatedSums.zeros(Kernels.MAX_LANES, scratch);
            for (long row = 0; row < a.rows(); row += height) {
                int count = (int) Math.min(height, a.rows() - row);
                StridedStorage slab = a.block(row, 0, count, a.columns());
                if (!hasContiguousDoubles(a)) {
                    Entrywise.combine(1, slab, 0, StridedStorage.of(copy, count, a.columns(), count, true, false));
                    slab = StridedStorage.of(copy, count, a.columns(), count, true, false);
                }
                Scalars rounded = new Scalars(residual.high(), false, 1);
                residual.clear();
                Entrywise.combine(1, b.block(row, 0, count, 1), 0, StridedStorage.column(rounded, count));
                for (int j = 0; j < a.columns(); j++) {
                    KernelChoice.BEST.addPrecisely(
                            slab.block(0, j, count, 1), -x.scalars().get(x.at(j, 0)), residual);
                }
                // Rounding the residual is as harmless as rounding b.
                KernelChoice.BEST.combine(1, new Scalars(residual.low(), false, 1), 0, 1, rounded, 0, count);
                for (int j = 0; j < a.columns(); j++) {
                    KernelChoice.BEST.dotPrecisely(slab.block(0, j, count, 1), residual.high(), lanes, g, j);
                }
            }
        }
    }
}
