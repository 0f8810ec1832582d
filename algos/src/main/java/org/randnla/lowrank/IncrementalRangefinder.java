package org.randnla.lowrank;

import java.lang.foreign.Arena;
import org.jspecify.annotations.Nullable;
import org.randnla.Blas;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Dense;
import org.randnla.support.RunContext;
import org.randnla.support.basis.Orthonormalizer;
import org.randnla.support.krylov.Projection;

/**
 * The incremental rangefinders of §12.4: each block is a fresh sample of the residual, with power steps. With updating,
 * A's own memory holds the residual, whose norm is then exact. Without, every block is reorthogonalized.
 */
final class IncrementalRangefinder implements Projection {
    private final LinearOperator a;
    private final @Nullable Matrix residual;
    private final int block;
    private final int powerSteps;
    private final RunContext context;
    private final Orthonormalizer orthonormalizer;
    private Matrix left;
    private Matrix right;

    /** B*, which is upper triangular. */
    private Matrix triangle;

    private int size;

    /** Computes the first block. If {@code updating}, A is a writable matrix. */
    IncrementalRangefinder(
            LinearOperator a, boolean updating, int block, int powerSteps, RunContext context, Arena arena) {
        this.a = a;
        this.residual = updating ? (Matrix) a : null;
        this.block = block;
        this.powerSteps = powerSteps;
        this.context = context;
        orthonormalizer = new Orthonormalizer(context);
        left = Matrix.zeros(a.type(), a.rows(), block, arena);
        right = Matrix.zeros(a.type(), a.columns(), block, arena);
        triangle = Matrix.zeros(a.type(), block, block, arena);
        grow(arena);
    }

    @Override
    public void grow(Arena arena) {
        if (size == left.columns()) {
            left = Dense.zeroPadded(left, a.rows(), 2 * size, arena);
            right = Dense.zeroPadded(right, a.columns(), 2 * size, arena);
            triangle = Dense.zeroPadded(triangle, 2 * size, 2 * size, arena);
        }
        Matrix q = left.columnBlock(size, block);
        Matrix w = right.columnBlock(size, block);
        context.forStep(size).sample(a, q);
        orthonormalizer.orthonormalize(leftBasis(), q);
        a.applyAdjoint(q.asReadOnly(), w);
        for (int step = 0; step < powerSteps; step++) {
            Checks.notInterrupted();
            orthonormalizer.orthonormalize(w);
            a.apply(w.asReadOnly(), q);
            orthonormalizer.orthonormalize(leftBasis(), q);
            a.applyAdjoint(q.asReadOnly(), w);
        }
        if (residual != null) {
            Blas.gemm(-1, q, w.adjoint(), 1, residual);
        }
        orthonormalizer.orthonormalize(rightBasis(), w, triangle.block(0, size, size + block, block));
        size += block;
    }

    /** Adds back to A what updating has subtracted from it. */
    void restore() {
        if (residual != null) {
            try (Scratch scratch = Scratch.open()) {
                Blas.gemm(
                        1,
                        leftBasis(),
                        rightBasis().times(core().adjoint(), scratch).adjoint(),
                        1,
                        residual);
            }
        }
    }

    @Override
    public double exactError() {
        return residual == null ? Double.NaN : residual.frobeniusNorm();
    }

    @Override
    public Matrix leftBasis() {
        return left.columnBlock(0, size);
    }

    @Override
    public Matrix rightBasis() {
        return right.columnBlock(0, size);
    }

    @Override
    public Matrix core() {
        return triangle.block(0, 0, size, size).adjoint();
    }

    @Override
    public int passes() {
        return size / block * 2 * (powerSteps + 1);
    }
}
