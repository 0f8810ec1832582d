package org.randnla.sketch;

import java.lang.foreign.Arena;
import java.util.function.ObjIntConsumer;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.random.SeededMap;

/** The Gaussian embedding (§8.3). Its adjoint Ω = S* is generated a slab of rows at a time, and never held whole. */
final class GaussianEmbedding extends SeededMap implements Embedding {
    private static final int SLAB_ENTRIES = 1 << 21;

    /** Thinner slabs would leave {@code gemm} bound by memory. */
    private static final int MIN_SLAB_ROWS = 256;

    GaussianEmbedding(ElementType type, int rows, int columns, long seed) {
        super("Gaussian embedding", type, rows, columns, seed);
    }

    @Override
    public void apply(Matrix x, Matrix y) {
        LinearOperator.checkProduct(this, x, y);
        y.clear();
        forEachSlab((omega, first) -> Blas.gemm(1, omega.adjoint(), x.rowBlock(first, omega.rows()), 1, y));
    }

    @Override
    public void applyAdjoint(Matrix x, Matrix y) {
        LinearOperator.checkProduct(adjoint(), x, y);
        forEachSlab((omega, first) -> omega.apply(x, y.rowBlock(first, omega.rows())));
    }

    @Override
    public Matrix toDense(Arena arena) {
        Matrix omega = Matrix.zeros(type(), columns(), rows(), arena);
        fill(0, omega);
        return omega.adjoint();
    }

    private void forEachSlab(ObjIntConsumer<Matrix> action) {
        int height = Math.min(columns(), Math.max(MIN_SLAB_ROWS, SLAB_ENTRIES / rows()));
        try (Scratch scratch = Scratch.open()) {
            Matrix buffer = Matrix.zeros(type(), height, rows(), scratch);
            for (long first = 0; first < columns(); first += height) {
                Checks.notInterrupted();
                Matrix omega = buffer.rowBlock(0, (int) Math.min(height, columns() - first));
                fill(first, omega);
                action.accept(omega, (int) first);
            }
        }
    }

    private void fill(long firstRow, Matrix omega) {
        stream.fillGaussian(1 / Math.sqrt(rows()), firstRow, omega);
    }
}
