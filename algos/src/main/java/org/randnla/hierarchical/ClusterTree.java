package org.randnla.hierarchical;

import java.util.Arrays;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Finite;
import org.randnla.internal.matrix.Selection;

/**
 * A balanced binary tree on the indices of a matrix (§20.4). It decides which blocks are taken to have low rank: those
 * between siblings. All leaves are on one level, and their sizes differ by at most one. It is immutable, and
 * lives on the heap.
 */
public final class ClusterTree {
    /** The nodes are numbered as in the survey: the children of τ are 2τ and 2τ + 1, so its sibling is τ ^ 1. */
    static final int ROOT = 1;

    private static final int DEFAULT_LEAF_SIZE = 64;
    private static final int MAX_LEVELS = 26;

    private final int size;
    private final int levels;

    /** The index at each position, and the position of each index. Both are empty if the order is the caller's. */
    private final int[] order;

    private final int[] positions;

    private ClusterTree(int size, int levels, int[] order) {
        this.size = size;
        this.levels = levels;
        this.order = order;
        positions = new int[order.length];
        for (int position = 0; position < order.length; position++) {
            positions[order[position]] = position;
        }
    }

    /**
     * Halves the range of indices, down to leaves of at most 64. It suits points that are listed along a curve.
     *
     * @param size the order of the matrix
     * @throws IllegalArgumentException if it is below 1
     */
    public static ClusterTree ofRange(int size) {
        return ofRange(size, DEFAULT_LEAF_SIZE);
    }

    /**
     * As {@link #ofRange(int)}, with another size of leaf.
     *
     * @param leafSize the most indices in a leaf; at least 2, and at least the number of indices over 2²⁶
     * @throws IllegalArgumentException if {@code size} is below 1 or {@code leafSize} is too small
     */
    public static ClusterTree ofRange(int size, int leafSize) {
        Checks.atLeast("size", size, 1);
        Checks.atLeast("leafSize", leafSize, Math.max(2, Math.ceilDiv(size, 1 << MAX_LEVELS)));
        int levels = 0;
        while (Math.ceilDiv(size, 1 << levels) > leafSize) {
            levels++;
        }
        return new ClusterTree(size, levels, new int[0]);
    }

    /**
     * Halves a set of points, listed in any order, at the median of its widest coordinate, down to leaves of at most
     * 64.
     *
     * @param points n×d and real, with the point of index i in row i, in any layout; it is not referred to afterwards
     * @throws IllegalArgumentException if {@code points} is complex, empty or not finite
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public static ClusterTree ofPoints(Matrix points) {
        return ofPoints(points, DEFAULT_LEAF_SIZE);
    }

    /**
     * As {@link #ofPoints(Matrix)}, with another size of leaf.
     *
     * @param leafSize the most indices in a leaf; at least 2, and at least the number of indices over 2²⁶
     * @throws IllegalArgumentException if {@code points} is complex, empty or not finite, or {@code leafSize} is too
     *     small
     */
    public static ClusterTree ofPoints(Matrix points, int leafSize) {
        if (points.type().isComplex() || points.storedEntries() == 0) {
            throw new IllegalArgumentException("points must be real and not empty, but is " + points);
        }
        Finite.requireFinite("points", points);
        ClusterTree shape = ofRange(points.rows(), leafSize);
        return new ClusterTree(shape.size, shape.levels, CoordinateBisection.order(points, shape));
    }

    /** The number of indices. */
    public int size() {
        return size;
    }

    /** The number of levels below the root, which is 0 if the root is a leaf. */
    public int levels() {
        return levels;
    }

    /**
     * The permutation that lists the caller's indices from the first leaf to the last, as a new array. For
     * {@link #ofRange(int)} it is the identity.
     */
    public int[] order() {
        return indices(Selection.range(0, size));
    }

    /** The first node of a level, and the end of the level before it. */
    static int first(int level) {
        return 1 << level;
    }

    /** The same shape, for a matrix that is in this tree's order already. */
    ClusterTree unordered() {
        return new ClusterTree(size, levels, new int[0]);
    }

    int firstLeaf() {
        return first(levels);
    }

    /** One more than the last node. */
    int end() {
        return first(levels + 1);
    }

    boolean isLeaf(int node) {
        return node >= firstLeaf();
    }

    int largestLeaf() {
        return Math.ceilDiv(size, firstLeaf());
    }

    int start(int node) {
        return boundary(node, 0);
    }

    int length(int node) {
        return boundary(node, 1) - boundary(node, 0);
    }

    private int boundary(int node, int past) {
        int first = Integer.highestOneBit(node);
        return (int) ((long) (node - first + past) * size / first);
    }

    /** A node's rows of a block in the tree's order. */
    Matrix rows(int node, Matrix block) {
        return block.rowBlock(start(node), length(node));
    }

    /** The caller's indices at these positions. */
    int[] indices(int[] at) {
        return order.length == 0
                ? at.clone()
                : Arrays.stream(at).map(position -> order[position]).toArray();
    }

    LinearOperator toTreeOrder(LinearOperator a) {
        return permuted(a, positions, order);
    }

    LinearOperator toCallersOrder(LinearOperator a) {
        return permuted(a, order, positions);
    }

    private LinearOperator permuted(LinearOperator a, int[] in, int[] out) {
        return in.length == 0
                ? a
                : LinearOperator.of(
                        a.type(),
                        size,
                        size,
                        (x, y) -> apply(a, in, out, x, y),
                        (x, y) -> apply(a.adjoint(), in, out, x, y));
    }

    private static void apply(LinearOperator a, int[] in, int[] out, Matrix x, Matrix y) {
        try (Scratch scratch = Scratch.open()) {
            Selection.gather(x, in, y);
            Selection.gather(a.times(y.asReadOnly(), scratch), out, y);
        }
    }

    /** The numbers of indices and leaves. */
    @Override
    public String toString() {
        return "tree of " + size + " indices in " + firstLeaf() + " leaves";
    }
}
