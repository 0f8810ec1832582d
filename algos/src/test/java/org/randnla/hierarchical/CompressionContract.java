package org.randnla.hierarchical;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.randnla.ElementType.COMPLEX128;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.assertClose;
import static org.randnla.testing.Expect.assertFails;
import static org.randnla.testing.Expect.assertRefused;
import static org.randnla.testing.Expect.assertSameEntries;
import static org.randnla.testing.Expect.distance;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CancellationException;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.EntrySource;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.SingularMatrixException;
import org.randnla.internal.lapack.Pivoting;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.Selection;
import org.randnla.internal.random.RandomStream;
import org.randnla.solve.ConjugateGradient;
import org.randnla.solve.Gmres;
import org.randnla.testing.Layout;

/** What every method of compression does, with its factorization. */
abstract class CompressionContract extends StructuredFixture {
    abstract HierarchicalMatrix compress(Compression settings, Matrix a);

    static Compression tight(ElementType type) {
        return Compression.tolerance(tolerance(type));
    }

    static double tolerance(ElementType type) {
        return type.isSingle() ? 1e-4 : 1e-10;
    }

    private HierarchicalMatrix assertCompresses(Matrix a, int leafSize) {
        HierarchicalMatrix h = compress(tight(a.type()).tree(ClusterTree.ofRange(a.rows(), leafSize)), a);
        assertAtMost(tolerance(a.type()), trueError(a, h), "the error");
        return h;
    }

    /** Both solves are backward stable for the compressed matrix, and the determinant is LAPACK's. */
    private void assertFactors(HierarchicalMatrix h) {
        HierarchicalFactorization factors = h.factor(arena);
        Matrix dense = entriesOf(h);
        Matrix b = Layout.CONJUGATED_ROWS
                .copyOf(random(h.type(), h.rows(), 3), arena)
                .asReadOnly();
        double allowed = Math.max(100 * h.type().epsilon(), 0.1 * h.relativeError()) * dense.frobeniusNorm();
        Matrix x = factors.solve(b, arena);
        assertAtMost(allowed * x.frobeniusNorm(), distance(b, dense.times(x, arena)), "the residual");
        Matrix y = factors.solveAdjoint(b, arena);
        assertAtMost(
                allowed * y.frobeniusNorm(), distance(b, dense.adjoint().times(y, arena)), "the adjoint's residual");

        Matrix lu = dense.convert(h.type().toDouble(), arena);
        int[] swaps = Pivoting.luInPlace(lu);
        double logarithm = 0;
        double phase = 0;
        for (int j = 0; j < swaps.length; j++) {
            logarithm += Math.log(Dense.magnitude(lu, j, j));
            phase += Math.atan2(lu.getImaginary(j, j), lu.getReal(j, j)) + (swaps[j] == j ? 0 : Math.PI);
        }
        double slack = h.type().isSingle() ? 1e-2 : 1e-8;
        assertEquals(logarithm, factors.logDeterminant(), slack);
        assertEquals(0, Math.IEEEremainder(phase - factors.determinantPhase(), 2 * Math.PI), slack);
        assertTrue(h.type().isComplex() || factors.determinantPhase() == 0 || factors.determinantPhase() == Math.PI);
    }

    @ParameterizedTest
    @EnumSource
    void compressesAndFactorsAtAnyOrder(ElementType type) {
        for (int n : new int[] {1, 2, 7, 16, 17, 33, 211}) {
            assertFactors(assertCompresses(smooth(type, n), 16));
        }
    }

    @Property(tries = 25, seed = "1")
    void factorsMatricesWithNoStructureAtAll(
            @ForAll @IntRange(min = 1, max = 60) int n,
            @ForAll @IntRange(min = 2, max = 9) int leafSize,
            @ForAll boolean complex) {
        assertFactors(assertCompresses(withSpectrum(complex ? COMPLEX128 : FLOAT64, n, n, j -> 1 + 1.0 / j), leafSize));
    }

    @ParameterizedTest
    @EnumSource
    void multipliesInEveryLayoutAndLeavesItsInputUntouched(ElementType type) {
        Matrix a = smooth(type, 70);
        Matrix x = random(type, 70, 2);
        for (Layout layout : Layout.values()) {
            Matrix input = layout.copyOf(a, arena);
            HierarchicalMatrix h = assertCompresses(input, 9);
            assertSameEntries(a, input);
            Matrix y = layout.garbage(type, 70, 2, arena);
            h.applyAdjoint(layout.copyOf(x, arena).asReadOnly(), y);
            assertClose(product(entriesOf(h).adjoint(), x), y, 10);
            assertEquals(0, h.factor(arena).solve(x.columnBlock(0, 0), arena).columns());
        }
    }

    @ParameterizedTest
    @EnumSource
    void aHermitianMatrixStaysSoInLessStorage(ElementType type) {
        Matrix a = smooth(type, 200);
        long general = assertCompresses(a, 16).storedEntries();
        Dense.makeHermitian(a);
        HierarchicalMatrix h = assertCompresses(a, 16);
        assertClose(entriesOf(h), entriesOf(h).adjoint(), 4);
        assertAtMost(0.8 * (double) general, (double) h.storedEntries(), "the storage");
        assertFactors(h);
    }

