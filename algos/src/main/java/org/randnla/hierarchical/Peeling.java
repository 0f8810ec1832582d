package org.randnla.hierarchical;

import java.lang.foreign.Arena;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.random.RandomStream;
import org.randnla.support.RunContext;

/**
 * The peeling algorithm (§20.5): from the top down, samples a level's blocks together and subtracts the levels above.
 *
 * <p>A level's truncation error is noise in the samples of all later ones. So it peels to a fraction of the error, and
 * truncates once at the end. A further attempt peels what the earlier ones have left, and adds it to them.
 */
final class Peeling implements Compressor {
    private static final double ERROR_FRACTION = 0.2;

    /** The last samples, which test the basis of those before them and then join it. */
    private static final int TEST_SAMPLES = 4;

    private final ProbedOperator probed;
    private final ClusterTree tree;
    private final Ranks ranks;
    private final RandomStream stream;
    private final Arena persistent;

    /** The parities of the nodes whose blocks are sampled. */
    private final int parities;

    private @Nullable Hodlr earlier;
    private Hodlr peeled;
    private long draws;
    private boolean hitRankLimit;

    Peeling(ProbedOperator probed, Ranks ranks, RunContext context, Arena persistent) {
        this.probed = probed;
        this.ranks = ranks;
        this.persistent = persistent;
        tree = probed.tree;
        stream = context.stream("peeling");
        parities = probed.hermitian ? 1 : 2;
        peeled = new Hodlr(tree, probed.type, probed.hermitian);
    }

    @Override
    public Hodlr attempt(double error, RunContext progress, Arena arena) {
        peeled = new Hodlr(tree, probed.type, probed.hermitian);
        double perLevel = Math.max(ERROR_FRACTION * error / Math.sqrt(Math.max(1, tree.levels())), probed.noise);
        int expected = ranks.expected();
        for (int level = 1; level <= tree.levels(); level++) {
            int found = peel(level, perLevel, Math.min(expected, ranks.max()) + OVERSAMPLING);
            expected = error == 0 ? expected : found;
            progress.advance(level / (tree.levels() + 1.0));
        }
        readLeaves();
        Hodlr whole = earlier == null ? peeled : earlier.plus(peeled, persistent);
        earlier = whole;
        Hodlr truncated = whole.truncated(error);
        hitRankLimit |=
                IntStream.range(ClusterTree.first(1), tree.end()).anyMatch(node -> truncated.rank(node) > ranks.max());
        return truncated.limited(ranks.max());
    }

    @Override
    public boolean hitRankLimit() {
        return hitRankLimit;
    }

    /** Compresses a level within an error, and returns its largest rank. */
    private int peel(int level, double error, int samples) {
        List<Map<Integer, LowRankBlock>> found = new ArrayList<>();
        for (int parity = 0; parity < parities; parity++) {
            int first = ClusterTree.first(level) + parity;
            found.add(compress(
                    IntStream.iterate(first, node -> node < ClusterTree.first(level + 1), node -> node + 2)
                            .toArray(),
                    error / Math.sqrt(2),
                    samples));
        }
        found.forEach(blocks -> blocks.forEach(peeled::setBlock));
        return found.stream()
                .flatMap(blocks -> blocks.values().stream())
                .mapToInt(LowRankBlock::rank)
                .max()
                .orElse(0);
    }

    /** The blocks of every other node of a level, which one test matrix samples without mixing them. */
    private Map<Integer, LowRankBlock> compress(int[] nodes, double error, int samples) {
        try (Scratch scratch = Scratch.open()) {
            Matrix q = bases(nodes, error, samples, scratch);
            Matrix z = residualTimes(true, q, nodes, siblings(nodes), scratch);
            Map<Integer, LowRankBlock> blocks = new LinkedHashMap<>();
            for (int node : nodes) {
                int width = Math.min(tree.length(node), q.columns());
                blocks.put(
                        node,
                        LowRankBlock.of(
                                tree.rows(node, q).columnBlock(0, width),
                                tree.rows(node ^ 1, z).columnBlock(0, width),
                                error / Math.sqrt(nodes.length),
                                persistent));
            }
            return blocks;
        }
    }

