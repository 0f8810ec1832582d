package org.randnla.hierarchical;

import java.lang.foreign.Arena;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.randnla.Matrix;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.random.RandomStream;
import org.randnla.support.RunContext;

/**
 * Builds an HBS matrix from the leaves up, from one block of samples (§20.7). Each level's bases turn its samples into
 * those of a smaller matrix. When a node has too few, more are drawn and passed through the finished levels.
 *
 * <p>Most of the time beside the products goes to LAPACK's QR of small blocks, on one thread.
 */
final class HbsCompressor<B extends ShortBasis> implements Compressor {
    /**
     * A level's truncation error is noise in the samples of those above it, so each may have this many times the
     * squared error of the one below.
     */
    private static final double GROWTH = 2;

    private static final int MIN_NEW_SAMPLES = 12;

    /** Finds a node's U, V and D from its samples. */
    interface Method<B extends ShortBasis> {
        /** How many samples a node with so many rows needs beyond those that find its bases. */
        int overhead(int rows);

        /** Empty if there are too few samples. {@code below} has the factors of the node's children. */
        Optional<NodeFactors<B>> factorsOf(
                int node,
                LevelSamples.NodeRows forward,
                LevelSamples.NodeRows backward,
                IntFunction<NodeFactors<B>> below,
                RankEstimator estimator,
                Arena arena);
    }

    /** Of A and of A*, which are the same object if A is Hermitian. */
    private record TwoSidedSamples(LevelSamples forward, LevelSamples backward) {}

    private final ProbedOperator probed;
    private final ClusterTree tree;
    private final Method<B> method;
    private final Ranks ranks;
    private final RandomStream stream;
    private final Arena persistent;
    private final List<TwoSidedSamples> drawn = new ArrayList<>();
    private final Map<Integer, NodeFactors<B>> factors = new HashMap<>();
    private final RankEstimator estimator;

    HbsCompressor(ProbedOperator probed, Method<B> method, Ranks ranks, RunContext context, Arena persistent) {
        this.probed = probed;
        this.method = method;
        this.ranks = ranks;
        this.persistent = persistent;
        tree = probed.tree;
        stream = context.stream("nesting");
        estimator = new RankEstimator(ranks.max());
    }

    @Override
    public Hbs attempt(double error, RunContext progress, Arena arena) {
        if (drawn.isEmpty()) {
            int rank = Math.min(ranks.expected(), tree.size() / 2);
            draw(method.overhead(Math.max(tree.largestLeaf(), 2 * rank)) + rank + OVERSAMPLING);
        }
        compressFrom(
                tree.levels(),
                drawn.stream().reduce((a, b) -> concatenateColumns(a, b, arena)).orElseThrow(),
                error,
                progress,
                arena);
        return TelescopingFactorization.toHbs(tree, probed.hermitian, this::factorsOf, arena);
    }

    @Override
    public boolean hitRankLimit() {
        return estimator.hitRankLimit();
    }

    private NodeFactors<B> factorsOf(int node) {
        return Objects.requireNonNull(factors.get(node));
    }

    /** Finds the factors of this level, and then of those above it. */
    private void compressFrom(int level, TwoSidedSamples given, double error, RunContext progress, Arena arena) {
        try (Scratch scratch = Scratch.open()) {
            TwoSidedSamples samples = given;
            estimator.setAllowedError(errorPerBasis(level, error));
            for (int node = ClusterTree.first(level); node < ClusterTree.first(level + 1); ) {
                Checks.notInterrupted();
                Optional<NodeFactors<B>> found = method.factorsOf(
                        node,
                        samples.forward().at(node),
                        samples.backward().at(node),
                        this::factorsOf,
                        estimator,
                        arena);
                if (found.isPresent()) {
                    factors.put(node++, found.get());
                } else {
                    samples = concatenateColumns(
                            samples, drawMore(level, samples.forward().count(), scratch), scratch);
                }
            }
            progress.advance(1 - (ClusterTree.first(level) - 1.0) / tree.end());
            if (level > 0) {
                compressFrom(level - 1, reduced(level, samples, scratch), error, progress, arena);
            }
        }
    }

    /** The Frobenius error that one basis of a level may have, out of {@code error} for the whole matrix. */
    private double errorPerBasis(int level, double error) {
        double fraction = (1 - 1 / GROWTH) * Math.pow(GROWTH, 1 - level);
        return Math.max(error * Math.sqrt(fraction / 2), 2 * probed.noise) / Math.sqrt(ClusterTree.first(level));
    }

    private TwoSidedSamples drawMore(int level, int count, Arena arena) {
        TwoSidedSamples samples = draw(Math.max(MIN_NEW_SAMPLES, count / 4));
        for (int finished = tree.levels(); finished > level; finished--) {
            samples = reduced(finished, samples, arena);
        }
        return samples;
    }

    private TwoSidedSamples draw(int count) {
        RandomStream draw = stream.child(drawn.size());
        Matrix test = draw.gaussian(probed.type, tree.size(), count, persistent);
        drawn.add(twoSided(adjoint -> {
            Matrix own = adjoint ? draw.child(0).gaussian(probed.type, tree.size(), count, persistent) : test;
            return new LevelSamples(
                    NodeBlocks.belowLeaves(tree, own),
                    NodeBlocks.belowLeaves(tree, probed.times(adjoint, own, persistent)));
        }));
        return drawn.getLast();
    }

    private TwoSidedSamples reduced(int level, TwoSidedSamples samples, Arena arena) {
        return twoSided(adjoint -> adjoint
                ? samples.backward().reduced(level, node -> factorsOf(node).adjoint(), probed.type, arena)
                : samples.forward().reduced(level, this::factorsOf, probed.type, arena));
    }

    private TwoSidedSamples concatenateColumns(TwoSidedSamples a, TwoSidedSamples b, Arena arena) {
        return twoSided(adjoint -> adjoint
                ? a.backward().concatenateColumns(b.backward(), arena)
                : a.forward().concatenateColumns(b.forward(), arena));
    }

    private TwoSidedSamples twoSided(Function<Boolean, LevelSamples> ofAdjoint) {
        LevelSamples forward = ofAdjoint.apply(false);
        return new TwoSidedSamples(forward, probed.hermitian ? forward : ofAdjoint.apply(true));
    }
}
