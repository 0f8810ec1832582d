package org.randnla.graph;

import java.lang.foreign.Arena;
import org.randnla.NumericalException;
import org.randnla.ProgressListener;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.random.RandomStream;
import org.randnla.support.RunContext;

/**
 * Spectral sparsification (§7.4): a graph H of few edges with (1 − ε)·L ≼ L_H ≼ (1 + ε)·L.
 *
 * <p>Each edge is kept independently, with a probability of at most 1 in proportion to its weight times its effective
 * resistance, and its weight is divided by that. This has the mean of the survey's draws with replacement and less
 * variance, and it keeps an edge that those would be sure to draw exactly as it is. Settings are immutable and
 * thread-safe; each method returns a new object.
 *
 * <p>It costs what {@link EffectiveResistances} does with 48 samples, and one pass over the edges.
 */
public final class Sparsifier {
    /** Enough to put nearly every resistance within a factor of two. */
    private static final int SAMPLES = 48;

    private final double distortion;
    private final RunContext context;

    private Sparsifier(double distortion, RunContext context) {
        this.distortion = Checks.fraction("distortion", distortion);
        this.context = context;
    }

    /**
     * Settings for this ε, which holds with high probability. H has at most about 3n·ln(2n)/ε² edges, so a graph with
     * far fewer keeps nearly all of them.
     *
     * @throws IllegalArgumentException unless ε is above 0 and below 1
     */
    public static Sparsifier distortion(double distortion) {
        return new Sparsifier(distortion, RunContext.DEFAULT);
    }

    /** The seed of all randomness. The default is fixed, so results repeat. */
    public Sparsifier seed(long seed) {
        return new Sparsifier(distortion, context.withSeed(seed));
    }

    /** Reports, on the calling thread, while it estimates the resistances. The default is no listener. */
    public Sparsifier progress(ProgressListener listener) {
        return new Sparsifier(distortion, context.withListener(listener));
    }

    /**
     * Samples H, which has the graph's vertices and type, and a reweighted subset of its edges.
     *
     * @param arena owns all of H, which does not refer to the given graph
     * @throws NumericalException as {@link EffectiveResistances#compute} does
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public Graph compute(Graph graph, Arena arena) {
        double rate = 3 * Math.log(2.0 * graph.vertices()) / (distortion * distortion);
        try (Scratch scratch = Scratch.open();
                GraphBuilder kept = new GraphBuilder(graph.laplacian().type(), graph.vertices())) {
            Resistances resistances = EffectiveResistances.samples(SAMPLES)
                    .seed(context.seed())
                    .progress(context.within(0, 0.9).listener())
                    .compute(graph, scratch);
            RandomStream.Cursor random = context.stream("edges").cursor();
            graph.forEachEdge((u, v, weight) -> {
                double probability = Math.min(1, rate * weight * resistances.between(u, v));
                if (random.uniform() < probability) {
                    kept.add(u, v, weight / probability);
                }
            });
            Graph sparse = kept.build(arena);
            context.finish();
            return sparse;
        }
    }
}
