package org.randnla.graph;

import static org.randnla.ElementType.FLOAT64;

import java.lang.foreign.Arena;
import org.randnla.SparseMatrix;
import org.randnla.StoredMatrix;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;

/**
 * A weighted undirected graph off the heap, held as its Laplacian, with its connected components. Vertices are counted
 * from 0. Self-loops and edges of weight 0 do not change a Laplacian, and are dropped.
 *
 * <p>It never changes, lives in the arena that it was made in, and is as thread-safe as that arena.
 */
public final class Graph {
    private final SddMatrix laplacian;

    /** Receives the edges of a graph. */
    @FunctionalInterface
    public interface EdgeVisitor {
        /** Takes one edge, with u below v and a positive weight. */
        void visit(int u, int v, double weight);
    }

    private Graph(SddMatrix laplacian) {
        this.laplacian = laplacian;
    }

    /**
     * Starts a float64 graph whose edges come in any order. Close the builder after use.
     *
     * @throws IllegalArgumentException if the number of vertices is negative
     */
    public static GraphBuilder builder(int vertices) {
        return new GraphBuilder(FLOAT64, vertices);
    }

    /**
     * The graph whose weights are the off-diagonal entries of a matrix, in the matrix's type.
     *
     * @param weights n×n, real, symmetric to a relative 16ε in each entry, and dense or sparse in any layout; it is not
     *     referred to afterwards
     * @param arena owns the new Laplacian and the components
     * @throws IllegalArgumentException if the matrix is complex, not square or close to overflow; or, with its
     *     position, if an entry is negative, unsymmetric or not finite
     */
    public static Graph ofAdjacency(StoredMatrix weights, Arena arena) {
        try (Scratch scratch = Scratch.open()) {
            SparseMatrix sparse = SymmetryCheck.checked(weights, scratch);
            checkSigns(sparse, 1, "a weight must not be negative");
            return new Graph(new SddMatrix(LaplacianAssembly.fromWeights(sparse, arena), arena));
        }
    }

    /**
     * The graph of a Laplacian, in the matrix's type.
     *
     * @param laplacian n×n, real and symmetric, with no positive entry off the diagonal, and rows that sum to zero but
     *     for rounding. A sparse one is not copied: it must stay alive and unchanged while the graph is used.
     * @param arena owns the components, and the sparse copy of a dense matrix
     * @throws IllegalArgumentException if the matrix is not such a Laplacian, with the entry or row at fault, or if it
     *     is not finite or is close to overflow
     */
    public static Graph ofLaplacian(StoredMatrix laplacian, Arena arena) {
        SparseMatrix sparse = SymmetryCheck.checked(laplacian, arena);
        checkSigns(sparse, -1, "a Laplacian has no positive entry off its diagonal");
        SddMatrix sdd = new SddMatrix(sparse, arena);
        for (int i = 0; i < sparse.rows(); i++) {
            if (!sdd.components.isSingular(sdd.components.of(i))) {
                throw new IllegalArgumentException(
                        "the rows of a Laplacian sum to zero, but those in the component of row " + i
                                + " (counting from 0) do not; SparseCholesky takes such a matrix as it is");
            }
        }
        return new Graph(sdd);
    }

    private static void checkSigns(SparseMatrix a, int sign, String rule) {
        a.forEach((i, j, value, _) -> {
            if (sign * value < 0 && (i != j || sign > 0)) {
                throw new IllegalArgumentException(rule + ", but there is " + value + " at "
                        + SymmetryCheck.position(i, j) + " (counting from 0)");
            }
        });
    }

    /** The number of vertices, n. */
    public int vertices() {
        return laplacian.order();
    }

    /** The number of unordered pairs of vertices with a positive weight. */
    public long edges() {
        return laplacian.edges();
    }

    /** The number of connected components. An isolated vertex is one. */
    public int components() {
        return laplacian.components.count();
    }

    /**
     * The component of a vertex. They are numbered from 0, in the order of their least vertices.
     *
     * @throws IllegalArgumentException unless the vertex is from 0 to n − 1
     */
    public int componentOf(int vertex) {
        return laplacian.components.of(Checks.between("vertex", vertex, 0, vertices() - 1));
    }

    /** The n×n Laplacian L, compressed by rows. It is the graph's own storage, not a copy. */
    public SparseMatrix laplacian() {
        return laplacian.matrix;
    }

    /** Visits each edge once, in the order of u and then v, on this thread. */
    public void forEachEdge(EdgeVisitor visitor) {
        laplacian.matrix.forEach((u, v, value, _) -> {
            if (u < v && value != 0) {
                visitor.visit(u, v, -value);
            }
        });
    }

    /** This graph, or a copy in double precision, whose rows then sum to zero in that precision. */
    Graph inDouble(Arena arena) {
        if (!laplacian().type().isSingle()) {
            return this;
        }
        try (GraphBuilder builder = builder(vertices())) {
            forEachEdge(builder::add);
            return builder.build(arena);
        }
    }

    SddMatrix sddMatrix() {
        return laplacian;
    }

    /** The numbers of vertices, edges and components. */
    @Override
    public String toString() {
        return "graph of " + vertices() + " vertices, " + edges() + " edges and " + components() + " components";
    }
}
