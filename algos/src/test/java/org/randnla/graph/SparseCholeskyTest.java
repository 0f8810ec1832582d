package org.randnla.graph;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.randnla.ElementType.FLOAT32;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.assertClose;
import static org.randnla.testing.Expect.assertRefused;
import static org.randnla.testing.Expect.assertSameEntries;
import static org.randnla.testing.Expect.distance;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CancellationException;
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
import org.randnla.SparseBuilder;
import org.randnla.SparseMatrix;
import org.randnla.Threads;
import org.randnla.internal.lapack.DenseEigen;
import org.randnla.internal.simd.CliqueKernels;
import org.randnla.io.MatrixMarket;
import org.randnla.solve.Solution;
import org.randnla.testing.Layout;
import org.randnla.testing.SharedData;

class SparseCholeskyTest extends GraphFixture {
    private static final SparseCholesky DEFAULTS = SparseCholesky.defaults();
    private static final List<SparseCholesky> VARIANTS = List.of(
            DEFAULTS,
            DEFAULTS.ordering(SparseCholesky.Ordering.RANDOM),
            DEFAULTS.copies(3),
            DEFAULTS.method(SparseCholesky.Method.PAIRS),
            DEFAULTS.method(SparseCholesky.Method.PAIRS).ordering(SparseCholesky.Ordering.RANDOM));

    private void assertSolvesWithin80Iterations(SparseCholesky settings, Graph graph) {
        Matrix b = random(FLOAT64, graph.vertices(), 1);
        graph.sddMatrix().components.project(b);
        Solution solution = settings.factor(graph, arena).maxIterations(80).solve(b, arena);
        assertAtMost(
                1.001e-8 * b.frobeniusNorm(),
                distance(b, graph.laplacian().times(solution.x(), arena)),
                "the residual");
        double[] sums = new double[graph.components()];
        IntStream.range(0, graph.vertices())
                .forEach(v -> sums[graph.componentOf(v)] += solution.x().get(v, 0));
        assertAtMost(
                1e-11 * solution.x().frobeniusNorm(),
                Arrays.stream(sums).map(Math::abs).max().orElse(0),
                "a component's sum");
    }

    static List<String> publicGraphs() throws IOException {
        return SharedData.files("graphs", ".mtx").stream()
                .map(file -> "graphs/" + file.getFileName())
                .toList();
    }

    @Test
    void solvesEveryPublicGraph() throws IOException {
        for (String name : publicGraphs()) {
            Graph graph = Graph.ofAdjacency(MatrixMarket.read(SharedData.path(name), arena), arena);
            assertEquals(SharedData.expected(name, "connected components")[0], graph.components(), name);
            assertSolvesWithin80Iterations(DEFAULTS, graph);
        }
    }

    /** The large ones are eliminated in parts, and the shuffled one is renumbered first. */
    @Test
    void solvesGridsWithWeightsOverSixDecadesAndAPath() {
        assertSolvesWithin80Iterations(DEFAULTS, grid(400, 2, 6, v -> v));
        assertSolvesWithin80Iterations(DEFAULTS, grid(400, 2, 6, v -> (int) (v * 7919L % 160_000)));
        assertSolvesWithin80Iterations(DEFAULTS, grid(30, 3, 6, v -> v));
        assertSolvesWithin80Iterations(DEFAULTS, path(20_000));
        VARIANTS.forEach(settings -> assertSolvesWithin80Iterations(settings, grid(40, 2, 6, v -> v)));
    }

    /** In random order the hub goes when it still has a large fraction of its leaves, whose clique would have 10¹¹ edges. */
    @Test
    void aHubOfAMillionLeavesCostsNothingQuadratic() {
        Graph star =
                graph(1_000_001, builder -> IntStream.rangeClosed(1, 1_000_000).forEach(v -> builder.add(0, v)));
        assertSolvesWithin80Iterations(DEFAULTS, star);
        assertEquals(1_000_000, DEFAULTS.factor(star, arena).storedEntries());
        assertAtMost(
                3e7,
                (double) DEFAULTS.ordering(SparseCholesky.Ordering.RANDOM)
                        .factor(star, arena)
                        .storedEntries(),
                "the entries");
    }

