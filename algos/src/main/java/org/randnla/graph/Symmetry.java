package org.randnla.graph;

import java.lang.foreign.Arena;
import org.randnla.Matrix;
import org.randnla.Order;
import org.randnla.SparseMatrix;
import org.randnla.StoredMatrix;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Finite;
import org.randnla.internal.matrix.SparseStorage;
import org.randnla.internal.simd.CompressedStorage;

/** Checks the matrices that graphs come from, and refuses them by position. */
final class Symmetry {
    /** Two triangles that were computed apart may differ by so many roundings. */
    private static final double ROUNDINGS = 16;

    private Symmetry() {}

    /** A finite, real and symmetric matrix in sparse form: itself, or a copy in {@code arena} if it is dense. */
    static SparseMatrix checked(StoredMatrix a, Arena arena) {
        Checks.square("the matrix", a.rows(), a.columns());
        if (a.type().isComplex()) {
            throw new IllegalArgumentException("the matrix of a graph must be real, but is " + a.type());
        }
        Finite.requireFiniteWithHeadroom("the matrix", a);
        SparseMatrix sparse = a instanceof SparseMatrix given ? given : SparseStorage.copyOf((Matrix) a, arena);
        check(sparse);
        return sparse.order() == Order.ROW_MAJOR ? sparse : sparse.transpose();
    }

    /** Lines are sorted, so each meets the mirror images of its early entries in their own order. */
    private static void check(SparseMatrix a) {
        CompressedStorage lines = SparseStorage.lines(a);
        double tolerance = ROUNDINGS * a.type().epsilon();
        try (Scratch scratch = Scratch.open()) {
            Ints matched = Ints.zeros(a.rows(), scratch);
            for (int i = 0; i < a.rows(); i++) {
                for (long e = lines.start(i) + matched.get(i), end = lines.start(i + 1L); e < end; e++) {
                    int j = lines.index(e);
                    double value = lines.real(e);
                    if (value != 0
                            && j != i
                            && (j < i
                                    || !(Math.abs(value - mirror(lines, i, j, matched))
                                            <= tolerance * Math.abs(value)))) {
                        throw unsymmetric(a, i, j);
                    }
                }
            }
        }
    }

    /** Entry i of line j, unless an unmatched one comes before it. */
    private static double mirror(CompressedStorage lines, int i, int j, Ints matched) {
        long start = lines.start(j);
        long end = lines.start(j + 1L);
        long e = start + matched.get(j);
        while (e < end && lines.real(e) == 0) {
            e++;
        }
        matched.set(j, (int) (e + 1 - start));
        return e < end && lines.index(e) == i ? lines.real(e) : Double.NaN;
    }

    /** The fault lies in one of two lines, where it is looked for at leisure. */
    private static IllegalArgumentException unsymmetric(SparseMatrix a, int first, int second) {
        CompressedStorage lines = SparseStorage.lines(a);
        for (int i : new int[] {first, second}) {
            for (long e = lines.start(i); e < lines.start(i + 1L); e++) {
                int j = lines.index(e);
                if (Math.abs(a.get(i, j) - a.get(j, i)) > ROUNDINGS * a.type().epsilon() * Math.abs(lines.real(e))) {
                    return new IllegalArgumentException("the matrix is not symmetric: it has " + a.get(i, j) + " at "
                            + position(i, j) + ", but " + a.get(j, i) + " at " + position(j, i) + " (counting from 0)");
                }
            }
        }
        return new IllegalArgumentException(
                "the matrix is not symmetric in row " + first + " or " + second + " (counting from 0)");
    }

    static String position(int row, int column) {
        return "row " + row + ", column " + column;
    }
}
