package org.randnla.support.operator;

import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.function.ObjIntConsumer;
import org.jspecify.annotations.Nullable;
import org.randnla.Blas;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.SparseBuilder;
import org.randnla.SparseMatrix;
import org.randnla.StoredMatrix;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.ShiftedMatrix;

/**
 * A matrix less an offset in each column, subtracted entry by entry. The subtraction is exact where the offset is close to
 * the entries, and it must precede any product if the offset is far larger than the differences.
 *
 * <p>A dense matrix is shifted one panel of rows at a time. A sparse one is copied; only a column that is nearly full needs
 * an offset, so the copy has little fill.
 */
public final class OffsetColumns {
    private static final int PANEL_ENTRIES = 1 << 19;
    private static final int MIN_PANEL_ROWS = 128;

    private final StoredMatrix a;

    /** The 1×n offsets that are still to be subtracted. */
    private final @Nullable Matrix pendingOffsets;

    /** With a 1×n row of offsets, or none. */
    OffsetColumns(StoredMatrix a, @Nullable Matrix offsets, Arena arena) {
        this.a = offsets != null && a instanceof SparseMatrix sparse ? shifted(sparse, offsets, arena) : a;
        this.pendingOffsets = a instanceof Matrix ? offsets : null;
    }

    private static SparseMatrix shifted(SparseMatrix a, Matrix offsets, Arena arena) {
        try (SparseBuilder builder = SparseMatrix.builder(a.type(), a.rows(), a.columns())) {
            a.forEach(builder::add);
            for (int j = 0; j < a.columns(); j++) {
                for (int i = 0; i < a.rows() && Dense.magnitude(offsets, 0, j) != 0; i++) {
                    builder.add(i, j, -offsets.getReal(0, j), -offsets.getImaginary(0, j));
                }
            }
            return builder.build(arena);
        }
    }

    LinearOperator operator() {
        return pendingOffsets == null ? a : ShiftedMatrix.of((Matrix) a, pendingOffsets);
    }

    /** The entries themselves, for which a dense matrix may be copied. */
    StoredMatrix entries(Arena arena) {
        if (pendingOffsets == null) {
            return a;
        }
        Matrix copy = a.toDense(arena);
        Blas.gemm(-1, Dense.ones(a.type(), a.rows(), arena), pendingOffsets, 1, copy);
        return copy;
    }

    /** Adds the sums of the columns, less any offsets, to a row in double precision, and returns their norms. */
    public static double[] sumsAndNorms(StoredMatrix a, @Nullable Matrix offsets, Matrix sums) {
        try (Scratch scratch = Scratch.open()) {
            return new OffsetColumns(a, offsets, scratch).sumsAndNorms(sums);
        }
    }

    /** The largest magnitude in each column, less its offset. */
    public static double[] largestEntries(StoredMatrix a, Matrix offsets) {
        double[] largest = new double[a.columns()];
        try (Scratch scratch = Scratch.open()) {
            OffsetColumns columns = new OffsetColumns(a, offsets, scratch);
            if (columns.a instanceof SparseMatrix sparse) {
                sparse.forEach(
                        (_, j, real, imaginary) -> largest[j] = Math.max(largest[j], Math.hypot(real, imaginary)));
            } else {
                columns.forEachPanel((panel, _) -> {
                    for (int j = 0; j < largest.length; j++) {
                        for (int i = 0; i < panel.rows(); i++) {
                            largest[j] = Math.max(largest[j], Dense.magnitude(panel, i, j));
                        }
                    }
                });
            }
        }
        return largest;
    }

    private double[] sumsAndNorms(Matrix sums) {
        if (a instanceof SparseMatrix sparse) {
            sparse.forEach((_, j, real, imaginary) ->
                    sums.set(0, j, sums.getReal(0, j) + real, sums.getImaginary(0, j) + imaginary));
            return Columns.norms(a);
        }
        double[] norms = new double[a.columns()];
        ObjIntConsumer<Matrix> add = (panel, _) -> {
            try (Scratch scratch = Scratch.open()) {
                Matrix inDouble = panel.type().isSingle() ? panel.convert(sums.type(), scratch) : panel;
                Blas.gemm(1, inDouble.transpose(), Dense.ones(sums.type(), panel.rows(), scratch), 1, sums.transpose());
                double[] panelNorms = Columns.norms(inDouble);
                Arrays.setAll(norms, j -> Math.hypot(norms[j], panelNorms[j]));
            }
        };
        if (pendingOffsets == null && !a.type().isSingle()) {
            add.accept((Matrix) a, 0);
        } else {
            forEachPanel(add);
        }
        return norms;
    }

    private void forEachPanel(ObjIntConsumer<Matrix> action) {
        Matrix dense = (Matrix) a;
        int height = Math.clamp(a.rows(), 1, Math.max(MIN_PANEL_ROWS, PANEL_ENTRIES / Math.max(1, a.columns())));
        try (Scratch scratch = Scratch.open()) {
            Matrix buffer = Matrix.zeros(a.type(), height, a.columns(), dense.order(), scratch);
            Matrix ones = Dense.ones(a.type(), height, scratch);
            for (long first = 0; first < a.rows(); first += height) {
                Checks.notInterrupted();
                Matrix panel = buffer.rowBlock(0, (int) Math.min(height, a.rows() - first));
                panel.copyFrom(dense.rowBlock((int) first, panel.rows()));
                if (pendingOffsets != null) {
                    Blas.gemm(-1, ones.rowBlock(0, panel.rows()), pendingOffsets, 1, panel);
                }
                action.accept(panel, (int) first);
            }
        }
    }
}
