package org.randnla.internal.simd;

import static java.lang.foreign.ValueLayout.JAVA_INT_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_LONG_UNALIGNED;

import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import org.randnla.internal.Parallel;
import org.randnla.internal.Scratch;

/** The product of a real sparse matrix with one vector, which a tile would pad to eight. It rounds as tiles do. */
final class SparseVectorProduct {
    private static final int ROWS_PER_TASK = 1024;
    private static final int TERMS = 1024;

    /** The arrays of one worker. */
    private static final class Workspace {
        final long[] starts;
        final double[] sums;
        final double[] terms;

        Workspace(int rows, int entries) {
            starts = new long[rows + 1];
            sums = new double[rows];
            terms = new double[entries];
        }
    }

    private SparseVectorProduct() {}

    static void multiply(CompressedStorage a, boolean byRows, StridedStorage input, StridedStorage output) {
        StridedStorage x = input.unconfined();
        StridedStorage y = output.unconfined();
        if (byRows) {
            int tasks = Math.ceilDiv(a.majorSize(), ROWS_PER_TASK);
            Workspace[] workspaces = new Workspace[Parallel.workers(tasks, a.entries())];
            Arrays.setAll(
                    workspaces,
                    _ -> new Workspace(Math.min(ROWS_PER_TASK, a.majorSize()), (int) Math.min(TERMS, a.entries())));
            Parallel.run(workspaces.length, tasks, (worker, task) -> {
                int first = task * ROWS_PER_TASK;
                gather(a, first, Math.min(ROWS_PER_TASK, a.majorSize() - first), x, y, workspaces[worker]);
            });
            return;
        }
        try (Scratch scratch = Scratch.open()) {
            MemorySegment sums = scratch.allocateUnconfined(y.rows(), Double.BYTES);
            for (int column = 0; column < a.majorSize(); column++) {
                long start = a.start(column);
                addColumn(
                        a,
                        start,
                        (int) (a.start(column + 1L) - start),
                        x.scalars().get(x.at(column, 0)),
                        sums);
            }
            Entrywise.combine(1, StridedStorage.column(new Scalars(sums, false, 1), y.rows()), 0, y);
        }
    }

    /** Segments are slow in short loops, so one flat loop forms the terms, and the rows are summed in arrays. */
    private static void gather(
            CompressedStorage a, int first, int count, StridedStorage x, StridedStorage y, Workspace workspace) {
        long[] starts = workspace.starts;
        MemorySegment.copy(a.pointers(), JAVA_LONG_UNALIGNED, (long) first * Long.BYTES, starts, 0, count + 1);
        double[] sums = workspace.sums;
        double[] terms = workspace.terms;
        Arrays.fill(sums, 0);
        int row = 0;
        for (long offset = starts[0]; offset < starts[count]; offset += TERMS) {
            int length = (int) Math.min(TERMS, starts[count] - offset);
            formTerms(
                    a.indices().asSlice(offset * Integer.BYTES),
                    a.values().from(offset),
                    x.scalars().from(x.origin()),
                    x.rowStep(),
                    terms,
                    length);
            row = sumRows(terms, length, offset, starts, row, sums);
        }
        store(sums, count, y.scalars().from(y.at(first, 0)), y.rowStep());
    }

    private static void formTerms(
            MemorySegment indices, Scalars values, Scalars x, long step, double[] terms, int length) {
        for (int e = 0; e < length; e++) {
            terms[e] = values.get(e) * x.get(indices.getAtIndex(JAVA_INT_UNALIGNED, e) * step);
        }
    }

    /** Returns the row that the next terms belong to. */
    private static int sumRows(double[] terms, int length, long offset, long[] starts, int firstRow, double[] sums) {
        int e = 0;
        for (int row = firstRow; ; row++) {
            double sum = sums[row];
            for (int end = (int) Math.min(length, starts[row + 1] - offset); e < end; e++) {
                sum += terms[e];
            }
            sums[row] = sum;
            if (e == length) {
                return row;
            }
        }
    }

    private static void store(double[] sums, int count, Scalars y, long step) {
        for (int i = 0; i < count; i++) {
            y.set(i * step, sums[i]);
        }
    }

    private static void addColumn(CompressedStorage a, long start, int length, double factor, MemorySegment sums) {
        for (int e = 0; e < length; e++) {
            ScalarKernels.add(sums, a.index(start + e), factor * a.values().get(start + e));
        }
    }
}
