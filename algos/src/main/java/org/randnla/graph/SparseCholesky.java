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
 * <p>The factor depends on the seed alone, not on threads or vector width. Edges and vertices together, times the copies,
 * may number 3·10⁸; half that with positive entries off the diagonal. Settings are immutable and thread-safe; each
 * method returns a new object.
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

    /** Trees, in the order of minimum degree, with no splitting. */
    public static SparseCholesky defaults() {
        return DEFAULTS;
    }

    /** The default is {@code TREE}. */
    public SparseCholesky method(Method method) {
        return new SparseCholesky(Objects.requireNonNull(method, "method"), ordering, copies, context);
    }

    /** The default is {@code MINIMUM_DEGREE}. */
    public SparseCholesky ordering(Ordering ordering) {
        return new SparseCholesky(method, Objects.requireNonNull(ordering, "ordering"), copies, context);
    }

    /** Splits each edge into so many. The factor is then larger and closer. The default is 1 for trees, and 8 for pairs. */
    public SparseCholesky copies(int copies) {
        return new SparseCholesky(method, ordering, Checks.atLeast("copies", copies, 1), context);
    }

    /** The seed of all randomness. The default is fixed, so results repeat. */
    public SparseCholesky seed(long seed) {
        return new SparseCholesky(method, ordering, copies, context.withSeed(seed));
    }

    /** Reports as vertices are eliminated. */
    public SparseCholesky progress(ProgressListener listener) {
        return new SparseCholesky(method, ordering, copies, context.withListener(listener));
    }

    /**
     * Factors a graph's Laplacian into {@code arena}.
     *
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public LaplacianSolver factor(Graph graph, Arena arena) {
        return factor(graph.dominant(), KernelChoice.CLIQUES, arena);
    }

    /**
     * Factors a real symmetric matrix whose diagonal is at least the sum of the sizes of the other entries in its row. A
     * sparse one is not copied, and must not change.
     *
     * @throws IllegalArgumentException with the position of an entry that is unsymmetric or not finite, or of a row that
     *     is not dominant
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public LaplacianSolver factor(StoredMatrix dominant, Arena arena) {
        return factor(new SddMatrix(Symmetry.checked(dominant, arena), arena), KernelChoice.CLIQUES, arena);
    }

    LaplacianSolver factor(SddMatrix a, CliqueKernels kernels, Arena arena) {
        context.advance(0);
        int split = copies > 0 ? copies : method == Method.TREE ? 1 : PAIR_COPIES;
        try (Scratch scratch = Scratch.open()) {
            GrembanReduction cover = new GrembanReduction(a, scratch);
            Multigraph graph = cover.graph(split, scratch);
            IntFunction<CliqueSampler> samplers = part -> new CliqueSampler(
                    method, split, kernels, context.stream("cliques").child(part + 1L));
            ApproximateElimination elimination =
                    new ApproximateElimination(graph, samplers, cover.unit(), context, scratch, arena);
            Factor factor = ordering == Ordering.RANDOM ? elimination.atRandom() : elimination.byMinimumDegree();
            LaplacianSolver solver =
                    new LaplacianSolver(a, new ApproximateInverse(a, cover, factor, arena), factor.entries());
            context.finish();
            return solver;
        }
    }
}
