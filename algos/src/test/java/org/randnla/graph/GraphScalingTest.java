package org.randnla.graph;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.randnla.ElementType.FLOAT32;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.assertFails;
import static org.randnla.testing.Expect.assertRefused;
import static org.randnla.testing.Expect.distance;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.NumericalException;
import org.randnla.SparseBuilder;
import org.randnla.SparseMatrix;
import org.randnla.internal.lapack.DenseSvd;
import org.randnla.internal.matrix.Dense;
import org.randnla.reference.PreciseSvd;
import org.randnla.testing.Transformations;

/** Forward errors where weights differ by many decades. */
class GraphScalingTest extends GraphFixture {
    private static final MathContext DIGITS = new MathContext(120);

    /** Where the light weights are. */
    enum Contrast {
        SCATTERED,
        REGION,
        BRIDGE,
        LEAVES,
        HEAVY_EDGES
    }

    /** Two connected halves with an edge or more between them, in a random numbering. Float32 holds its weights. */
    private Graph contrasted(Contrast contrast, int n, int decades, long seed) {
        SplittableRandom source = new SplittableRandom(seed);
        int[] names = Transformations.permutation(n, seed);
        double light = Math.pow(10, -decades);
        int half = n / 2;
        return graph(n, builder -> {
            for (int v = 1; v < n; v++) {
                int first = v > half ? half : 0;
                boolean single = v == half || (contrast == Contrast.LEAVES && v > half);
                for (int u : source.ints(single ? 1 : 3, contrast == Contrast.LEAVES ? 0 : first, v)
                        .distinct()
                        .toArray()) {
                    double scale = switch (contrast) {
                        case SCATTERED -> Math.pow(light, source.nextDouble());
                        case REGION, LEAVES -> v >= half ? light : 1;
                        case BRIDGE -> v == half ? light : 1;
                        case HEAVY_EDGES -> source.nextInt(8) == 0 ? 1 : light;
                    };
                    builder.add(names[u], names[v], (float) (scale * source.nextDouble(1, 2)));
                }
            }
        });
    }

    private SparseMatrix grounded(Graph graph, IntToDoubleFunction excess, ElementType type) {
        int n = graph.vertices();
        try (SparseBuilder builder = SparseMatrix.builder(FLOAT64, n, n)) {
            graph.laplacian().forEach(builder::add);
            IntStream.range(0, n).forEach(v -> builder.add(v, v, excess.applyAsDouble(v)));
            return builder.build(arena).convert(type, arena);
        }
    }

    private Matrix column(int n, IntToDoubleFunction entry) {
        return column(IntStream.range(0, n).mapToDouble(entry).toArray());
    }

    /** The potentials of a unit current from u to v, with v at zero, by Gaussian elimination to 120 digits. */
    private static double[] potentials(Graph graph, int u, int v) {
        int n = graph.vertices();
        BigDecimal[][] a = new BigDecimal[n][n + 1];
        Arrays.stream(a).forEach(row -> Arrays.fill(row, BigDecimal.ZERO));
        graph.forEachEdge((i, j, weight) -> {
            BigDecimal w = new BigDecimal(weight);
            a[i][j] = w.negate();
            a[j][i] = w.negate();
            a[i][i] = a[i][i].add(w);
            a[j][j] = a[j][j].add(w);
        });
        a[v][v] = a[v][v].add(a[v][v]);
        a[u][n] = BigDecimal.ONE;
        a[v][n] = BigDecimal.ONE.negate();
        for (int k = 0; k < n; k++) {
            for (int i = 0; i < n; i++) {
                BigDecimal multiplier = i == k ? BigDecimal.ZERO : a[i][k].divide(a[k][k], DIGITS);
                for (int j = k; j <= n && multiplier.signum() != 0; j++) {
                    a[i][j] = a[i][j].subtract(multiplier.multiply(a[k][j]), DIGITS);
                }
            }
        }
        return IntStream.range(0, n)
                .mapToDouble(i -> a[i][n].divide(a[i][i], DIGITS).doubleValue())
                .toArray();
    }

    @ParameterizedTest
    @CsvSource({"FLOAT64, 1e12", "FLOAT64, 1e30", "FLOAT64, 1e100", "FLOAT64, 1e250", "FLOAT32, 1e4", "FLOAT32, 1e20"})
    void aPenaltyImposesItsBoundaryValue(ElementType type, double penalty) {
        IntToDoubleFunction side = v -> v < 30 ? penalty : 0;
        Matrix x = SparseCholesky.defaults()
                .factor(grounded(grid(30, 2, 0, v -> v), side, type), arena)
                .solve(column(900, side).convert(type, arena), arena)
                .x();
        for (int v = 0; v < 900; v++) {
            assertEquals(1, x.get(v, 0), type.isSingle() ? 1e-3 : 1e-6);
        }
    }

