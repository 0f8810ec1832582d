package org.randnla.graph;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.randnla.ElementType.FLOAT32;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.assertRefused;
import static org.randnla.testing.Expect.assertSameEntries;

import java.util.Arrays;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.randnla.Blas;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.Order;
import org.randnla.internal.lapack.DenseEigen;

/** Resistances, sparsifiers and Fiedler vectors against dense eigendecompositions. */
class SpectralTest extends GraphFixture {
    /** With 800 samples the standard deviation is 5%, and the bound is five of those. */
    @Test
    void resistancesAreThoseOfThePseudoinverse() {
        Graph graph = randomGraph(40, 60, 3);
        Matrix inverse = function(graph.laplacian(), value -> 1 / value);
        Resistances resistances = EffectiveResistances.samples(800).compute(graph, arena);
        assertTrue(graph.components() > 1);
        for (int u = 0; u < 40; u++) {
            for (int v = 0; v <= u; v++) {
                double exact = inverse.get(u, u) + inverse.get(v, v) - 2 * inverse.get(u, v);
                boolean joined = graph.componentOf(u) == graph.componentOf(v);
                assertEquals(joined ? exact : Double.POSITIVE_INFINITY, resistances.between(u, v), 0.25 * exact);
            }
        }
        assertEquals(
                1,
                EffectiveResistances.samples(3)
                        .compute(Graph.ofLaplacian(path(9).laplacian().convert(FLOAT32, arena), arena), arena)
                        .between(4, 5),
                1e-5);
    }

    /** Two dense clusters with one light bridge, which uniform sampling would lose. */
    @ParameterizedTest
    @ValueSource(doubles = {0.5, 0.9})
    void aSparsifierMeetsItsSpectralBound(double distortion) {
        int n = 700;
        Graph graph = graph(n, builder -> {
            builder.add(0, 1, 1e-3);
            IntStream.range(0, n)
                    .forEach(u -> IntStream.iterate(u + 2, v -> v < n, v -> v + 2)
                            .forEach(v -> builder.add(u, v, 0.1 + random.nextDouble())));
        });
        Matrix inverseRoot = function(graph.laplacian(), value -> 1 / Math.sqrt(value));
        for (int seed = 0; seed < 3; seed++) {
            Graph sparse = Sparsifier.distortion(distortion).seed(seed).compute(graph, arena);
            assertAtMost(
                    1.05 * 3 * n * Math.log(2 * n) / (distortion * distortion), (double) sparse.edges(), "the edges");
            assertAtMost(0.55 * graph.edges(), (double) sparse.edges(), "the edges");
            double[] values = DenseEigen.of(
                            inverseRoot.times(sparse.laplacian().times(inverseRoot, arena), arena), arena)
                    .values();
            assertEquals(1, values[1], distortion);
            assertEquals(1, values[n - 1], distortion);
        }
        assertSameEntries(
                path(30).laplacian(),
                Sparsifier.distortion(distortion).compute(path(30), arena).laplacian());
    }

    @Property(tries = 40, seed = "1")
    void theFiedlerVectorIsThatOfLapack(
            @ForAll @IntRange(min = 2, max = 90) int n, @ForAll @IntRange(min = 1, max = 6) int degree) {
        Graph graph = randomGraph(n, degree * n, 2);
        FiedlerVector found = Fiedler.tolerance(1e-7).compute(graph, arena);
        double norm = graph.laplacian().frobeniusNorm();
        assertEquals(DenseEigen.of(graph.laplacian().toDense(arena), arena).values()[1], found.value(), 1e-11 * norm);
        assertEquals(1, found.vector().frobeniusNorm(), 1e-12);
        assertEquals(
                0, Arrays.stream(found.vector().toArray(Order.COLUMN_MAJOR)).sum(), 1e-12);
        Matrix residual = graph.laplacian().times(found.vector(), arena);
        Blas.add(-found.value(), found.vector(), 1, residual);
        assertAtMost(1e-6 * norm, residual.frobeniusNorm(), "the residual");
    }

    @Test
    void findsTheKnownValuesOfAPathAndACube() {
        FiedlerVector ofPath = Fiedler.tolerance(1e-6).maxIterations(30).compute(path(20_000), arena);
        assertEquals(1, ofPath.value() / Math.pow(2 * Math.sin(Math.PI / 40_000), 2), 1e-6);
        assertEquals(Math.sqrt(2.0 / 20_000), ofPath.vector().get(0, 0), 1e-7);
        Graph cube = grid(20, 3, 0, v -> v);
        assertEquals(
                Math.pow(2 * Math.sin(Math.PI / 40), 2),
                Fiedler.tolerance(1e-6).maxIterations(60).compute(cube, arena).value(),
                1e-12);
        assertEquals(
                2,
                assertThrows(
                                NotConvergedException.class,
                                () -> Fiedler.tolerance(1e-6).maxIterations(2).compute(cube, arena))
                        .reached(FiedlerVector.class)
                        .iterations());
        assertRefused(() -> Fiedler.tolerance(0.1).compute(path(1), arena), "vertices", "2");
    }
}
