package org.randnla.graph;

import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import org.randnla.ElementType;
import org.randnla.Order;
import org.randnla.SparseBuilder;
import org.randnla.SparseMatrix;
import org.randnla.internal.Checks;
import org.randnla.internal.NativeMemory;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.simd.Scalars;

/**
 * Collects the edges of a {@link Graph} in any order, off the heap. Edges between the same vertices add their weights.
 *
 * <p>A builder belongs to the thread that made it, and holds memory until it is closed.
 */
public final class GraphBuilder implements AutoCloseable {
    private final int vertices;

    /** Each edge once, above the diagonal. */
    private final SparseBuilder upper;

    GraphBuilder(ElementType type, int vertices) {
        this.vertices = Checks.atLeast("vertices", vertices, 0);
        upper = SparseMatrix.builder(type, vertices, vertices);
    }

    /** Adds an edge of weight 1, as {@link #add(int, int, double)} does. */
    public GraphBuilder add(int u, int v) {
        return add(u, v, 1);
    }

    /**
     * Adds an undirected edge, so u and v may come in either order. A self-loop or a weight of 0 is dropped.
     *
     * @return this builder
     * @throws IllegalArgumentException if a vertex is not from 0 to n − 1, or the weight is negative or not finite
     */
    public GraphBuilder add(int u, int v, double weight) {
        Checks.between("u", u, 0, vertices - 1);
        Checks.between("v", v, 0, vertices - 1);
        if (!(weight >= 0 && weight < Double.POSITIVE_INFINITY)) {
            Checks.notNegative("the weight between " + u + " and " + v, weight);
        }
        if (u != v && weight > 0) {
            upper.add(Math.min(u, v), Math.max(u, v), weight);
        }
        return this;
    }

    /**
     * The graph of the edges so far, in time linear in the edges and vertices. The builder can then take more edges.
     *
     * @param arena owns all of the graph, which outlives the builder
     * @throws IllegalArgumentException if the sums of the weights are close to overflow
     */
    public Graph build(Arena arena) {
        try (Scratch scratch = Scratch.open()) {
            SparseMatrix whole;
            try (Scratch half = Scratch.open()) {
                whole = mirrored(upper.build(half), scratch);
            }
            return Graph.ofAdjacency(whole, arena);
        }
    }

    /** U + Uᵀ. Visiting U by rows fills each row of the sum in order. */
    private SparseMatrix mirrored(SparseMatrix u, Scratch scratch) {
        ElementType type = u.type();
        MemorySegment pointers = NativeMemory.allocate(vertices + 1L, Long.BYTES, scratch);
        OffHeapInts indices = OffHeapInts.zeros(2 * u.storedEntries(), scratch);
        Scalars values = Dense.scalars(NativeMemory.allocate(2 * u.storedEntries(), type.bytes(), scratch), type);
        OffHeapInts counts = OffHeapInts.zeros(vertices, scratch);
        u.forEach((i, j, _, _) -> {
            counts.set(i, counts.get(i) + 1);
            counts.set(j, counts.get(j) + 1);
        });
        for (int i = 0; i < vertices; i++) {
            pointers.setAtIndex(JAVA_LONG, i + 1L, pointers.getAtIndex(JAVA_LONG, i) + counts.get(i));
            counts.set(i, 0);
        }
        Graph.EdgeVisitor append = (i, j, weight) -> {
            long at = pointers.getAtIndex(JAVA_LONG, i) + counts.get(i);
            counts.set(i, counts.get(i) + 1);
            indices.set(at, j);
            values.set(at, weight);
        };
        u.forEach((i, j, weight, _) -> {
            append.visit(i, j, weight);
            append.visit(j, i, weight);
        });
        return SparseMatrix.wrap(pointers, indices.data(), values.data(), type, vertices, vertices, Order.ROW_MAJOR);
    }

    /** Frees the collected edges. Graphs that were built stay valid. */
    @Override
    public void close() {
        upper.close();
    }
}