    /** With one vertex held at 1, and no source, every vertex is at 1. */
    @Property(tries = 50, seed = "1")
    void aBoundaryValueReachesAcrossLightEdges(
            @ForAll Contrast contrast,
            @ForAll @IntRange(min = 4, max = 200) int n,
            @ForAll @IntRange(max = 24) int decades,
            @ForAll boolean single,
            @ForAll long seed) {
        ElementType type = single ? FLOAT32 : FLOAT64;
        Graph graph = contrasted(contrast, n, decades, seed);
        IntToDoubleFunction penalty = v -> v == 0 ? 0x1p40 : 0;
        Matrix x = SparseCholesky.defaults()
                .seed(seed)
                .factor(grounded(graph, penalty, type), arena)
                .solve(column(n, penalty).convert(type, arena), arena)
                .x();
        for (int v = 0; v < n; v++) {
            assertEquals(1, x.get(v, 0), single ? 4e-3 : 4e-6);
        }
    }

    @Property(tries = 50, seed = "1")
    void aCurrentGivesItsPotentialsAndItsResistance(
            @ForAll Contrast contrast,
            @ForAll @IntRange(min = 4, max = 30) int n,
            @ForAll @IntRange(max = 22) int decades,
            @ForAll boolean single,
            @ForAll long seed) {
        ElementType type = single ? FLOAT32 : FLOAT64;
        Graph exact = contrasted(contrast, n, decades, seed);
        Graph graph = Graph.ofLaplacian(exact.laplacian().convert(type, arena), arena);
        double[] potentials = potentials(exact, 0, 1);
        double mean = Arrays.stream(potentials).average().orElseThrow();
        Matrix expected = column(n, v -> potentials[v] - mean);
        Matrix x = SparseCholesky.defaults()
                .seed(seed)
                .factor(graph, arena)
                .solve(column(n, v -> v == 0 ? 1 : v == 1 ? -1 : 0).convert(type, arena), arena)
                .x();
        assertAtMost(
                (single ? 1e-2 : 1e-5) * expected.frobeniusNorm(),
                distance(expected, x.convert(FLOAT64, arena)),
                "the error");
        // With 32 samples, χ²/32 leaves this range once in 10⁵ times.
        double ratio = EffectiveResistances.samples(32)
                        .seed(seed)
                        .compute(graph, arena)
                        .between(0, 1)
                / potentials[0];
        assertTrue(ratio > 0.2 && ratio < 2.7, "the resistance is off by a factor of " + ratio);
    }

    /** In the first, conjugate gradients drift along the null space, and in the second they overflow. */
    @Test
    void aFailedIterationIsNotReturned() {
        aCurrentGivesItsPotentialsAndItsResistance(Contrast.REGION, 27, 10, false, 593);
        aCurrentGivesItsPotentialsAndItsResistance(Contrast.BRIDGE, 4, 21, true, 178);
    }

    private Graph cliques(int size, double bridge) {
        return graph(2 * size, builder -> {
            builder.add(0, size, bridge);
            for (int u = 0; u < size; u++) {
                for (int v = 0; v < u; v++) {
                    builder.add(u, v).add(size + u, size + v);
                }
            }
        });
    }

    @ParameterizedTest
    @CsvSource({"20, 1e-16", "5, 1e-16", "20, 1e-12", "3, 1e-22", "60, 1e-20"})
    void theFiedlerValueOfALightBridgeIsAccurateRelativeToItself(int size, double bridge) {
        FiedlerVector found = Fiedler.tolerance(1e-6).compute(cliques(size, bridge), arena);
        assertEquals(1, found.value() / (2 * bridge / size), 1e-6);
        assertEquals(-1, found.vector().get(0, 0) / found.vector().get(size, 0), 1e-9);
        assertEquals(found.relativeResidual() > 1e-6, found.atRoundingFloor());
    }

