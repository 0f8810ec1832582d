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

/** A block UW* whose terms are orthogonal and fall in size. Both factors carry the root of each singular value. */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record LowRank(Matrix u, double[] values, Matrix w) {

    /** QZ* for an orthonormal Q, less its smallest terms up to a Frobenius norm of {@code error}. */
    static LowRank of(Matrix q, Matrix z, double error, Arena arena) {
        try (Scratch scratch = Scratch.open()) {
            Matrix triangle = z.toDense(scratch);
            Householder.factorInPlace(triangle, scratch);
            DenseSvd svd = DenseSvd.of(Dense.upperTriangle(triangle, scratch), scratch);
            double[] values = Arrays.copyOf(svd.values(), kept(svd.values(), error));
            double[] roots = Arrays.stream(values).map(Math::sqrt).toArray();
            Matrix left = svd.v().columnBlock(0, values.length).toDense(scratch);
            Matrix right = left.toDense(scratch);
            Columns.scale(roots, left);
            Columns.scale(Columns.reciprocals(roots), right);
            return new LowRank(q.times(left, arena), values, z.times(right, arena));
        }
    }

    /** How many of some falling values stay, if those that go may have the norm {@code error}. */
    static int kept(double[] values, double error) {
        return Math.min(TruncationError.firstWithin(TruncationError.tailNorms(values, 0), error), values.length);
    }

    int rank() {
        return values.length;
    }

    LowRank adjoint() {
        return new LowRank(w, values, u);
    }

    LowRank leading(int rank) {
        return new LowRank(u.columnBlock(0, rank), Arrays.copyOf(values, rank), w.columnBlock(0, rank));
    }

    LowRank copy(Arena arena) {
        return new LowRank(u.toDense(arena), values, w.toDense(arena));
    }

    LowRank plus(LowRank other, Arena arena) {
        try (Scratch scratch = Scratch.open()) {
            Matrix both = Dense.beside(u, other.u, scratch);
            Reflectors reflectors = Householder.factorInPlace(both, scratch);
            Matrix z = Dense.beside(w, other.w, scratch)
                    .times(Dense.upperTriangle(both, scratch).adjoint(), scratch);
            Matrix q = both.columnBlock(0, z.columns());
            reflectors.form(q);
            return of(q, z, 0, arena);
        }
    }
}
