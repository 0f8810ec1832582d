package org.randnla.graph;

import java.lang.foreign.Arena;
import java.util.Objects;
import java.util.function.IntFunction;
import org.randnla.ProgressListener;
import org.randnla.StoredMatrix;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.simd.CliqueKernels;
import org.randnla.internal.simd.KernelChoice;
import org.randnla.support.RunContext;

/**
 * Approximate Cholesky factorization (§18.3) of a graph's Laplacian, or of any symmetric diagonally dominant matrix, in
 * about linear time and memory.
 *
 * {@snippet :
 * LaplacianSolver solver = SparseCholesky.defaults().factor(graph, arena);
 * Matrix x = solver.solve(b, arena).x();
 * }
 *
 * <p>Each step picks a vertex, removes its star, records the column of the factor, and adds a random sample of the
 * clique that exact elimination would fill in. In the source, that step is {@code Eliminator.tryEliminate}.
 *
 * <p>The factor depends on the settings and the seed, not on threads or vector width. The edges times the
 * {@link #copies}, plus the vertices, may number 3·10⁸; half that with positive entries off the diagonal. A strictly
 * dominant row counts as one more edge. Settings are immutable and thread-safe; each method returns a new object.
 */
public final class SparseCholesky {
    /** The ways to sample the clique of an eliminated vertex. More may be added. */
    public enum Method {
        /** A random spanning tree of the neighbours, by Gao, Kyng and Spielman's rule (arXiv:2303.00709). */
        TREE,
        /** The survey's independent pairs of edges. They may disconnect the graph unless there are many copies. */
        PAIRS
    }

    /** The orders of elimination. More may be added. */
    public enum Ordering {
        /** Vertices of about the least degree first. */
        MINIMUM_DEGREE,
        /** Uniformly at random, as the survey's proof needs. */
        RANDOM
    }

    /**
     * Pairs need several copies to keep the graph connected. On a 70³ grid they then take eight times as long as trees.
     */
    private static final int PAIR_COPIES = 8;

    private static final SparseCholesky DEFAULTS =
            new SparseCholesky(Method.TREE, Ordering.MINIMUM_DEGREE, 0, RunContext.DEFAULT);

    private final Method method;
    private final Ordering ordering;

    /** 0 for the method's default. */
    private final int copies;

    private final RunContext context;

    private SparseCholesky(Method method, Ordering ordering, int copies, RunContext context) {
        this.method = method;
        this.ordering = ordering;
        this.copies = copies;
        this.context = context;
    }

    /**
     * {@link Method#TREE} and {@link Ordering#MINIMUM_DEGREE}, with one copy of each edge. These are the fastest
     * settings, but the survey's proof does not cover them.
     */
    public static SparseCholesky defaults() {
        return DEFAULTS;
    }

    /** How cliques are sampled. The default is {@link Method#TREE}. */
    public SparseCholesky method(Method method) {
        return new SparseCholesky(Objects.requireNonNull(method, "method"), ordering, copies, context);
    }

    /**
     * The order of elimination. The default is {@link Ordering#MINIMUM_DEGREE}; {@link Ordering#RANDOM} factors on one
     * thread.
     */
    public SparseCholesky ordering(Ordering ordering) {
        return new SparseCholesky(method, Objects.requireNonNull(ordering, "ordering"), copies, context);
    }

    /**
     * Splits each edge into so many parallel edges. More give a larger factor and fewer iterations. The default is 1
     * for trees, and 8 for pairs.
     *
     * @throws IllegalArgumentException if it is below 1
     */
    public SparseCholesky copies(int copies) {
        return new SparseCholesky(method, ordering, Checks.atLeast("copies", copies, 1), context);
    }

    /** The seed of all randomness. The default is fixed, so results repeat. */
    public SparseCholesky seed(long seed) {
        return new SparseCholesky(method, ordering, copies, context.withSeed(seed));
    }

    /**
     * Reports as vertices are eliminated, on the calling thread. The default is no listener. For solves, see
     * {@link LaplacianSolver#progress}.
     */
    public SparseCholesky progress(ProgressListener listener) {
        return new SparseCholesky(method, ordering, copies, context.withListener(listener));
    }

    /**
     * Factors a graph's Laplacian.
     *
     * @param graph is not copied, and must stay alive while the solver is used
     * @param arena owns the factor
     * @throws IllegalArgumentException if the graph is past the limit on edges and vertices
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public LaplacianSolver factor(Graph graph, Arena arena) {
        return factor(graph.sddMatrix(), KernelChoice.CLIQUES, arena);
    }

    /**
     * Factors a symmetric diagonally dominant matrix: each diagonal entry is at least the sum of the absolute values of
     * the others in its row, but for rounding. It may be singular, and its off-diagonal entries may have either sign.
     *
     * @param dominant n×n and real, in any layout. A sparse one is not copied: it must stay alive and unchanged while
     *     the solver is used.
     * @param arena owns the factor, and the sparse copy of a dense matrix
     * @throws IllegalArgumentException if the matrix is complex, not square, close to overflow or past the limit on
     *     edges and vertices; or, with its position, if an entry is unsymmetric or not finite, or a row is not dominant
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public LaplacianSolver factor(StoredMatrix dominant, Arena arena) {
        return factor(new SddMatrix(SymmetryCheck.checked(dominant, arena), arena), KernelChoice.CLIQUES, arena);
    }

    LaplacianSolver factor(SddMatrix a, CliqueKernels kernels, Arena arena) {
        context.advance(0);
        int edgeCopies = copies > 0 ? copies : method == Method.TREE ? 1 : PAIR_COPIES;
        try (Scratch scratch = Scratch.open()) {
            GrembanReduction reduction = new GrembanReduction(a, scratch);
            Multigraph graph = reduction.graph(edgeCopies, scratch);
            IntFunction<CliqueSampler> samplers = part -> new CliqueSampler(
                    method, edgeCopies, kernels, context.stream("cliques").child(part + 1L));
            ApproximateElimination elimination =
                    new ApproximateElimination(graph, samplers, reduction.scale(), context, scratch, arena);
            LdlFactor factor = ordering == Ordering.RANDOM ? elimination.atRandom() : elimination.byMinimumDegree();
            LaplacianSolver solver =
                    new LaplacianSolver(a, new ApproximateInverse(a, reduction, factor, arena), factor.entries());
            context.finish();
            return solver;
        }
    }
}