    @ParameterizedTest
    @ValueSource(ints = {4, 20})
    void theFiedlerValueSaysWhenItIsAtTheFloor(int size) {
        assertFalse(Fiedler.tolerance(1e-6).compute(cliques(size, 1e-10), arena).atRoundingFloor());
        for (double bridge : new double[] {1e-35, 1e-80, 1e-300}) {
            FiedlerVector found = Fiedler.tolerance(1e-6).compute(cliques(size, bridge), arena);
            assertTrue(found.atRoundingFloor());
            assertTrue(found.value() > 0);
            assertAtMost(3e-29 * size, found.value(), "the value");
            assertEquals(-1, found.vector().get(0, 0) / found.vector().get(size, 0), 1e-9);
        }
    }

    /** The eigenvalues of L are the squared singular values of its weighted incidence matrix. */
    @Property(tries = 40, seed = "1")
    void theFiedlerValueIsThatOfHigherPrecision(
            @ForAll Contrast contrast,
            @ForAll @IntRange(min = 4, max = 30) int n,
            @ForAll @IntRange(max = 24) int decades,
            @ForAll long seed) {
        Graph graph = contrasted(contrast, n, decades, seed);
        double expected = Math.pow(PreciseSvd.of(incidence(graph)).values()[n - 2], 2);
        FiedlerVector found = Fiedler.tolerance(1e-6).seed(seed).compute(graph, arena);
        double floor = found.atRoundingFloor() ? 3e-29 * graph.sddMatrix().largestDiagonal() : 0;
        assertEquals(expected, found.value(), 1e-9 * expected + floor);
    }

    private Matrix incidence(Graph graph) {
        Matrix b = Matrix.zeros(FLOAT64, (int) graph.edges() + 1, graph.vertices(), arena);
        int[] row = {0};
        graph.forEachEdge((u, v, weight) -> {
            b.set(row[0], u, Math.sqrt(weight));
            b.set(row[0]++, v, -Math.sqrt(weight));
        });
        return b;
    }

    @ParameterizedTest
    @ValueSource(doubles = {1e-12, 1e-22})
    void aSparsifierKeepsALightBridgeAndBothCliques(double bridge) {
        int size = 120;
        Graph sparse = Sparsifier.distortion(0.9).compute(cliques(size, bridge), arena);
        assertEquals(-bridge, sparse.laplacian().get(0, size));
        assertAtMost(0.5 * size * size, (double) sparse.edges(), "the edges");
        double[] values = DenseSvd.valuesOf(sparse.laplacian().toDense(arena));
        assertEquals(size, values[0], 0.9 * size);
        assertEquals(size, values[2 * size - 3], 0.9 * size);
    }

    @Test
    void aHeavyComponentDoesNotHideThatALightOneHasNoSolution() {
        LaplacianSolver solver = SparseCholesky.defaults()
                .factor(graph(4, builder -> builder.add(0, 1, 1e12).add(2, 3)), arena);
        assertRefused(() -> solver.solve(column(1e12, -1e12, 1, 0), arena), "no solution", "component 1");
        assertEquals(0.5, solver.solve(column(1e12, -1e12, 1, -1), arena).x().get(2, 0), 1e-6);
    }

    @Test
    void refusalsNameTheirLimitAndWhatToTry() {
        Matrix across = column(40, v -> v == 1 ? 1 : v == 21 ? -1 : 0);
        LaplacianSolver solver = SparseCholesky.defaults().factor(cliques(20, 1e-14), arena);
        assertFails(
                NotConvergedException.class,
                () -> solver.tolerance(1e-8).solve(across, arena),
                "tolerance of 1.00e-08",
                "its default");
        assertEquals(5e13, solver.solve(across, arena).x().get(1, 0), 5e7);

        assertFails(
                NumericalException.class,
                () -> EffectiveResistances.samples(8).compute(cliques(20, 1e-60), arena),
                "weights from 1.0e-60",
                "limit of 1.0e-01",
                "drop the edges");
        assertTrue(
                EffectiveResistances.samples(8).compute(cliques(20, 0), arena).between(1, 2) < 1);
    }

    @Test
    void weightsMayDifferByMoreThanSinglePrecisionSpans() {
        Graph chain =
                graph(40, builder -> IntStream.range(1, 40).forEach(v -> builder.add(v - 1, v, Math.pow(1e-4, v))));
        IntToDoubleFunction ground = v -> v == 0 ? 1 : 0;
        Matrix x = SparseCholesky.defaults()
                .factor(grounded(chain, ground, FLOAT64), arena)
                .solve(column(40, ground), arena)
                .x();
        assertAtMost(1e-6, distance(Dense.ones(FLOAT64, 40, arena), x), "the error");
    }
}
