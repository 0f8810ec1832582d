package org.randnla.kernel;

import static org.randnla.Triangle.LOWER;
import static org.randnla.Triangle.UPPER;

import java.lang.foreign.Arena;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.randnla.Blas;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.Pivoting;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.Selection;

/**
 * Column-pivoted Householder QR of a tall matrix whose rows are first sorted by size. Its backward error in each row is
 * small beside that row, so heavy rows do not drown the others.
 */
final class SortedQr {
    private final int[] order;
    private final Matrix factored;
    private final Pivoting.Factors factors;

    SortedQr(Matrix a, Arena arena) {
        double[] norms = Columns.norms(a.transpose());
        order = IntStream.range(0, a.rows())
                .boxed()
                .sorted(Comparator.comparingDouble(i -> -norms[i]))
                .mapToInt(i -> i)
                .toArray();
        factored = Matrix.zeros(a.type(), a.rows(), a.columns(), arena);
        Selection.gather(a, order, factored);
        factors = Pivoting.qrInPlace(factored, arena);
    }

    /** The square T = RP* of A = QT. */
    Matrix squareFactor(Arena arena) {
        return unpivoted(Dense.upperTriangle(r(), arena).transpose(), arena).transpose();
    }

    /** The orthonormal columns Q. */
    Matrix basis(Arena arena) {
        Matrix q = Matrix.zeros(factored.type(), factored.rows(), factored.columns(), arena);
        try (Scratch scratch = Scratch.open()) {
            Matrix sorted = q.toDense(scratch);
            factors.q.form(sorted);
            Selection.scatter(sorted, order, q);
        }
        return q;
    }

    /** Q*B. */
    Matrix project(Matrix b, Arena arena) {
        try (Scratch scratch = Scratch.open()) {
            Matrix sorted = Matrix.zeros(b.type(), b.rows(), b.columns(), scratch);
            Selection.gather(b, order, sorted);
            factors.q.applyAdjointInPlace(sorted);
            return sorted.rowBlock(0, factored.columns()).toDense(arena);
        }
    }

    /** The X that minimizes ‖AX − B‖. */
    Matrix solve(Matrix b, Arena arena) {
        try (Scratch scratch = Scratch.open()) {
            Matrix x = project(b, scratch);
            Blas.solveTriangularInPlace(UPPER, r(), x);
            return unpivoted(x, arena);
        }
    }

    /** (A*A)⁻¹B. */
    Matrix solveNormal(Matrix b, Arena arena) {
        try (Scratch scratch = Scratch.open()) {
            Matrix x = Selection.rows(b, factors.pivots, scratch);
            Blas.solveTriangularInPlace(LOWER, r().adjoint(), x);
            Blas.solveTriangularInPlace(UPPER, r(), x);
            return unpivoted(x, arena);
        }
    }

    private Matrix r() {
        return factored.rowBlock(0, factored.columns());
    }

    private Matrix unpivoted(Matrix x, Arena arena) {
        Matrix result = Matrix.zeros(x.type(), x.rows(), x.columns(), arena);
        Selection.scatter(x, factors.pivots, result);
        return result;
    }
}
