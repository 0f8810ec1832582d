package org.randnla.graph;

import java.lang.foreign.Arena;
import org.randnla.SparseMatrix;
import org.randnla.internal.matrix.SparseStorage;
import org.randnla.internal.simd.CompressedStorage;

/**
 * A symmetric diagonally dominant matrix, of which a Laplacian is one, seen as a graph: an edge of weight |aᵢⱼ| for each
 * entry off the diagonal, and an edge to the ground for what the diagonal has in excess.
 */
final class SddMatrix {
    /** An excess below so many roundings of a whole component's diagonal is rounding, and the component is singular. */
    private static final double ROUNDINGS = 16;

    final SparseMatrix matrix;
    final CompressedStorage lines;

    /** The vertices component by component, each in breadth-first order, which keeps neighbours close. */
    final Ints order;

    final Components components;
    private long edges;
    private int groundedRows;
    private boolean positive;
    private double largest;

    /** For a matrix that {@link Symmetry} has checked. */
    SddMatrix(SparseMatrix matrix, Arena arena) {
        this.matrix = matrix;
        lines = SparseStorage.lines(matrix);
        int n = matrix.rows();
        order = Ints.zeros(n, arena);
        components = new Components(n, arena);
        for (int root = 0, found = 0; root < n; root++) {
            if (!components.hasVertex(root)) {
                found = search(root, found);
            }
        }
        edges /= 2;
    }

    /** Finds one component, with the signs that would turn its entries negative, and returns the vertices so far. */
    private int search(int root, int first) {
        components.begin(root);
        order.set(first, root);
        int end = first + 1;
        boolean balanced = true;
        boolean grounded = false;
        double excess = 0;
        double diagonals = 0;
        double epsilon = matrix.type().epsilon();
        for (int next = first; next < end; next++) {
            int i = order.get(next);
            double diagonal = 0;
            double sum = 0;
            boolean flipped = components.isFlipped(i);
            for (long e = lines.start(i), stop = lines.start(i + 1L); e < stop; e++) {
                int j = lines.index(e);
                double value = lines.real(e);
                if (j == i) {
                    diagonal = value;
                } else if (value != 0) {
                    sum += Math.abs(value);
                    edges++;
                    positive |= value > 0;
                    if (components.hasVertex(j)) {
                        balanced &= components.isFlipped(j) == (flipped != value > 0);
                    } else {
                        components.add(j, flipped != value > 0);
                        order.set(end++, j);
                    }
                }
            }
            double slack = (ROUNDINGS + Math.sqrt((double) (lines.start(i + 1L) - lines.start(i)))) * epsilon * sum;
            if (diagonal < sum - slack) {
                throw new IllegalArgumentException(
                        "the matrix is not diagonally dominant: row " + i + " (counting from 0) has " + diagonal
                                + " on the diagonal, and entries of total size " + sum + " off it");
            }
            grounded |= diagonal - sum > Math.sqrt(epsilon) * diagonal;
            excess += diagonal - sum;
            groundedRows += diagonal > sum ? 1 : 0;
            diagonals += diagonal;
            largest = Math.max(largest, diagonal);
        }
        components.end(end - first, balanced && !grounded && excess <= ROUNDINGS * epsilon * diagonals);
        return end;
    }

    int order() {
        return matrix.rows();
    }

    long edges() {
        return edges;
    }

    /** The rows whose diagonal is in excess. */
    int groundedRows() {
        return groundedRows;
    }

    /** Whether some entry off the diagonal is positive. */
    boolean hasPositiveEntries() {
        return positive;
    }

    double largestDiagonal() {
        return largest;
    }
}
