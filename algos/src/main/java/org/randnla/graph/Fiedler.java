package org.randnla.graph;

import static org.randnla.ElementType.FLOAT64;

import java.lang.foreign.Arena;
import java.util.Locale;
import java.util.stream.IntStream;
import org.randnla.Blas;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.ProgressListener;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.DenseSvd;
import org.randnla.internal.lapack.Lapack;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.Selection;
import org.randnla.support.RunContext;
import org.randnla.support.basis.Orthonormalizer;

/**
 * Finds a graph's Fiedler vector, by Knyazev's locally optimal block iteration (LOBPCG) with {@link SparseCholesky} as its
 * preconditioner. An iteration applies that to four vectors, and solves nothing exactly.
 *
 * <p>Products and Ritz values are sums over the edges, which have no cancellation. So λ₂ is accurate relative to itself
 * far below ε‖L‖, down to the floor that {@link FiedlerVector#atRoundingFloor} describes.
 *
 * <p>Beside the factor it holds O(n) numbers. Settings are immutable and thread-safe; each method returns a new object.
 */
public final class Fiedler {
    /** One more than the multiplicity of λ₂ on a cubic grid. */
    private static final int BLOCK = 4;

    /** Rounding a unit vector gives it an energy whose root is within this multiple of ε‖L‖^½. */
    private static final double FLOOR_EPSILONS = 16;

    /** Below that floor, the iteration ends after so many steps that do not halve the residual. */
    private static final int MAX_STALLS = 3;

    private final double tolerance;
    private final int maxIterations;
    private final RunContext context;

    private Fiedler(double tolerance, int maxIterations, RunContext context) {
        this.tolerance = Checks.fraction("tolerance", tolerance);
        this.maxIterations = Checks.atLeast("maxIterations", maxIterations, 1);
        this.context = context;
    }

    /**
     * Settings that iterate until {@link FiedlerVector#relativeResidual} is at most this. 10⁻⁶ gives λ₂ to about twelve
     * digits, where rounding allows.
     *
     * @throws IllegalArgumentException unless the tolerance is above 0 and below 1
     */
    public static Fiedler tolerance(double tolerance) {
        return new Fiedler(tolerance, 1000, RunContext.DEFAULT);
    }

    /**
     * The limit on iterations. The default is 1,000.
     *
     * @throws IllegalArgumentException if it is below 1
     */
    public Fiedler maxIterations(int maxIterations) {
        return new Fiedler(tolerance, maxIterations, context);
    }

    /** The seed of all randomness. The default is fixed, so results repeat. */
    public Fiedler seed(long seed) {
        return new Fiedler(tolerance, maxIterations, context.withSeed(seed));
    }

    /**
     * Reports, on the calling thread, during the factorization and after each iteration. The default is no listener.
     */
    public Fiedler progress(ProgressListener listener) {
        return new Fiedler(tolerance, maxIterations, context.withListener(listener));
    }

    /**
     * Computes λ₂ and its vector, in double precision for a graph of either type. If the graph is not connected, λ₂ is
     * 0 and the vector is positive on component 0 and negative elsewhere.
     *
     * @param arena owns the vector; the factor is freed on return, and the result does not refer to the graph
     * @throws IllegalArgumentException if there are fewer than two vertices
     * @throws NotConvergedException with the last {@link FiedlerVector}, at the limit on iterations
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public FiedlerVector compute(Graph graph, Arena arena) {
        Checks.atLeast("the number of vertices", graph.vertices(), 2);
        try (Scratch scratch = Scratch.open()) {
            FiedlerVector found = graph.components() > 1
                    ? componentIndicator(graph, scratch)
                    : iterate(graph.inDouble(scratch), scratch);
            Matrix x = found.vector().convert(graph.laplacian().type(), arena);
            Blas.scale(x.get(0, 0) < 0 ? -1 : 1, x);
            FiedlerVector result = new FiedlerVector(
                    x, found.value(), found.relativeResidual(), found.iterations(), found.atRoundingFloor());
            if (!(result.relativeResidual() <= tolerance || result.atRoundingFloor())) {
                throw new NotConvergedException(
                        String.format(
                                Locale.ROOT,
                                "the Fiedler vector met its limit of %d iterations at a relative residual of %.2e, above the tolerance of %.2e;"
                                        + " raise maxIterations or the tolerance",
                                result.iterations(),
                                result.relativeResidual(),
                                tolerance),
                        result);
            }
            context.finish();
            return result;
        }
    }

    /** The indicator vector of component 0, centred and normalized. */
    private static FiedlerVector componentIndicator(Graph graph, Scratch scratch) {
        double fraction = (double) graph.sddMatrix().components.size(0) / graph.vertices();
        Matrix x = Matrix.zeros(FLOAT64, graph.vertices(), 1, scratch);
        for (int v = 0; v < graph.vertices(); v++) {
            x.set(v, 0, (graph.componentOf(v) == 0 ? 1 : 0) - fraction);
        }
        Blas.scale(1 / x.frobeniusNorm(), x);
        return new FiedlerVector(x, 0, 0, 0, false);
    }