    @ParameterizedTest
    @EnumSource
    void followsTheScaleOfItsInput(ElementType type) {
        for (double scale : type.isSingle() ? new double[] {1e25, 1e-25} : new double[] {1e150, 1e-150}) {
            Matrix a = smooth(type, 100);
            Blas.scale(scale, a);
            assertFactors(assertCompresses(a, 16));
        }
    }

    @Test
    void blocksOfRankZeroAndOneCostJustThat() {
        assertEquals(
                0, assertCompresses(Matrix.zeros(FLOAT64, 150, 150, arena), 20).maxRank());
        Matrix a = Matrix.identity(FLOAT64, 160, 160, arena);
        assertEquals(160 * 20, assertCompresses(a, 20).storedEntries());
        for (int first = 0; first < 160; first += 20) {
            a.block(first, first, 20, 20).copyFrom(random(FLOAT64, 20, 20));
        }
        assertEquals(0, assertCompresses(a, 20).maxRank());
        assertFactors(assertCompresses(a, 20));
        a.set(3, 141, 1e-3);
        HierarchicalMatrix h = assertCompresses(a, 20);
        assertArrayEquals(new int[] {1, 0}, h.ranks(1));
        assertFactors(h);
    }

    @ParameterizedTest
    @EnumSource
    void aRankIsExactWhereTheMatrixHasItAndALimitWhereNot(ElementType type) {
        Matrix a = semiseparable(type, 300, 3);
        for (int rank : new int[] {6, 9, 1000}) {
            assertAtMost(300 * type.epsilon(), trueError(a, compress(Compression.rank(rank), a)), "the error");
        }
        HierarchicalMatrix h = compress(Compression.rank(2), a);
        assertEquals(2, h.maxRank());
        assertEquals(1, h.relativeError() / trueError(a, h), 0.3);
    }

    @Test
    void shuffledPointsGiveResultsInTheCallersOrder() {
        double[][] nodes = star(500);
        int[] shuffle = RandomStream.of(1, "test").cursor().shuffle(Selection.range(0, 500), 500);
        Matrix a = Matrix.zeros(FLOAT64, 500, 500, arena);
        Selection.block(doubleLayer(500, 0.5), shuffle, shuffle, a);
        Matrix points = Matrix.copyOf(
                Arrays.stream(shuffle).mapToObj(i -> Arrays.copyOf(nodes[i], 2)).toArray(double[][]::new), arena);
        HierarchicalMatrix h = compress(tight(FLOAT64).tree(ClusterTree.ofPoints(points)), a);
        assertAtMost(1e-10, trueError(a, h), "the error");
        assertFactors(h);
        assertAtMost(0.6 * 500 * 500, (double) h.storedEntries(), "the storage");
    }

    @Test
    void solvesASecondKindEquationInAQuarterOfTheStorage() {
        int n = 3001;
        Matrix a = doubleLayer(n, 0.5);
        HierarchicalMatrix h = compress(Compression.tolerance(1e-10), a);
        Matrix b = random(FLOAT64, n, 2);
        assertAtMost(1e-7, relativeResidual(a, h.factor(arena).solve(b, arena), b), "the residual");
        assertAtMost(n * n / 4.0, (double) h.storedEntries(), "the storage");
        assertAtMost(1e-10, h.relativeError(), "the estimate");
    }

    /** A Helmholtz wave of 12 lengths around the star, whose ranks outgrow the first samples. */
    @Test
    void solvesAnOscillatoryKernel() {
        int n = 900;
        double[][] nodes = star(n);
        EntrySource.Formula distance = (i, j) -> Math.hypot(nodes[i][0] - nodes[j][0], nodes[i][1] - nodes[j][1]);
        Matrix a = table(
                COMPLEX128,
                n,
                (i, j) -> i == j ? 1 : Math.cos(8 * distance.at(i, j)) / Math.sqrt(distance.at(i, j)) / n,
                (i, j) -> i == j ? 0 : Math.sin(8 * distance.at(i, j)) / Math.sqrt(distance.at(i, j)) / n);
        HierarchicalMatrix h = assertCompresses(a, 64);
        assertTrue(h.maxRank() > 32);
        assertFactors(h);
    }

    @Property(tries = 12, seed = "1")
    void meetsEveryToleranceAndKnowsItsError(@ForAll @IntRange(min = 1, max = 13) int digits, @ForAll long seed) {
        Matrix a = table(FLOAT64, 400, (i, j) -> 1 / (i - j + 0.5), (_, _) -> 0);
        double tolerance = Math.pow(10, -digits);
        HierarchicalMatrix h =
                compress(Compression.tolerance(tolerance).seed(seed).tree(ClusterTree.ofRange(400, 25)), a);
        assertAtMost(tolerance, trueError(a, h), "the error");
        assertEquals(1, h.relativeError() / trueError(a, h), 0.4);
    }

