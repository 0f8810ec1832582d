package org.randnla.internal.lapack;

import java.lang.foreign.Arena;
import java.util.function.ObjIntConsumer;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;

/**
 * A unitary Q as a product of blocks of Householder reflectors, in the form that {@code geqrt} leaves.
 *
 * @param v the reflectors' vectors, below its diagonal
 * @param t the triangular factor of each block, side by side
 */
public record Reflectors(Matrix v, Matrix t) {
    /** The block size at which {@code geqrt} is fastest on large matrices. */
    static final int BLOCK = 128;

    /** Blocks the reflectors that {@code geqp3} leaves, whose scalars are the column {@code tau}. */
    static Reflectors of(Matrix v, Matrix tau, Arena arena) {
        int block = Math.clamp(v.columns(), 1, 32);
        Reflectors all = new Reflectors(v, Matrix.zeros(v.type(), block, v.columns(), arena));
        for (int j = 0; j < v.columns(); j += block) {
            Reflectors one = all.block(j);
            Lapack.checkInfo("larft", LapackRoutines.larft(one.v, tau.rowBlock(j, one.v.columns()), one.t));
        }
        return all;
    }

    /** The block that starts at a column, which acts on the rows from there on. */
    Reflectors block(int first) {
        int width = Math.min(t.rows(), v.columns() - first);
        return new Reflectors(v.block(first, first, v.rows() - first, width), t.block(0, first, width, width));
    }

    /** The first reflectors alone. */
    public Reflectors leading(int count) {
        return new Reflectors(v.columnBlock(0, count), t.columnBlock(0, count));
    }

    /** The reflectors' scalars τ, as a column. */
    public Matrix scalars(Arena arena) {
        Matrix tau = Matrix.zeros(v.type(), v.columns(), 1, arena);
        for (int j = 0; j < v.columns(); j++) {
            tau.set(j, 0, t.getReal(j % t.rows(), j), t.getImaginary(j % t.rows(), j));
        }
        return tau;
    }

    /** Overwrites C with QC. */
    public void applyInPlace(Matrix c) {
        multiply(true, false, c);
    }

    /** Overwrites C with Q*C. */
    public void applyAdjointInPlace(Matrix c) {
        multiply(true, true, c);
    }

    /** Overwrites C with CQ. */
    public void applyOnTheRightInPlace(Matrix c) {
        multiply(false, false, c);
    }

    /**
     * Overwrites {@code q}, which may be {@link #v} itself, with the leading columns of Q: at most one for each
     * reflector.
     */
    public void form(Matrix q) {
        form(q, (corner, _) -> {
            for (int j = 0; j < corner.columns(); j++) {
                corner.set(j, j, 1);
            }
        });
    }

    /**
     * As {@link #form(Matrix)}, for QD with a block diagonal D. For each block of reflectors, {@code diagonal} gets a
     * zeroed diagonal block to fill and the index of its first column. Backward accumulation, from the last block to
     * the first, leaves most of the zeros untouched.
     */
    public void form(Matrix q, ObjIntConsumer<Matrix> diagonal) {
        try (Scratch scratch = Scratch.open()) {
            Matrix buffer = Matrix.zeros(v.type(), v.rows(), Math.min(t.rows(), v.columns()), scratch);
            for (int j = Math.floorDiv(q.columns() - 1, t.rows()) * t.rows(); j >= 0; j -= t.rows()) {
                Reflectors one = block(j);
                Matrix vectors = buffer.block(0, 0, one.v.rows(), one.v.columns());
                vectors.copyFrom(one.v);
                Matrix columns = q.columnBlock(j, Math.min(vectors.columns(), q.columns() - j));
                columns.clear();
                diagonal.accept(columns.rowBlock(j, vectors.columns()), j);
                new Reflectors(vectors, one.t).applyInPlace(q.block(j, j, q.rows() - j, q.columns() - j));
            }
        }
    }

    private void multiply(boolean left, boolean adjoint, Matrix c) {
        Lapack.checkOverwritable(c);
        if (c.type() != v.type() || (left ? c.rows() : c.columns()) != v.rows()) {
            throw new IllegalArgumentException("reflectors of " + v + " cannot multiply " + c);
        }
        if (c.storedEntries() > 0 && v.columns() > 0) {
            ParallelQr.multiply(left, adjoint, this, c);
        }
    }
}
