package org.randnla.lowrank;

import java.util.List;
import org.randnla.Matrix;

/** The interpolative decomposition A ≈ X·A[rowIndices, columnIndices]·Z. Its error is that of its column ID. */
public final class TwoSidedId extends Skeleton {
    private final int[] columnIndices;
    private final RowId ofColumns;
    private final Matrix z;

    TwoSidedId(int[] columnIndices, RowId ofColumns, Matrix z, double relativeError) {
        super(List.of(ofColumns.x(), ofColumns.r(), z), columnIndices.length, relativeError);
        this.columnIndices = columnIndices;
        this.ofColumns = ofColumns;
        this.z = z;
    }

    /** The k distinct row indices, in the order of the core, as a new array. */
    public int[] rowIndices() {
        return ofColumns.indices();
    }

    /** The k distinct column indices, in the order of the core, as a new array. */
    public int[] columnIndices() {
        return columnIndices.clone();
    }

    /** X: m×k, column-major, with the identity in the chosen rows and no entry above 2 in magnitude. */
    public Matrix x() {
        return ofColumns.x();
    }

    /** The k×k entries of A where the chosen rows and columns cross, column-major. */
    public Matrix core() {
        return ofColumns.r();
    }

    /** Z: k×n, column-major, with the identity in the chosen columns and no entry above 2 in magnitude. */
    public Matrix z() {
        return z;
    }
}
