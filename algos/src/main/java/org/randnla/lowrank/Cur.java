package org.randnla.lowrank;

import java.lang.foreign.Arena;
import java.util.List;
import org.randnla.Blas;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.factor.PivotedQr;
import org.randnla.factor.Qr;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.Lapack;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.Finite;
import org.randnla.internal.matrix.Selection;

/**
 * The decomposition A ≈ CUR with C = A[:, columnIndices], R = A[rowIndices, :] and U = C⁺AR⁺.
 *
 * <p>U is as large as 1/σₖ, so multiplying out the three factors loses the digits below about √ε·‖A‖. The operator does
 * not: it applies C·(ZQ)·Q*, for the column ID's Z and an orthonormal basis Q of R's rows.
 */
public final class Cur extends Skeleton {
    private final int[] rowIndices;
    private final int[] columnIndices;
    private final Matrix c;
    private final Matrix u;
    private final Matrix r;

    private Cur(int[] rowIndices, int[] columnIndices, List<Matrix> stable, Matrix u, Matrix r, double relativeError) {
        super(stable, columnIndices.length, relativeError);
        this.rowIndices = rowIndices;
        this.columnIndices = columnIndices;
        this.c = stable.getFirst();
        this.u = u;
        this.r = r;
    }

    /** Completes a column ID, which may live elsewhere, with these rows of A. */
    static Cur of(LinearOperator a, ColumnId id, int[] rowIndices, Arena arena) {
        Matrix r = Selection.rows(a, rowIndices, arena);
        Finite.requireFiniteProduct(r);
        try (Scratch scratch = Scratch.open()) {
            Qr ofRows = PivotedQr.complete().compute(r.adjoint(), scratch);
            int independent = ofRows.rank(ColumnFit.ROUNDINGS * a.type().epsilon());
            Matrix q = ofRows.formQ(scratch).columnBlock(0, independent).toDense(arena);
            Matrix middle = id.z().times(q, arena);
            Matrix u = ofRows.solve(id.z().adjoint(), independent, scratch)
                    .adjoint()
                    .toDense(arena);
            // What projecting on the rows loses lies in the range of C, and so is orthogonal to the ID's own error.
            Matrix triangle = id.c().toDense(scratch);
            Lapack.qrInPlace(triangle, scratch);
            Matrix lost = Dense.upperTriangle(triangle, scratch).times(id.z(), scratch);
            double kept = lost.frobeniusNorm();
            Blas.gemm(-1, lost.times(q, scratch), q.adjoint(), 1, lost);
            double share = kept == 0
                    ? 0
                    : lost.frobeniusNorm() / kept * Math.sqrt(1 - id.relativeError() * id.relativeError());
            return new Cur(
                    rowIndices,
                    id.indices(),
                    List.of(id.c().toDense(arena), middle, q.adjoint()),
                    u,
                    r,
                    Math.hypot(id.relativeError(), share));
        }
    }

    /** The k distinct rows, as a new array. */
    public int[] rowIndices() {
        return rowIndices.clone();
    }

    /** The k distinct columns, as a new array. */
    public int[] columnIndices() {
        return columnIndices.clone();
    }

    /** C: m×k, column-major. */
    public Matrix c() {
        return c;
    }

    /** U: k×k, column-major. */
    public Matrix u() {
        return u;
    }

    /** R: k×n, column-major. */
    public Matrix r() {
        return r;
    }
}