    /** Its diagonal blocks have odd orders, so that every one of them is singular. */
    @Test
    void factorsASkewMatrix() {
        assertFactors(assertCompresses(table(FLOAT64, 120, (i, j) -> i == j ? 0 : 1.0 / (i - j), (_, _) -> 0), 15));
        assertFactors(assertCompresses(table(FLOAT64, 2 * 8, (i, j) -> i + j == 15 ? 1 : 0, (_, _) -> 0), 2));
    }

    @Test
    void aSingularMatrixIsAnException() {
        Matrix repeated = smooth(FLOAT64, 130);
        repeated.rowBlock(5, 1).copyFrom(repeated.rowBlock(100, 1));
        Matrix hollow = smooth(FLOAT64, 130);
        hollow.columnBlock(70, 1).clear();
        Matrix lowRank = withSpectrum(FLOAT64, 130, 130, j -> j <= 7 ? 1 : 0);
        for (Matrix a :
                List.of(Matrix.zeros(FLOAT64, 130, 130, arena), repeated, hollow, lowRank, doubleLayer(600, -0.5))) {
            for (double tolerance : new double[] {1e-4, 1e-10}) {
                HierarchicalMatrix h = compress(Compression.tolerance(tolerance), a);
                assertFails(SingularMatrixException.class, () -> h.factor(arena), "singular");
            }
        }
    }

    @Test
    void aLooseFactorizationPreconditions() {
        Matrix a = table(FLOAT64, 600, (i, j) -> i == j ? 7.5 : -Math.log(Math.abs(i - j) / 600.0), (_, _) -> 0);
        Matrix b = random(FLOAT64, 600, 2);
        ConjugateGradient cg = ConjugateGradient.tolerance(1e-11);
        LinearOperator inverse = compress(Compression.tolerance(1e-3), a).preconditioner(arena);
        assertAtMost(
                cg.solve(a, b, arena).iterations() / 4.0,
                cg.preconditioner(inverse).solve(a, b, arena).iterations(),
                "the iterations of CG");

        Matrix layer = doubleLayer(600, 0.5);
        Gmres gmres = Gmres.tolerance(1e-13)
                .preconditioner(compress(Compression.tolerance(1e-3), layer).preconditioner(arena));
        assertAtMost(6, gmres.solve(layer, b, arena).iterations(), "the iterations of GMRES");
    }

    @Test
    void whatDoesNotCompressStopsAtTheLimit() {
        Matrix a = random(FLOAT64, 400, 400);
        assertFails(
                NotConvergedException.class,
                () -> compress(tight(FLOAT64), a),
                "does not compress",
                "rank limit of 100");
        HierarchicalMatrix reached = assertThrows(
                        NotConvergedException.class,
                        () -> compress(tight(FLOAT64).maxRank(3), a))
                .reached(HierarchicalMatrix.class);
        assertEquals(3, reached.maxRank());
        assertEquals(1, reached.relativeError() / trueError(a, reached), 0.2);
        assertFails(
                NotConvergedException.class,
                () -> compress(Compression.tolerance(1e-17), smooth(FLOAT64, 200)),
                "rounding");
    }

    @Test
    void refusesBadInput() {
        Matrix a = smooth(FLOAT64, 100);
        assertRefused(() -> compress(tight(FLOAT64), a.rowBlock(0, 7)), "square", "7x100");
        assertRefused(() -> compress(tight(FLOAT64), a.block(0, 0, 0, 0)), "at least 1");
        assertRefused(() -> compress(tight(FLOAT64).tree(ClusterTree.ofRange(99)), a), "99 indices", "100x100");
        HierarchicalFactorization factors = compress(tight(FLOAT64), a).factor(arena);
        assertRefused(() -> factors.solve(random(FLOAT64, 99, 1), arena), "100 rows");
        assertRefused(() -> factors.solveAdjoint(random(COMPLEX128, 100, 1), arena), "complex128");
        a.set(5, 2, Double.NaN);
        assertRefused(() -> compress(tight(FLOAT64), a), "NaN");
        assertRefused(() -> factors.solve(a, arena), "b has NaN at row 5, column 2");
    }

    @Test
    void repeatsItselfReportsProgressAndStopsWhenInterrupted() {
        Matrix a = smooth(FLOAT64, 300);
        List<Double> reported = new ArrayList<>();
        assertSameEntries(
                entriesOf(compress(tight(FLOAT64), a)),
                entriesOf(compress(tight(FLOAT64).progress(reported::add), a)));
        assertEquals(reported.stream().sorted().toList(), reported);
        assertEquals(1, reported.getLast());
        try {
            assertThrows(
                    CancellationException.class,
                    () -> compress(
                            tight(FLOAT64).progress(_ -> Thread.currentThread().interrupt()), a));
        } finally {
            assertTrue(Thread.interrupted());
        }
    }
}
