package org.randnla.graph;

import static org.randnla.ElementType.FLOAT64;

import java.lang.foreign.Arena;
import java.util.Locale;
import org.randnla.Matrix;
import org.randnla.NumericalException;
import org.randnla.Order;
import org.randnla.ProgressListener;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.random.RandomStream;
import org.randnla.support.RunContext;

/**
 * Estimates all effective resistances of a graph (§7.4) at once, by Spielman and Srivastava's sketch: the resistance
 * between two vertices is the squared distance between their rows of L⁺B*W^½·S*, for a random S with k rows.
 *
 * <p>It takes k solves and n·k numbers. Settings are immutable and thread-safe; each method returns a new object.
 */
public final class EffectiveResistances {
    /** The right-hand sides that are solved together. */
    private static final int BLOCK = 16;

    /** The solves' errors are then far below those of the sketch. */
    private static final double TOLERANCE = 1e-6;

    /** The error of a solve in energy, times √k, bounds its relative error in the potential between any two vertices. */
    private static final double MAX_ERROR = 0.01;

    /** That bound is far from sharp for rounding errors, which are spread over all edges. */
    private static final double MAX_ROUNDING_ERROR = 0.1;

    private final int samples;
    private final RunContext context;

    private EffectiveResistances(int samples, RunContext context) {
        this.samples = Checks.atLeast("samples", samples, 1);
        this.context = context;
    }

    /**
     * Settings with k samples. Each estimate is unbiased, with a relative standard deviation of at most √(2/k).
     *
     * @throws IllegalArgumentException if k is below 1
     */
    public static EffectiveResistances samples(int samples) {
        return new EffectiveResistances(samples, RunContext.DEFAULT);
    }

    /** The seed of all randomness. The default is fixed, so results repeat. */
    public EffectiveResistances seed(long seed) {
        return new EffectiveResistances(samples, context.withSeed(seed));
    }

    /**
     * Reports, on the calling thread, during the factorization and between blocks of solves. The default is no
     * listener.
     */
    public EffectiveResistances progress(ProgressListener listener) {
        return new EffectiveResistances(samples, context.withListener(listener));
    }

    /**
     * Sketches the resistances, in double precision for a graph of either type.
     *
     * @param graph must stay alive while the result is used, since that reads its components
     * @param arena owns the n×k sketch; the factor is freed on return
     * @throws NumericalException if the resistances span more than the sketch can hold, which is about 24 decades
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public Resistances compute(Graph graph, Arena arena) {
        Matrix points = Matrix.zeros(FLOAT64, graph.vertices(), samples, Order.ROW_MAJOR, arena);
        try (Scratch scratch = Scratch.open()) {
            Graph inDouble = graph.inDouble(scratch);
            CheckedSolve solver = SparseCholesky.defaults()
                    .seed(context.seed())
                    .progress(context.within(0, 0.1).listener())
                    .factor(inDouble, scratch)
                    .tolerance(TOLERANCE)
                    .checkedSolve();
            for (int first = 0; first < samples; first += BLOCK) {
                context.advance(0.1 + 0.9 * first / samples);
                try (Scratch block = Scratch.open()) {
                    Matrix currents = currents(graph, first, Math.min(BLOCK, samples - first), block);
                    Matrix potentials = points.columnBlock(first, currents.columns());
                    double error = Math.sqrt(samples)
                            * solver.solveInEnergy(currents, MAX_ERROR / Math.sqrt(samples), potentials);
                    if (!(error <= MAX_ROUNDING_ERROR)) {
                        throw tooWide(inDouble, error);
                    }
                }
            }
        }
        context.finish();
        return new Resistances(graph, points);
    }

    private static NumericalException tooWide(Graph graph, double error) {
        return new NumericalException(String.format(
                Locale.ROOT,
                "cannot sketch the resistances: with %s, rounding leaves a relative error of %.1e, above the limit of"
                        + " %.1e; drop the edges that are lighter than 1e-24 of the heaviest",
                graph.sddMatrix().describeWeights(),
                error,
                MAX_ROUNDING_ERROR));
    }

    /** Columns of B*W^½·S*: a current of ±√(w/k) through each edge. */
    private Matrix currents(Graph graph, int first, int count, Scratch scratch) {
        Matrix currents = Matrix.zeros(FLOAT64, graph.vertices(), count, Order.ROW_MAJOR, scratch);
        OffHeapDoubles sums = new OffHeapDoubles(currents.segment());
        RandomStream.Cursor signs = context.stream("currents").child(first).cursor();
        graph.forEachEdge((u, v, weight) -> {
            double magnitude = Math.sqrt(weight / samples);
            long bits = signs.word();
            for (int j = 0; j < count; j++) {
                double current = magnitude * (1 - 2 * (double) (bits >>> j & 1));
                sums.set((long) u * count + j, sums.get((long) u * count + j) + current);
                sums.set((long) v * count + j, sums.get((long) v * count + j) - current);
            }
        });
        return currents;
    }
}
