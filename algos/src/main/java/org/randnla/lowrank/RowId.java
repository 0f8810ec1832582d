package org.randnla.lowrank;

import java.lang.foreign.Arena;
import java.util.List;
import org.randnla.Matrix;

/** The interpolative decomposition A ≈ XR, with R = A[indices, :]. */
public final class RowId extends Skeleton {
    private final int[] indices;
    private final Matrix x;
    private final Matrix r;

    RowId(ColumnId ofAdjoint, Arena arena) {
        this(
                ofAdjoint,
                ofAdjoint.z().adjoint().toDense(arena),
                ofAdjoint.c().adjoint().toDense(arena));
    }

    private RowId(ColumnId ofAdjoint, Matrix x, Matrix r) {
        super(List.of(x, r), ofAdjoint.rank(), ofAdjoint.relativeError());
        this.indices = ofAdjoint.indices();
        this.x = x;
        this.r = r;
    }

    /** The k distinct row indices, in the order of the rows of R, the most important first, as a new array. */
    public int[] indices() {
        return indices.clone();
    }

    /** X: m×k, column-major, with the identity in the chosen rows and no entry above 2 in magnitude. */
    public Matrix x() {
        return x;
    }

    /** R: k×n, column-major. */
    public Matrix r() {
        return r;
    }
}
