package org.randnla.graph;

import org.randnla.internal.random.RandomStream;
import org.randnla.internal.simd.CliqueKernels;

/** Replaces the clique that eliminating a star would make by a few random edges, whose mean is that clique. */
final class CliqueSampler {
    /** Weights are scaled to about this sum and rounded to integers, so that their prefix sums are exact. */
    private static final double INTEGER_TOTAL = 0x1p51;

    /** 2⁶⁴ over the golden ratio. */
    private static final long GOLDEN_RATIO_STEP = 0x9E3779B97F4A7C15L;

    private final SparseCholesky.Method method;
    private final int copies;
    private final CliqueKernels kernels;
    private final RandomStream.Cursor random;

    CliqueSampler(SparseCholesky.Method method, int copies, CliqueKernels kernels, RandomStream stream) {
        this.method = method;
        this.copies = copies;
        this.kernels = kernels;
        this.random = stream.cursor();
    }

    CliqueKernels kernels() {
        return kernels;
    }

    /** Adds the sampled edges to the graph. {@code total} is what {@link Star#sortAndSum} returned. */
    void sampleClique(Star star, double total, Multigraph.Editor graph) {
        if (star.neighbours() < 2) {
            return;
        }
        if (method == SparseCholesky.Method.TREE) {
            sampleTrees(star, total, graph);
        } else {
            samplePairs(star, total, graph);
        }
    }

    /**
     * Gao, Kyng and Spielman's rule (arXiv:2303.00709): each neighbour but the heaviest is joined to one heavier one,
     * drawn by weight, which keeps them connected. A neighbour with several edges draws once for each, up to
     * {@code copies} times.
     */
    private void sampleTrees(Star star, double total, Multigraph.Editor graph) {
        int count = star.neighbours();
        kernels.prefixSums(star.weights, count, INTEGER_TOTAL / total, star.sums);
        for (int copy = 0; copy < copies; copy++) {
            // Each number is uniform, which is all that the mean needs, and together they are evenly spread.
            long word = random.word();
            for (int i = 0; i < count; i++) {
                star.targets[i] = (double) (word >>> 11) * 0x1p-53;
                word += GOLDEN_RATIO_STEP;
            }
            CliqueKernels.treeEdges(star.weights, star.sums, count, star.targets, star.results);
            kernels.search(star.sums, count, star.targets, count - 1, star.picks);
            for (int i = 0; i < count - 1; i++) {
                int draws = copies == 1 ? 1 : Math.min(copies, star.multiplicity(i));
                if (copy < draws) {
                    graph.addEdge(star.neighbour(i), star.neighbour(star.picks[i]), star.results[i] / draws);
                }
            }
        }
    }

    /** The survey's rule (§18.3): as many pairs as edges, of one edge drawn by weight and one drawn uniformly. */
    private void samplePairs(Star star, double total, Multigraph.Editor graph) {
        int count = star.edges();
        kernels.prefixSums(star.edgeWeights, count, INTEGER_TOTAL / total, star.sums);
        for (int i = 0; i < count; i++) {
            star.targets[i] = random.uniform() * star.sums[count - 1];
        }
        kernels.search(star.sums, count, star.targets, count, star.picks);
        for (int i = 0; i < count; i++) {
            star.partners[i] = random.below(count);
            star.results[i] = star.edgeWeights[star.picks[i]];
            star.targets[i] = star.edgeWeights[star.partners[i]];
        }
        CliqueKernels.inSeries(star.results, star.targets, count);
        for (int i = 0; i < count; i++) {
            int first = star.endOf(star.picks[i]);
            int second = star.endOf(star.partners[i]);
            if (first != second) {
                graph.addEdge(first, second, star.results[i]);
            }
        }
    }
}