    /** Theorem 18.1 promises 1 ± 0.5 with some thousands of copies. The error falls as their square root. */
    @Test
    void splittingBringsTheSurveysFactorWithinItsBound() {
        Graph graph = randomGraph(60, 400, 2);
        Matrix root = function(graph.laplacian(), Math::sqrt);
        Matrix inverse =
                entriesOf(VARIANTS.getLast().copies(100).factor(graph, arena).preconditioner());
        assertClose(inverse, inverse.transpose(), 100);
        double[] values = DenseEigen.of(root.times(inverse, arena).times(root, arena), arena)
                .values();
        assertEquals(0, values[0], 1e-12);
        assertEquals(1, 1 / values[1], 0.5);
        assertEquals(1, 1 / values[59], 0.5);
    }

    @Test
    void threadsAndKernelsChangeNoBitOfTheFactor() {
        Graph graph = grid(330, 2, 3, v -> v);
        Matrix x = random(FLOAT64, graph.vertices(), 2);
        Threads.set(1);
        Matrix expected = DEFAULTS.factor(graph.sddMatrix(), CliqueKernels.SCALAR, arena)
                .preconditioner()
                .times(x, arena);
        Threads.set(3);
        assertSameEntries(
                expected,
                DEFAULTS.factor(graph.sddMatrix(), CliqueKernels.vector(), arena)
                        .preconditioner()
                        .times(x, arena));
        assertTrue(distance(
                        expected,
                        DEFAULTS.seed(1).factor(graph, arena).preconditioner().times(x, arena))
                > 0);
        Graph dense = randomGraph(300, 9000, 3);
        for (SparseCholesky settings : VARIANTS) {
            assertSameEntries(
                    settings.factor(dense.sddMatrix(), CliqueKernels.SCALAR, arena)
                            .preconditioner()
                            .times(x.rowBlock(0, 300), arena),
                    settings.factor(dense.sddMatrix(), CliqueKernels.vector(), arena)
                            .preconditioner()
                            .times(x.rowBlock(0, 300), arena));
        }
    }

    /** Signs: none flipped, flipped by vertex, or at random. The last two have positive entries, and the middle one can be singular. */
    @Property(tries = 200, seed = "1")
    void anyDominantMatrixGetsItsPseudoinverse(
            @ForAll @IntRange(min = 1, max = 40) int n,
            @ForAll @IntRange(max = 120) int edges,
            @ForAll @IntRange(max = 2) int signs,
            @ForAll @IntRange(max = 3) int grounded,
            @ForAll @IntRange(max = 2) int variant) {
        Matrix a = randomGraph(n, edges, 2).laplacian().toDense(arena);
        for (int i = 0; i < n; i++) {
            for (int j = 0; j < i; j++) {
                boolean flip = signs == 1 ? (i + j) % 2 == 1 : signs == 2 && random.nextBoolean();
                a.set(i, j, flip ? -a.get(i, j) : a.get(i, j));
                a.set(j, i, a.get(i, j));
            }
            a.set(i, i, a.get(i, i) + (i < grounded ? 0.5 : 0));
        }
        Matrix b = random(FLOAT64, n, 3);
        Matrix expected = function(a, value -> 1 / value).times(b, arena);
        Matrix x = VARIANTS.get(variant)
                .factor(a, arena)
                .tolerance(1e-10)
                .projecting()
                .solve(b, arena)
                .x();
        assertAtMost(1e-7 * expected.frobeniusNorm(), distance(expected, x), "the error");
    }

    @Test
    void anInconsistentRightHandSideIsRefusedByComponentOrProjected() {
        LaplacianSolver solver =
                DEFAULTS.factor(graph(5, builder -> builder.add(0, 1).add(3, 4, 2)), arena);
        assertEquals(3, solver.components());
        assertClose(
                column(0.5, -0.5, 0, 1, -1),
                solver.solve(column(1, -1, 0, 4, -4), arena).x(),
                4);
        assertRefused(
                () -> solver.solve(column(1, -1, 0, 4, -1), arena),
                "sums to 3.0",
                "component 2",
                "2 vertices from vertex 3");
        assertRefused(() -> solver.solve(column(1, -1, 1, 0, 0), arena), "component 1", "1 vertex");
        assertRefused(() -> solver.solve(column(1, 0, 0, 0, -1), arena), "no solution");
        assertClose(
                column(0.5, -0.5, 0, 1, -1),
                solver.projecting().solve(column(3, 1, 9, 8, 0), arena).x(),
                4);
        assertSameEntries(
                column(0, 0, 0, 0, 0),
                solver.solve(column(0, 0, 0, 0, 0), arena).x());
        assertSameEntries(
                column(0, 0, 0, 0, 0),
                solver.projecting().solve(column(0.1, 0.1, 7, 0.3, 0.3), arena).x());
        assertRefused(() -> solver.solve(column(1, -1), arena), "5 rows");
        assertRefused(() -> solver.solve(column(1, -1, Double.NaN, 0, 0), arena), "NaN at row 2");
        assertEquals(
                0,
                DEFAULTS.factor(graph(0, _ -> {}), arena)
                        .solve(column(), arena)
                        .x()
                        .rows());
    }

