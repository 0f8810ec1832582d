package org.randnla.hierarchical;

import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.internal.matrix.Dense;

/**
 * One matrix, partitioned into a block of rows for each of some consecutive nodes. Siblings are adjacent, so their
 * blocks together are their parent's input.
 */
final class NodeBlocks {
    private final int first;
    private final int[] starts;
    private final Matrix whole;

    private NodeBlocks(int first, int[] starts, Matrix whole) {
        this.first = first;
        this.starts = starts;
        this.whole = whole;
    }

    /** Zeros for the nodes from {@code first} up to {@code end}. */
    static NodeBlocks zeros(int first, int end, IntUnaryOperator rows, ElementType type, int columns, Arena arena) {
        int[] starts = new int[end - first + 1];
        for (int node = first; node < end; node++) {
            starts[node - first + 1] = Math.addExact(starts[node - first], rows.applyAsInt(node));
        }
        return new NodeBlocks(first, starts, Matrix.zeros(type, starts[end - first], columns, arena));
    }

    /** A block in the tree's order, as if each leaf had all its rows in a first child. */
    static NodeBlocks belowLeaves(ClusterTree tree, Matrix block) {
        int[] starts = new int[tree.end() + 1];
        Arrays.setAll(starts, i -> i + 1 >= tree.end() ? tree.size() : tree.start(tree.firstLeaf() + (i + 1) / 2));
        return new NodeBlocks(tree.end(), starts, block);
    }

    int columns() {
        return whole.columns();
    }

    Matrix of(int node) {
        return rows(node, 1);
    }

    Matrix ofChildren(int node) {
        return rows(2 * node, 2);
    }

    private Matrix rows(int node, int count) {
        int start = starts[node - first];
        return whole.rowBlock(start, starts[node - first + count] - start);
    }

    /** With further columns. */
    NodeBlocks concatenateColumns(NodeBlocks more, Arena arena) {
        return new NodeBlocks(first, starts, Dense.concatenateColumns(whole, more.whole, arena));
    }
}
