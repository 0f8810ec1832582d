package org.randnla.hierarchical;

import java.lang.foreign.Arena;
import java.util.Arrays;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.DenseSvd;
import org.randnla.internal.lapack.Reflectors;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Dense;
import org.randnla.support.error.TruncationError;

/** A block UW* as a truncated SVD with decreasing values. Each factor is scaled by the square roots of those values. */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record LowRankBlock(Matrix u, double[] values, Matrix w) {

    /** QZ* for an orthonormal Q, less its smallest terms up to a Frobenius norm of {@code error}. */
    static LowRankBlock of(Matrix q, Matrix z, double error, Arena arena) {
        try (Scratch scratch = Scratch.open()) {
            Matrix triangle = z.toDense(scratch);
            SmallQr.factorInPlace(triangle, scratch);
            DenseSvd svd = DenseSvd.of(Dense.upperTriangle(triangle, scratch), scratch);
            double[] values = Arrays.copyOf(svd.values(), truncatedRank(svd.values(), error));
            double[] roots = Arrays.stream(values).map(Math::sqrt).toArray();
            Matrix left = svd.v().columnBlock(0, values.length).toDense(scratch);
            Matrix right = left.toDense(scratch);
            Columns.scale(roots, left);
            Columns.scale(Columns.reciprocals(roots), right);
            return new LowRankBlock(q.times(left, arena), values, z.times(right, arena));
        }
    }

    /** The least rank at which the tail of these decreasing singular values has a norm within {@code error}. */
    static int truncatedRank(double[] values, double error) {
        return Math.min(TruncationError.firstWithin(TruncationError.tailNorms(values, 0), error), values.length);
    }

    int rank() {
        return values.length;
    }

    LowRankBlock adjoint() {
        return new LowRankBlock(w, values, u);
    }

    LowRankBlock leading(int rank) {
        return new LowRankBlock(u.columnBlock(0, rank), Arrays.copyOf(values, rank), w.columnBlock(0, rank));
    }

    LowRankBlock copy(Arena arena) {
        return new LowRankBlock(u.toDense(arena), values, w.toDense(arena));
    }

    LowRankBlock plus(LowRankBlock other, Arena arena) {
        try (Scratch scratch = Scratch.open()) {
            Matrix both = Dense.concatenateColumns(u, other.u, scratch);
            Reflectors reflectors = SmallQr.factorInPlace(both, scratch);
            Matrix z = Dense.concatenateColumns(w, other.w, scratch)
                    .times(Dense.upperTriangle(both, scratch).adjoint(), scratch);
            Matrix q = both.columnBlock(0, z.columns());
            reflectors.form(q);
            return of(q, z, 0, arena);
        }
    }
}
