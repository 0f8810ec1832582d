package org.randnla.graph;

import java.lang.foreign.Arena;
import java.util.Locale;
import org.randnla.SparseMatrix;
import org.randnla.internal.matrix.SparseStorage;
import org.randnla.internal.simd.CompressedStorage;

/**
 * A symmetric diagonally dominant matrix, of which a Laplacian is one, seen as a graph: an edge of weight |aᵢⱼ| for each
 * entry off the diagonal, and an edge to the ground for what the diagonal has in excess.
 */
final class SddMatrix {
    /** A component counts as singular if its total excess is within this multiple of ε times its trace. */
    private static final double ROUNDING_EPSILONS = 16;

    /** An excess within this multiple of ε times the diagonal entry is that entry's rounding error. */
    private static final double DIAGONAL_EPSILONS = 2;

    /** Weights within this ratio of each other count as alike. */
    private static final double MAX_UNIFORM_SPREAD = 16;

    final SparseMatrix matrix;
    final CompressedStorage rows;
    final OffHeapDoubles diagonal;

    /** The vertices component by component, each in breadth-first order, which keeps neighbours close. */
    final OffHeapInts breadthFirstOrder;

    final Components components;
    private long edges;
    private int groundedRows;
    private boolean hasPositiveEntries;
    private double largestDiagonal;
    private double leastWeight = Double.POSITIVE_INFINITY;
    private double largestWeight;

    /** For a matrix that {@link SymmetryCheck} has checked. */
    SddMatrix(SparseMatrix matrix, Arena arena) {
        this.matrix = matrix;
        rows = SparseStorage.compressed(matrix);
        int n = matrix.rows();
        breadthFirstOrder = OffHeapInts.zeros(n, arena);
        diagonal = OffHeapDoubles.zeros(n, arena);
        components = new Components(n, arena);
        for (int root = 0, found = 0; root < n; root++) {
            if (!components.hasVertex(root)) {
                found = search(root, found);
            }
        }
        edges /= 2;
    }

    /**
     * Finds one component by breadth-first search, with the signs of rows and columns that would make its off-diagonal
     * entries negative. Returns the number of vertices found so far.
     */
    private int search(int root, int first) {
        components.begin(root);
        breadthFirstOrder.set(first, root);
        int end = first + 1;
        boolean balanced = true;
        boolean grounded = false;
        double excess = 0;
        double diagonals = 0;
        double epsilon = matrix.type().epsilon();
        for (int next = first; next < end; next++) {
            int i = breadthFirstOrder.get(next);
            double diagonal = 0;
            double sum = 0;
            boolean flipped = components.isFlipped(i);
            for (long e = rows.start(i), stop = rows.start(i + 1L); e < stop; e++) {
                int j = rows.index(e);
                double value = rows.real(e);
                if (j == i) {
                    diagonal = value;
                } else if (value != 0) {
                    sum += Math.abs(value);
                    includeWeight(Math.abs(value));
                    edges++;
                    hasPositiveEntries |= value > 0;
                    if (components.hasVertex(j)) {
                        balanced &= components.isFlipped(j) == (flipped != value > 0);
                    } else {
                        components.add(j, flipped != value > 0);
                        breadthFirstOrder.set(end++, j);
                    }
                }
            }
            double slack =
                    (ROUNDING_EPSILONS + Math.sqrt((double) (rows.start(i + 1L) - rows.start(i)))) * epsilon * sum;
            if (diagonal < sum - slack) {
                throw new IllegalArgumentException(
                        "the matrix is not diagonally dominant: row " + i + " (counting from 0) has " + diagonal
                                + " on the diagonal, and entries of total size " + sum + " off it");
            }
            this.diagonal.set(i, diagonal);
            if (diagonal - sum > slack) {
                includeWeight(diagonal - sum);
            }
            grounded |= diagonal - sum > Math.sqrt(epsilon) * diagonal;
            excess += diagonal - sum;
            groundedRows += diagonal > sum ? 1 : 0;
            diagonals += diagonal;
            largestDiagonal = Math.max(largestDiagonal, diagonal);
        }
        components.end(end - first, balanced && !grounded && excess <= ROUNDING_EPSILONS * epsilon * diagonals);
        return end;
    }

    private void includeWeight(double weight) {
        if (weight < leastWeight) {
            leastWeight = weight;
        }
        if (weight > largestWeight) {
            largestWeight = weight;
        }
    }

    /** The weight of a row's edge to the ground, given the sum of its other weights. */
    double groundWeight(int row, double degree) {
        double excess = diagonal.get(row) - degree;
        return excess > DIAGONAL_EPSILONS * matrix.type().epsilon() * degree
                        && !components.isSingular(components.of(row))
                ? excess
                : 0;
    }

    /** Whether all edges, with those to the ground, have like weights. No row or cut can then hide in a residual. */
    boolean hasUniformWeights() {
        return largestWeight <= MAX_UNIFORM_SPREAD * leastWeight;
    }

    /** The range of the weights, for a message. */
    String describeWeights() {
        return String.format(Locale.ROOT, "weights from %.1e to %.1e", leastWeight, largestWeight);
    }

    int order() {
        return matrix.rows();
    }

    long edges() {
        return edges;
    }

    /** The number of strictly dominant rows. */
    int groundedRows() {
        return groundedRows;
    }

    /** Whether some entry off the diagonal is positive. */
    boolean hasPositiveEntries() {
        return hasPositiveEntries;
    }

    double largestDiagonal() {
        return largestDiagonal;
    }
}
