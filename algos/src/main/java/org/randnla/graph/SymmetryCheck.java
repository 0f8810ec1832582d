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

/** Checks that the matrix of a graph is real, finite and symmetric, and names the entry at fault. */
final class SymmetryCheck {
    /** aᵢⱼ and aⱼᵢ may have been computed separately, so their relative difference may be this multiple of ε. */
    private static final double ASYMMETRY_EPSILONS = 16;

    private SymmetryCheck() {}

    /**
     * The matrix compressed by rows: itself or its transposed view if it is sparse, and otherwise a copy in
     * {@code arena}.
     */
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

    /**
     * One pass, written for compressed rows; columns are alike. Indices are sorted, so the entries of row j left of the
     * diagonal are matched in their stored order, and {@code matched} counts them.
     */
    private static void check(SparseMatrix a) {
        CompressedStorage stored = SparseStorage.compressed(a);
        double tolerance = ASYMMETRY_EPSILONS * a.type().epsilon();
        try (Scratch scratch = Scratch.open()) {
            OffHeapInts matched = OffHeapInts.zeros(a.rows(), scratch);
            for (int i = 0; i < a.rows(); i++) {
                for (long e = stored.start(i) + matched.get(i), end = stored.start(i + 1L); e < end; e++) {
                    int j = stored.index(e);
                    double value = stored.real(e);
                    if (value != 0
                            && j != i
                            && (j < i
                                    || !(Math.abs(value - mirror(stored, i, j, matched))
                                            <= tolerance * Math.abs(value)))) {
                        throw unsymmetric(a, i, j);
                    }
                }
            }
        }
    }

    /** aⱼᵢ if it is the next unmatched nonzero of row j, and otherwise NaN. */
    private static double mirror(CompressedStorage stored, int i, int j, OffHeapInts matched) {
        long start = stored.start(j);
        long end = stored.start(j + 1L);
        long e = start + matched.get(j);
        while (e < end && stored.real(e) == 0) {
            e++;
        }
        matched.set(j, (int) (e + 1 - start));
        return e < end && stored.index(e) == i ? stored.real(e) : Double.NaN;
    }

    /** The fault lies in one of two rows, which are searched again for its position. */
    private static IllegalArgumentException unsymmetric(SparseMatrix a, int first, int second) {
        CompressedStorage stored = SparseStorage.compressed(a);
        for (int i : new int[] {first, second}) {
            for (long e = stored.start(i); e < stored.start(i + 1L); e++) {
                int j = stored.index(e);
                if (Math.abs(a.get(i, j) - a.get(j, i))
                        > ASYMMETRY_EPSILONS * a.type().epsilon() * Math.abs(stored.real(e))) {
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
