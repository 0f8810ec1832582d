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
    /** A column counts as dependent if its pivot, relative to the norm, is below this multiple of ε. */
    static final double DEPENDENCE_EPSILONS = 4;

    private final int[] indices;
    private final Matrix r;
    private final Matrix coordinates;
    private final int independent;
    private final double[] errors;
    private final double[] bounds;

    /** {@code projectionError} gives ‖A − QQ*A‖ from an orthonormal Q and ‖Q*A‖. */
    ColumnFit(LinearOperator a, int[] chosen, BiFunction<Matrix, Double, ErrorEstimate> projectionError, Arena arena) {
        try (Scratch scratch = Scratch.open()) {
            Matrix c = Selection.columns(a, chosen, scratch);
            Finite.requireFiniteProduct(c);
            Qr qr = PivotedQr.complete().compute(c, scratch);
            indices = Arrays.stream(qr.pivots()).map(j -> chosen[j]).toArray();
            independent = qr.rank(DEPENDENCE_EPSILONS * a.type().epsilon());
            r = qr.formR(arena);
            Matrix q = qr.formQ(scratch).columnBlock(0, independent);
            coordinates = a.adjoint().times(q.asReadOnly(), arena).adjoint();
            ErrorEstimate residual = projectionError.apply(q, Finite.normOfProduct(coordinates));
            double[] rowNorms = Arrays.copyOf(Columns.norms(coordinates.adjoint()), chosen.length);
            errors = TruncationError.relativeTailNorms(rowNorms, residual.likely());
            bounds = TruncationError.relativeTailNorms(rowNorms, residual.bound());
        }
    }

    /** The first k columns, in the order of their pivots. */
    int[] indices(int rank) {
        return Arrays.copyOf(indices, rank);
    }

    /** The numerical rank of the chosen columns. */
    int independent() {
        return independent;
    }

    double error(int rank) {
        return errors[rank];
    }

    /** Bounds on the relative error for k = 0, 1, 2, …. */
    double[] bounds() {
        return bounds;
    }

    /** Z = C⁺A for the first k columns. The row of a dependent column is zero, but for the 1 in its own place. */
    Matrix coefficients(int rank, Arena arena) {
        int used = Math.min(rank, independent);
        Matrix z = Dense.zeroPadded(coordinates.rowBlock(0, used), rank, coordinates.columns(), arena);
        Blas.solveTriangularInPlace(UPPER, r.block(0, 0, used, used), z.rowBlock(0, used));
        for (int i = 0; i < rank; i++) {
            z.columnBlock(indices[i], 1).clear();
            z.set(i, indices[i], 1);
        }
        return z;
    }
}
