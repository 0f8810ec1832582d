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

    private Cur(
            int[] rowIndices,
            int[] columnIndices,
            List<Matrix> stableFactors,
            Matrix u,
            Matrix r,
            double relativeError) {
        super(stableFactors, columnIndices.length, relativeError);
        this.rowIndices = rowIndices;
        this.columnIndices = columnIndices;
        this.c = stableFactors.getFirst();
        this.u = u;
        this.r = r;
    }

    /** Completes a column ID, which may live in another arena, with these rows of A. */
    static Cur of(LinearOperator a, ColumnId id, int[] rowIndices, Arena arena) {
        Matrix r = Selection.rows(a, rowIndices, arena);
        Finite.requireFiniteProduct(r);
        try (Scratch scratch = Scratch.open()) {
            Qr ofRows = PivotedQr.complete().compute(r.adjoint(), scratch);
            int independent =
                    ofRows.rank(ColumnFit.DEPENDENCE_EPSILONS * a.type().epsilon());
            Matrix q = ofRows.formQ(scratch).columnBlock(0, independent).toDense(arena);
            Matrix middle = id.z().times(q, arena);
            Matrix u = ofRows.solve(id.z().adjoint(), independent, scratch)
                    .adjoint()
                    .toDense(arena);
            // The error of projecting on the rows lies in the range of C, so it is orthogonal to the ID's own error.
            Matrix triangle = id.c().toDense(scratch);
            Lapack.qrInPlace(triangle, scratch);
            Matrix rowResidual = Dense.upperTriangle(triangle, scratch).times(id.z(), scratch);
            double kept = rowResidual.frobeniusNorm();
            Blas.gemm(-1, rowResidual.times(q, scratch), q.adjoint(), 1, rowResidual);
            double addedError = kept == 0
                    ? 0
                    : rowResidual.frobeniusNorm() / kept * Math.sqrt(1 - id.relativeError() * id.relativeError());
            return new Cur(
                    rowIndices,
                    id.indices(),
                    List.of(id.c().toDense(arena), middle, q.adjoint()),
                    u,
                    r,
                    Math.hypot(id.relativeError(), addedError));
        }
    }

    /** The k distinct row indices, in the order of the rows of R, as a new array. */
    public int[] rowIndices() {
        return rowIndices.clone();
    }

    /** The k distinct column indices, in the order of the columns of C, as a new array. */
    public int[] columnIndices() {
        return columnIndices.clone();
    }

    /** C: m×k, column-major. */
    public Matrix c() {
        return c;
    }

    /** U: k×k, column-major. It may be ill-conditioned, so apply this operator in preference to the factors. */
    public Matrix u() {
        return u;
    }

    /** R: k×n, column-major. */
    public Matrix r() {
        return r;
    }
}