    /** An orthonormal basis of each node's block in its rows, and zeros in its sibling's. */
    private Matrix bases(int[] nodes, double error, int samples, Scratch scratch) {
        int longest = tree.length(nodes[0]) + 1;
        Matrix y = sample(nodes, Math.min(samples, longest), scratch);
        while (true) {
            Matrix q = Matrix.zeros(probed.type, tree.size(), y.columns(), scratch);
            double residual = 0;
            for (int node : nodes) {
                residual = Math.hypot(residual, orthonormalize(tree.rows(node, y), tree.rows(node, q)));
            }
            int available = Math.min(ranks.max() + OVERSAMPLING, longest) - y.columns();
            if (residual <= error || available <= 0) {
                hitRankLimit |= residual > error;
                return q;
            }
            y = Dense.concatenateColumns(
                    y,
                    sample(nodes, Math.min(available, Math.max(TEST_SAMPLES + 2, y.columns() / 2)), scratch),
                    scratch);
        }
    }

    /**
     * Sets q to a basis of the sample. Returns the Frobenius error of the basis of the earlier columns, as estimated by
     * the last {@link #TEST_SAMPLES}.
     */
    private static double orthonormalize(Matrix sample, Matrix q) {
        int samples = sample.columns();
        if (sample.rows() <= samples) {
            for (int i = 0; i < sample.rows(); i++) {
                q.set(i, i, 1);
            }
            return 0;
        }
        try (Scratch scratch = Scratch.open()) {
            Matrix factored = sample.toDense(scratch);
            SmallQr.factorInPlace(factored, scratch).form(q);
            return Dense.upperTriangle(
                                    factored.block(
                                            samples - TEST_SAMPLES, samples - TEST_SAMPLES, TEST_SAMPLES, TEST_SAMPLES),
                                    scratch)
                            .frobeniusNorm()
                    / Math.sqrt(TEST_SAMPLES);
        }
    }

    private Matrix sample(int[] nodes, int count, Arena arena) {
        try (Scratch scratch = Scratch.open()) {
            Matrix test = Matrix.zeros(probed.type, tree.size(), count, scratch);
            RandomStream draw = stream.child(draws++);
            for (int node : nodes) {
                draw.fillGaussian(1, tree.start(node ^ 1), tree.rows(node ^ 1, test));
            }
            return residualTimes(false, test, siblings(nodes), nodes, arena);
        }
    }

    /** Reads the leaves' diagonal blocks from one product with stacked identity matrices. */
    private void readLeaves() {
        try (Scratch scratch = Scratch.open()) {
            Matrix identities = Matrix.zeros(probed.type, tree.size(), tree.largestLeaf(), scratch);
            for (int node = tree.firstLeaf(); node < tree.end(); node++) {
                for (int i = 0; i < tree.length(node); i++) {
                    identities.set(tree.start(node) + i, i, 1);
                }
            }
            int[] all = {ClusterTree.ROOT};
            Matrix stacked = residualTimes(false, identities, all, all, scratch);
            for (int node = tree.firstLeaf(); node < tree.end(); node++) {
                Matrix leaf = tree.rows(node, stacked)
                        .columnBlock(0, tree.length(node))
                        .toDense(persistent);
                if (probed.hermitian) {
                    Dense.makeHermitian(leaf);
                }
                peeled.setLeaf(node, leaf);
            }
        }
    }

    private static int[] siblings(int[] nodes) {
        return Arrays.stream(nodes).map(node -> node ^ 1).toArray();
    }

    /** In the nodes {@code to}, the product of what has not been peeled with an x that lies in the nodes {@code from}. */
    private Matrix residualTimes(boolean adjoint, Matrix x, int[] from, int[] to, Arena arena) {
        Matrix y = probed.times(adjoint, x, arena);
        peeled.addProduct(-1, adjoint, x, from, y, to);
        if (earlier != null) {
            earlier.addProduct(-1, adjoint, x, from, y, to);
        }
        return y;
    }
}