    /** The basis holds the constant vector, the iterates, the search directions, and their preconditioned residuals. */
    private FiedlerVector iterate(Graph graph, Scratch scratch) {
        int n = graph.vertices();
        LinearOperator l = EdgeForm.operator(graph.sddMatrix(), FLOAT64);
        double floor = FLOOR_EPSILONS
                * FLOAT64.epsilon()
                * Math.sqrt(2 * graph.sddMatrix().largestDiagonal());
        LinearOperator preconditioner = SparseCholesky.defaults()
                .seed(context.seed())
                .progress(context.within(0, 0.2).listener())
                .factor(graph, scratch)
                .preconditioner();
        Orthonormalizer orthonormalizer = new Orthonormalizer(context);
        // If three blocks would fill the space, one block spans it, and the first Rayleigh–Ritz step is exact.
        int block = n > 3 * BLOCK + 1 ? BLOCK : n - 1;
        Matrix basis = Dense.zeroPadded(Dense.ones(FLOAT64, n, scratch), n, 1 + 3 * block, scratch);
        Blas.scale(1 / Math.sqrt(n), basis);
        Matrix x = basis.columnBlock(1, block);
        context.stream("start").fillGaussian(1, 0, x);
        orthonormalizer.orthonormalize(basis.columnBlock(0, 1), x);
        double progress = 0;
        double leastError = Double.POSITIVE_INFINITY;
        for (int iteration = 0, stalls = 0, size = block; ; iteration++) {
            try (Scratch step = Scratch.open()) {
                double[] roots = rayleighRitz(graph, basis.columnBlock(1, size), block, step);
                // (Lx − λx)/√λ, which is in range for any scale of L.
                Matrix residuals = l.times(x, step);
                Columns.combine(
                        j -> -roots[j] * (roots[j] / Math.max(roots[j], floor)),
                        x,
                        j -> 1 / Math.max(roots[j], floor),
                        residuals);
                Matrix corrections = preconditioner.times(residuals, step);
                double error = Math.sqrt(Math.abs(Columns.dots(residuals, corrections)[0]));
                boolean unresolved = roots[0] <= floor;
                stalls = (unresolved || error * roots[0] <= floor) && error > leastError / 2 ? stalls + 1 : 0;
                leastError = Math.min(leastError, error);
                boolean stalled = stalls == MAX_STALLS || block == n - 1;
                if (error <= tolerance || stalled || iteration == maxIterations) {
                    Matrix vector = x.columnBlock(0, 1);
                    double root = EdgeForm.triangle(graph, vector, step).frobeniusNorm();
                    return new FiedlerVector(
                            vector,
                            root * root,
                            unresolved ? error * floor / root : error,
                            iteration,
                            error <= tolerance ? unresolved : stalled);
                }
                progress = context.within(0.2, 1).advanceByDigits(error, tolerance, progress);
                size = Math.min(size, 2 * block);
                basis.columnBlock(1 + size, block).copyFrom(corrections);
                Columns.scale(Columns.powerOfTwoScale(Columns.norms(corrections)), basis.columnBlock(1 + size, block));
                orthonormalizer.orthonormalize(basis.columnBlock(0, 1 + size), basis.columnBlock(1 + size, block));
                size += block;
            }
        }
    }

    /**
     * Rayleigh–Ritz. The first block of the orthonormal basis becomes the least Ritz vectors, and the second an
     * orthonormal basis of the search directions. Returns the square roots of the Ritz values.
     */
    private static double[] rayleighRitz(Graph graph, Matrix basis, int block, Scratch scratch) {
        DenseSvd ritz = DenseSvd.of(EdgeForm.triangle(graph, basis, scratch), scratch);
        int[] least =
                IntStream.range(0, block).map(j -> basis.columns() - 1 - j).toArray();
        int kept = Math.min(basis.columns(), 2 * block);
        Matrix rotation = Dense.zeroPadded(Selection.columns(ritz.v(), least, scratch), basis.columns(), kept, scratch);
        if (kept > block) {
            Matrix steps = rotation.columnBlock(block, block);
            steps.rowBlock(block, basis.columns() - block)
                    .copyFrom(rotation.block(block, 0, basis.columns() - block, block));
            Lapack.qrInPlace(rotation, scratch).form(rotation);
        }
        basis.columnBlock(0, kept).copyFrom(basis.times(rotation, scratch));
        return IntStream.of(least).mapToDouble(j -> ritz.values()[j]).toArray();
    }
}
