package org.randnla.graph;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.randnla.ElementType.FLOAT64;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.randnla.Blas;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.random.RandomStream;
import org.randnla.internal.simd.KernelChoice;

class CliqueSamplerTest extends GraphFixture {
    /** Vertex 0's edges: the last neighbour has two. */
    private static final int[] ENDS = {1, 2, 3, 4, 5, 5};

    private static final double[] WEIGHTS = {1, 0.25, 3, 3, 0.5, 1.5};

    /** The weights among the neighbours after vertex 0 is eliminated, above the diagonal. */
    private Matrix sampledClique(CliqueSampler sampler) {
        Matrix clique = Matrix.zeros(FLOAT64, 6, 6, arena);
        try (Scratch scratch = Scratch.open()) {
            Multigraph graph = new Multigraph(6, 1, 2L * ENDS.length, scratch);
            IntStream.range(0, 6).forEach(v -> graph.editor().open(v, v == 0 ? 6 : 1));
            IntStream.range(0, ENDS.length).forEach(e -> graph.editor().addEdge(0, ENDS[e], WEIGHTS[e]));
            Star star = new Star(sampler.kernels());
            graph.removeStar(0, star);
            sampler.sampleClique(star, star.sortAndSum(), graph.editor());
            for (int v = 1; v < 6; v++) {
                graph.removeStar(v, star);
                star.sortAndSum();
                for (int i = 0; i < star.neighbours(); i++) {
                    clique.set(v, star.neighbour(i), star.weights[i]);
                }
            }
        }
        return clique;
    }

    /** Each weight's mean is held to five of its own standard errors. */
    @ParameterizedTest
    @CsvSource({"TREE, 1", "TREE, 2", "PAIRS, 1"})
    void aSampledCliqueHasTheExactCliqueAsItsMean(SparseCholesky.Method method, int copies) {
        int draws = 20_000;
        CliqueSampler sampler = new CliqueSampler(method, copies, KernelChoice.CLIQUES, RandomStream.of(1, "test"));
        List<Matrix> samples =
                Stream.generate(() -> sampledClique(sampler)).limit(draws).toList();
        double[] merged = {0, 1, 0.25, 3, 3, 2};
        for (int u = 1; u < 6; u++) {
            for (int v = u + 1; v < 6; v++) {
                double exact = merged[u] * merged[v] / 9.25;
                double sum = 0;
                double squares = 0;
                for (Matrix sample : samples) {
                    sum += sample.get(u, v) - exact;
                    squares += Math.pow(sample.get(u, v) - exact, 2);
                }
                assertEquals(0, sum / draws, 5 * Math.sqrt(squares) / draws + 1e-6);
            }
        }
    }

    @Test
    void aTreeKeepsTheNeighboursConnected() {
        CliqueSampler sampler =
                new CliqueSampler(SparseCholesky.Method.TREE, 1, KernelChoice.CLIQUES, RandomStream.of(1, "test"));
        for (int draw = 0; draw < 100; draw++) {
            Matrix upper = sampledClique(sampler);
            Matrix weights = upper.toDense(arena);
            Blas.add(1, upper.transpose(), 1, weights);
            assertEquals(
                    "graph of 6 vertices, 4 edges and 2 components",
                    Graph.ofAdjacency(weights, arena).toString());
        }
    }
}
