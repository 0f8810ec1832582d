package org.randnla.lowrank;

import java.util.List;
import org.randnla.Matrix;

/** The interpolative decomposition A ≈ CZ, with C = A[:, indices]. */
public final class ColumnId extends Skeleton {
    private final int[] indices;
    private final Matrix c;
    private final Matrix z;

    ColumnId(int[] indices, Matrix c, Matrix z, double relativeError) {
        super(List.of(c, z), indices.length, relativeError);
        this.indices = indices;
        this.c = c;
        this.z = z;
    }

    /** The k distinct column indices, in the order of the columns of C, the most important first, as a new array. */
    public int[] indices() {
        return indices.clone();
    }

    /** C: m×k, column-major. */
    public Matrix c() {
        return c;
    }

    /** Z: k×n, column-major, with the identity in the chosen columns and no entry above 2 in magnitude. */
    public Matrix z() {
        return z;
    }
}
