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
 */
final class HbsCompressor<B extends Basis> implements Compressor {
    /** What a level misses is noise for those above it, so each may have this many times the squared error of the last. */
    private static final double GROWTH = 2;

    private static final int LEAST_DRAW = 12;

    /** Finds a node's stage from its samples. */
    interface Method<B extends Basis> {
        /** The samples of a node with so many rows that go to other ends than its bases. */
        int overhead(int rows);

        /** Nothing if there are too few samples. {@code below} has the stages of the node's children. */
        Optional<Stage<B>> stage(
                int node,
                Samples.Local forward,
                Samples.Local backward,
                IntFunction<Stage<B>> below,
                RankRule rule,
                Arena arena);
    }

    /** Of A and of A*, which are the same object if A is Hermitian. */
    private record Pair(Samples forward, Samples backward) {}

    private final ProbedOperator subject;
    private final ClusterTree tree;
    private final Method<B> method;
    private final Ranks ranks;
    private final RandomStream stream;
    private final Arena kept;
    private final List<Pair> drawn = new ArrayList<>();
    private final Map<Integer, Stage<B>> stages = new HashMap<>();
    private final RankRule rule;

    HbsCompressor(ProbedOperator subject, Method<B> method, Ranks ranks, RunContext context, Arena kept) {
        this.subject = subject;
        this.method = method;
        this.ranks = ranks;
        this.kept = kept;
        tree = subject.tree;
        stream = context.stream("nesting");
        rule = new RankRule(ranks.most());
    }

    @Override
    public Hbs attempt(double error, RunContext progress, Arena arena) {
        if (drawn.isEmpty()) {
            int rank = Math.min(ranks.expected(), tree.size() / 2);
            draw(method.overhead(Math.max(tree.largestLeaf(), 2 * rank)) + rank + OVERSAMPLING);
        }
        climb(
                tree.levels(),
                drawn.stream().reduce((a, b) -> beside(a, b, arena)).orElseThrow(),
                error,
                progress,
                arena);
        return Telescope.collapse(tree, subject.hermitian, this::stage, arena);
    }

    @Override
    public boolean metLimit() {
        return rule.metLimit();
    }

    private Stage<B> stage(int node) {
        return Objects.requireNonNull(stages.get(node));
    }

    private void climb(int level, Pair given, double error, RunContext progress, Arena arena) {
        try (Scratch scratch = Scratch.open()) {
            Pair samples = given;
            rule.allow(allowance(level, error));
            for (int node = ClusterTree.first(level); node < ClusterTree.first(level + 1); ) {
                Checks.notInterrupted();
                Optional<Stage<B>> stage = method.stage(
                        node, samples.forward().at(node), samples.backward().at(node), this::stage, rule, arena);
                if (stage.isPresent()) {
                    stages.put(node++, stage.get());
                } else {
                    samples = beside(samples, more(level, samples.forward().count(), scratch), scratch);
                }
            }
            progress.advance(1 - (ClusterTree.first(level) - 1.0) / tree.end());
            if (level > 0) {
                climb(level - 1, above(level, samples, scratch), error, progress, arena);
            }
        }
    }

    /** For one basis of a level. */
    private double allowance(int level, double error) {
        double share = (1 - 1 / GROWTH) * Math.pow(GROWTH, 1 - level);
        return Math.max(error * Math.sqrt(share / 2), 2 * subject.noise) / Math.sqrt(ClusterTree.first(level));
    }

    private Pair more(int level, int count, Arena arena) {
        Pair samples = draw(Math.max(LEAST_DRAW, count / 4));
        for (int finished = tree.levels(); finished > level; finished--) {
            samples = above(finished, samples, arena);
        }
        return samples;
    }

    private Pair draw(int count) {
        RandomStream draw = stream.child(drawn.size());
        Matrix test = draw.gaussian(subject.type, tree.size(), count, kept);
        drawn.add(pair(adjoint -> {
            Matrix own = adjoint ? draw.child(0).gaussian(subject.type, tree.size(), count, kept) : test;
            return new Samples(
                    Stack.belowLeaves(tree, own), Stack.belowLeaves(tree, subject.times(adjoint, own, kept)));
        }));
        return drawn.getLast();
    }

    private Pair above(int level, Pair samples, Arena arena) {
        return pair(adjoint -> adjoint
                ? samples.backward().above(level, node -> stage(node).adjoint(), subject.type, arena)
                : samples.forward().above(level, this::stage, subject.type, arena));
    }

    private Pair beside(Pair a, Pair b, Arena arena) {
        return pair(adjoint ->
                adjoint ? a.backward().beside(b.backward(), arena) : a.forward().beside(b.forward(), arena));
    }

    private Pair pair(Function<Boolean, Samples> ofAdjoint) {
        Samples forward = ofAdjoint.apply(false);
        return new Pair(forward, subject.hermitian ? forward : ofAdjoint.apply(true));
    }
}
