package org.randnla.kernel;

import java.lang.foreign.Arena;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.Pivoting;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.Selection;
import org.randnla.support.RunContext;

/**
 * The span of some landmarks among explicit features.
 *
 * @param indices of the landmarks among the points
 * @param qr of their features, as columns
 * @param basis orthonormal, or null if nothing is to be left out
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record LandmarkSpan(int[] indices, SortedQr qr, @Nullable Matrix basis) {
    /** An equilibrated point this close to the span of the others depends on them. */
    private static final double DEPENDENT = 64 * Math.ulp(1.0);

    /**
     * The landmarks that Cholesky chooses. It sees only the squares of the distances from their span, so where it stops
     * short, pivoted QR chooses instead.
     */
    static LandmarkSpan of(LandmarkSelection selection, Points points, Matrix phi, RunContext context, Arena arena) {
        int[] pool = selection.pool(points.size(), context);
        int wanted = Math.min(selection.count(), Math.min(pool.length, phi.columns()));
        int[] indices = selection.choose(points, context, arena).indices;
        if (indices.length < wanted) {
            indices = independentRows(phi, pool, wanted);
        }
        SortedQr qr = new SortedQr(Selection.rows(phi, indices, arena).transpose(), arena);
        boolean complete = indices.length == phi.columns()
                || (pool.length == points.size() && selection.count() >= phi.columns() && indices.length < wanted);
        return new LandmarkSpan(indices, qr, complete ? null : qr.basis(arena));
    }

    private static int[] independentRows(Matrix phi, int[] pool, int limit) {
        try (Scratch scratch = Scratch.open()) {
            Matrix columns = Selection.rows(phi, pool, scratch).transpose().toDense(scratch);
            Dense.scaleRows(Columns.powerOfTwoScale(Columns.norms(columns.transpose())), columns);
            Columns.scale(Columns.powerOfTwoScale(Columns.norms(columns)), columns);
            int[] pivots = Pivoting.qrInPlace(columns, scratch).pivots;
            return IntStream.range(0, limit)
                    .takeWhile(j -> Math.abs(columns.get(j, j)) > DEPENDENT)
                    .map(j -> pool[pivots[j]])
                    .toArray();
        }
    }

    /** The coordinates of the rows of Φ in the span. */
    Matrix restrict(Matrix phi, Arena arena) {
        return basis == null ? phi : phi.times(basis, arena);
    }

    /** Weights on those coordinates, as weights on the features in {@code arena}. */
    Matrix extend(Matrix weights, Arena arena) {
        return basis == null ? weights.toDense(arena) : basis.times(weights, arena);
    }
}
