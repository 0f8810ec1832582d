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

/**
 * A matrix less an offset in each column, subtracted entry by entry. That is exact where the offset is close to the
 * entries, and it must come before any product if it is far larger than what it leaves.
 *
 * <p>A dense matrix is shifted a slab at a time. A sparse one is copied; an offset is worth it only in a column that is
 * all but full, so the copy is as sparse.
 */
public final class OffsetColumns {
    private static final int SLAB_ENTRIES = 1 << 19;
    private static final int LEAST_SLAB_ROWS = 128;

    private final StoredMatrix a;

    /** The 1×n offsets that are still to be subtracted. */
    private final @Nullable Matrix pending;

    /** With a 1×n row of offsets, or none. */
    OffsetColumns(StoredMatrix a, @Nullable Matrix offsets, Arena arena) {
        this.a = offsets != null && a instanceof SparseMatrix sparse ? shifted(sparse, offsets, arena) : a;
        this.pending = a instanceof Matrix ? offsets : null;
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
        return pending == null
                ? a
                : LinearOperator.of(
                        a.type(),
                        a.rows(),
                        a.columns(),
                        (x, y) -> forEachSlab((slab, first) -> slab.apply(x, y.rowBlock(first, slab.rows()))),
                        (x, y) -> forEachSlab(
                                (slab, first) -> Blas.gemm(1, slab.adjoint(), x.rowBlock(first, slab.rows()), 1, y)));
    }

    /** The entries themselves, for which a dense matrix may be copied. */
    StoredMatrix whole(Arena arena) {
        if (pending == null) {
            return a;
        }
        Matrix copy = a.toDense(arena);
        Blas.gemm(-1, Dense.ones(a.type(), a.rows(), arena), pending, 1, copy);
        return copy;
    }

    /** Adds the sums of the columns, less any offsets, to a row in double precision, and returns their norms. */
    public static double[] measure(StoredMatrix a, @Nullable Matrix offsets, Matrix sums) {
        try (Scratch scratch = Scratch.open()) {
            return new OffsetColumns(a, offsets, scratch).measure(sums);
        }
    }

    private double[] measure(Matrix sums) {
        if (a instanceof SparseMatrix sparse) {
            sparse.forEach((_, j, real, imaginary) ->
                    sums.set(0, j, sums.getReal(0, j) + real, sums.getImaginary(0, j) + imaginary));
            return Columns.norms(a);
        }
        double[] norms = new double[a.columns()];
        ObjIntConsumer<Matrix> add = (slab, _) -> {
            try (Scratch scratch = Scratch.open()) {
                Matrix precise = slab.type().isSingle() ? slab.convert(sums.type(), scratch) : slab;
                Blas.gemm(1, precise.transpose(), Dense.ones(sums.type(), slab.rows(), scratch), 1, sums.transpose());
                double[] more = Columns.norms(precise);
                Arrays.setAll(norms, j -> Math.hypot(norms[j], more[j]));
            }
        };
        if (pending == null && !a.type().isSingle()) {
            add.accept((Matrix) a, 0);
        } else {
            forEachSlab(add);
        }
        return norms;
    }

    private void forEachSlab(ObjIntConsumer<Matrix> action) {
        Matrix dense = (Matrix) a;
        int height = Math.clamp(a.rows(), 1, Math.max(LEAST_SLAB_ROWS, SLAB_ENTRIES / Math.max(1, a.columns())));
        try (Scratch scratch = Scratch.open()) {
            Matrix buffer = Matrix.zeros(a.type(), height, a.columns(), dense.order(), scratch);
            Matrix ones = Dense.ones(a.type(), height, scratch);
            for (long first = 0; first < a.rows(); first += height) {
                Checks.notInterrupted();
                Matrix slab = buffer.rowBlock(0, (int) Math.min(height, a.rows() - first));
                slab.copyFrom(dense.rowBlock((int) first, slab.rows()));
                if (pending != null) {
                    Blas.gemm(-1, ones.rowBlock(0, slab.rows()), pending, 1, slab);
                }
                action.accept(slab, (int) first);
            }
        }
    }
}
