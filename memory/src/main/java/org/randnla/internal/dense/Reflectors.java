package org.randnla.internal.dense;

import org.randnla.Matrix;

/**
 * A unitary Q as a product of blocks of Householder reflectors, in the form that {@code geqrt} leaves.
 *
 * @param v the reflectors' vectors, below its diagonal
 * @param t the triangular factor of each block, side by side
 */
public record Reflectors(Matrix v, Matrix t) {
    /** The block size at which {@code geqrt} is fastest on large matrices. */
    static final int BLOCK = 128;

    /** Overwrites C with QC. */
    public void applyInPlace(Matrix c) {
        multiply('L', false, c);
    }

    /** Overwrites {@code q} with the leading columns of Q. */
    public void form(Matrix q) {
        q.clear();
        for (int j = 0; j < q.columns(); j++) {
            q.set(j, j, 1);
        }
        applyInPlace(q);
    }

    private void multiply(char side, boolean adjoint, Matrix c) {
        Lapack.checkOverwritable(c);
        boolean left = side == 'L';
        if (c.type() != v.type() || (left ? c.rows() : c.columns()) != v.rows()) {
            throw new IllegalArgumentException("reflectors of " + v + " cannot multiply " + c);
        }
        if (c.storedEntries() > 0 && v.columns() > 0) {
            Lapack.checkInfo("gemqrt", LapackRoutines.gemqrt(side, adjoint, v, t, c));
        }
    }
}
