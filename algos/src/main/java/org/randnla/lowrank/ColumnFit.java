package org.randnla.lowrank;

import static org.randnla.Triangle.UPPER;

import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.function.BiFunction;
import org.randnla.Blas;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.factor.PivotedQr;
import org.randnla.factor.Qr;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.Finite;
import org.randnla.internal.matrix.Selection;
import org.randnla.support.error.ErrorEstimate;
import org.randnla.support.error.TruncationError;

/**
 * The best approximation of A by some of its columns, and by each leading subset of them: with C = QR, pivoted, it is
 * Q·Q*A. The coefficients come from A itself, where those from a sketch would lose a factor of about √(1 + k/p).
 */
final class ColumnFit {
    /** A column is dependent if it adds less than this many roundings of the norm. */
    static final double ROUNDINGS = 4;

    private final int[] indices;
    private final Matrix r;
    private final Matrix coordinates;
    private final int independent;
    private final double[] errors;
    private final double[] bounds;

    /** {@code gauge} gives the error outside an orthonormal Q, from Q and the norm of Q*A. */
    ColumnFit(LinearOperator a, int[] chosen, BiFunction<Matrix, Double, ErrorEstimate> gauge, Arena arena) {
        try (Scratch scratch = Scratch.open()) {
            Matrix c = Selection.columns(a, chosen, scratch);
            Finite.requireFiniteProduct(c);
            Qr qr = PivotedQr.complete().compute(c, scratch);
            indices = Arrays.stream(qr.pivots()).map(j -> chosen[j]).toArray();
            independent = qr.rank(ROUNDINGS * a.type().epsilon());
            r = qr.formR(arena);
            Matrix q = qr.formQ(scratch).columnBlock(0, independent);
            coordinates = a.adjoint().times(q.asReadOnly(), arena).adjoint();
            ErrorEstimate outside = gauge.apply(q, Finite.normOfProduct(coordinates));
            double[] sizes = Arrays.copyOf(Columns.norms(coordinates.adjoint()), chosen.length);
            errors = TruncationError.relativeTailNorms(sizes, outside.likely());
            bounds = TruncationError.relativeTailNorms(sizes, outside.bound());
        }
    }

    /** The first k columns, in the order of their pivots. */
    int[] indices(int rank) {
        return Arrays.copyOf(indices, rank);
    }

    /** The columns that are not dependent on those before them. */
    int independent() {
        return independent;
    }

    double error(int rank) {
        return errors[rank];
    }

    /** Bounds of the relative error for k = 0, 1, 2, …. */
    double[] bounds() {
        return bounds;
    }

    /** Z = C⁺A for the first k columns. A dependent column stands only for itself. */
    Matrix coefficients(int rank, Arena arena) {
        int used = Math.min(rank, independent);
        Matrix z = Dense.enlarged(coordinates.rowBlock(0, used), rank, coordinates.columns(), arena);
        Blas.solveTriangularInPlace(UPPER, r.block(0, 0, used, used), z.rowBlock(0, used));
        for (int i = 0; i < rank; i++) {
            z.columnBlock(indices[i], 1).clear();
            z.set(i, indices[i], 1);
        }
        return z;
    }
}
