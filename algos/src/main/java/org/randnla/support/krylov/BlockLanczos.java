package org.randnla.support.krylov;

import java.lang.foreign.Arena;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.Finite;
import org.randnla.support.RunContext;
import org.randnla.support.basis.Orthonormalizer;

/** The recurrence of Hermitian block Lanczos with full reorthogonalization and thick restarts (§6.3, §6.5). */
public final class BlockLanczos {
    private final int block;
    private final Orthonormalizer orthonormalizer;

    /** A·Q[:, :size] = Q[:, :size + block]·H, throughout. */
    private final Matrix q;

    private final Matrix h;
    private int size;

    /** Allocates {@code capacity} basis vectors of length {@code order}, which is at least the capacity. */
    public BlockLanczos(ElementType type, int order, int block, int capacity, RunContext context, Arena arena) {
        this.block = block;
        orthonormalizer = new Orthonormalizer(context);
        q = Matrix.zeros(type, order, capacity, arena);
        h = Matrix.zeros(type, capacity, capacity, arena);
    }

    /** Starts from the span of the block that {@code fill} overwrites. */
    public void start(Consumer<Matrix> fill) {
        fill.accept(q.columnBlock(0, block));
        orthonormalizer.orthonormalize(q.columnBlock(0, block));
    }

    /** Whether the next block needs a restart first. */
    public boolean isFull() {
        return size + 2 * block > q.columns();
    }

    /** Multiplies the newest block by A, and adds the result to the basis. */
    public void extend(BiConsumer<Matrix, Matrix> a) {
        Matrix next = q.columnBlock(size + block, block);
        Matrix coefficients = h.block(0, size, size + 2 * block, block);
        a.accept(q.columnBlock(size, block), next);
        Finite.requireFiniteProduct(next);
        // Equilibrate the columns, or those of small norm would be mistaken for rounding errors of the large ones.
        double[] scales = Columns.powerOfTwoScale(Columns.norms(next));
        Columns.scale(scales, next);
        orthonormalizer.orthonormalize(q.columnBlock(0, size + block), next, coefficients);
        Columns.scale(Columns.reciprocals(scales), coefficients);
        size += block;
    }

    /** The number of vectors that have been multiplied. */
    public int size() {
        return size;
    }

    /** Those vectors, Q. */
    public Matrix basis() {
        return q.columnBlock(0, size);
    }

    /** Q*AQ. */
    public Matrix projection() {
        return h.block(0, 0, size, size);
    }

    /**
     * The residuals of the Ritz vectors with these coordinates, as coordinates in the block that is yet to be
     * multiplied.
     */
    public Matrix residuals(Matrix coordinates, Arena arena) {
        return h.block(size, 0, block, size).times(coordinates, arena);
    }

    /** Shrinks the basis to some Ritz vectors, whose Ritz values are the first of {@code values}. */
    public void restart(double[] values, Matrix coordinates) {
        int kept = coordinates.columns();
        try (Scratch scratch = Scratch.open()) {
            Matrix residuals = residuals(coordinates, scratch);
            q.columnBlock(0, kept).copyFrom(basis().times(coordinates, scratch));
            q.columnBlock(kept, block).copyFrom(q.columnBlock(size, block));
            h.clear();
            Dense.setDiagonal(values, h.block(0, 0, kept, kept));
            h.block(kept, 0, block, kept).copyFrom(residuals);
        }
        size = kept;
    }
}