    @ParameterizedTest
    @ValueSource(doubles = {1e-15, 1e-14, 1e-13, 1e-11, 1e-6})
    void aTinyShiftIsSolvedForARightHandSideThatSumsToZero(double shift) {
        for (Graph graph : List.of(grid(50, 2, 0, v -> v), grid(50, 2, -3, v -> v), path(300))) {
            Matrix b = random(FLOAT64, graph.vertices(), 1);
            graph.sddMatrix().components.project(b);
            try (SparseBuilder builder = SparseMatrix.builder(FLOAT64, b.rows(), b.rows())) {
                graph.laplacian().forEach(builder::add);
                IntStream.range(0, b.rows()).forEach(v -> builder.add(v, v, shift));
                SparseMatrix a = builder.build(arena);
                assertAtMost(
                        1.001e-8 * b.frobeniusNorm(),
                        distance(
                                b,
                                a.times(
                                        DEFAULTS.factor(a, arena)
                                                .maxIterations(80)
                                                .solve(b, arena)
                                                .x(),
                                        arena)),
                        "the residual");
            }
        }
    }

    @Test
    void followsTheScaleAndTheTypeOfItsInput() {
        Matrix a = grid(12, 2, 2, v -> v).laplacian().toDense(arena);
        Matrix b = a.times(random(FLOAT64, 144, 2), arena);
        Matrix expected = DEFAULTS.factor(a, arena).solve(b, arena).x();
        for (double scale : new double[] {1e150, 1e-150}) {
            Matrix scaled = a.toDense(arena);
            Blas.scale(scale, scaled);
            Matrix x = DEFAULTS.factor(scaled.asReadOnly(), arena)
                    .solve(Layout.PADDED_ROWS.copyOf(b, arena), arena)
                    .x();
            Blas.scale(scale, x);
            assertClose(expected, x, 1e10);
        }
        Matrix single = DEFAULTS.factor(a.convert(FLOAT32, arena), arena)
                .solve(b.convert(FLOAT32, arena), arena)
                .x();
        assertEquals(FLOAT32, single.type());
        assertClose(expected, single, 1e5);
    }

    @Test
    void limitsCannotBeMissed() {
        Graph graph = grid(30, 2, 0, v -> v);
        Matrix b = graph.laplacian().times(random(FLOAT64, 900, 1), arena);
        assertEquals(
                3,
                assertThrows(
                                NotConvergedException.class,
                                () -> DEFAULTS.factor(graph, arena)
                                        .maxIterations(3)
                                        .solve(b, arena))
                        .reached(Solution.class)
                        .iterations());
        assertAtMost(
                1e-14,
                assertThrows(
                                NotConvergedException.class,
                                () -> DEFAULTS.factor(graph, arena)
                                        .tolerance(1e-18)
                                        .solve(b, arena))
                        .reached(Solution.class)
                        .relativeResidual(),
                "the residual");
        assertRefused(() -> DEFAULTS.copies(1_000_000).factor(graph, arena), "past the limit of 300000000");
        assertRefused(
                () -> DEFAULTS.factor(dense(new double[] {2, 1}, new double[] {1, 0.9}), arena),
                "not diagonally dominant",
                "row 1");
        List<Double> reported = new ArrayList<>();
        DEFAULTS.progress(reported::add).factor(graph, arena);
        assertEquals(reported.stream().sorted().toList(), reported);
        assertEquals(1, reported.getLast());
        try {
            assertThrows(
                    CancellationException.class,
                    () -> DEFAULTS.progress(_ -> Thread.currentThread().interrupt())
                            .factor(graph, arena));
        } finally {
            assertTrue(Thread.interrupted());
        }
    }
}
