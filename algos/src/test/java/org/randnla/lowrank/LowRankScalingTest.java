package org.randnla.lowrank;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.randnla.ElementType.FLOAT32;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.assertContains;
import static org.randnla.testing.Expect.assertRefused;
import static org.randnla.testing.Expect.distance;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleFunction;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.internal.lapack.DenseSvd;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.Selection;
import org.randnla.reference.PreciseSvd;
import org.randnla.support.RunContext;
import org.randnla.support.error.TruncationError;
import org.randnla.support.operator.Operators;
import org.randnla.testing.Fixture;
import org.randnla.testing.Transformations;

/** The SVD, the single view, the rangefinder and the skeletons of badly scaled matrices. */
class LowRankScalingTest extends Fixture {
    enum Change {
        ROWS_SCALED,
        COLUMNS_SCALED,
        PENALTY_ROW,
        ROWS_REPEATED,
        COLUMNS_REPEATED,
        OFFSET,
        PERMUTED
    }

    private Matrix changed(Change change, ElementType type, int m, int n, long seed) {
        Matrix a = withSpectrum(type.toDouble(), m, n, j -> Math.pow(0.7, j));
        double large = Math.pow(type.epsilon(), -0.6);
        Matrix changed = switch (change) {
            case ROWS_SCALED -> Transformations.scaleRows(Transformations.scales(m, 24, seed), a, arena);
            case COLUMNS_SCALED -> Transformations.scaleColumns(a, Transformations.scales(n, 24, seed), arena);
            case PENALTY_ROW -> {
                Blas.scale(large, a.rowBlock(3, 1));
                yield a;
            }
            case ROWS_REPEATED -> Transformations.repeatRows(a.rowBlock(0, m / 4), 4, arena);
            case COLUMNS_REPEATED ->
                Transformations.repeatRows(a.columnBlock(0, n / 4).transpose(), 4, arena)
                        .transpose();
            case OFFSET -> {
                Blas.gemm(
                        large / m,
                        Dense.ones(a.type(), m, arena),
                        Dense.ones(a.type(), n, arena).transpose(),
                        1,
                        a);
                yield a;
            }
            case PERMUTED -> Selection.rows(a, Transformations.permutation(m, seed), arena);
        };
        return changed.convert(type, arena);
    }

    private double error(Matrix a, LinearOperator approximation) {
        return distance(a, entriesOf(approximation)) / a.frobeniusNorm();
    }

    private static void assertReliable(double[] sigma, Svd svd) {
        for (int j = 0; j < svd.reliableValues(); j++) {
            assertEquals(sigma[j], svd.singularValues()[j], 0.1 * sigma[j], "value " + j + " of " + svd);
        }
    }

    private Svd singleView(Matrix a, int rank, long seed) {
        StreamingSketch sketch = SingleViewSvd.rank(rank).seed(seed).open(a.type(), a.rows(), a.columns(), arena);
        sketch.addRows(0, a);
        return sketch.svd(arena);
    }

    /** Blocks of four vectors keep Lanczos from giving way to LAPACK at a size that the reference can take. */
    @Property(tries = 30, seed = "19")
    void errorsAndValuesAgreeWithHigherPrecision(@ForAll Change change, @ForAll ElementType type, @ForAll long seed) {
        Matrix a = changed(change, type, 48, 32, seed);
        double[] sigma = PreciseSvd.of(a).values();
        double optimal = TruncationError.relativeTailNorms(sigma, 0)[4];
        double rounding = 50 * type.epsilon();
        RandomizedSvd byRank = RandomizedSvd.rank(4).seed(seed);
        Range range = Rangefinder.samples(10).subspaceIteration(2).seed(seed).compute(a, arena);
        for (Svd svd : List.of(
                byRank.compute(a, arena),
                byRank.oversampling(2).passes(8).compute(opaque(a), arena),
                byRank.compute(a, range, arena),
                singleView(a, 4, seed))) {
            assertAtMost(1.05 * optimal + rounding, error(a, svd), "the error");
            assertReliable(sigma, svd);
        }
        RandomizedId id = RandomizedId.rank(4).seed(seed);
        for (Skeleton skeleton :
                List.of(id.columns(a, arena), id.rows(a, arena), id.twoSided(a, arena), id.cur(a, arena))) {
            assertAtMost(Math.sqrt(10) * optimal + rounding, error(a, skeleton), "the error of the " + skeleton);
        }
        for (double tolerance : new double[] {0.1, 1000 * type.epsilon()}) {
            Svd svd = RandomizedSvd.tolerance(tolerance).blockSize(4).seed(seed).compute(a, arena);
            assertAtMost(tolerance + rounding, error(a, svd), "the error");
            assertEquals(svd.rank(), svd.reliableValues());
            assertReliable(sigma, svd);
            RandomizedId within = RandomizedId.tolerance(tolerance).seed(seed);
            for (Skeleton skeleton : List.of(within.columns(a, arena), within.cur(a, arena))) {
                assertAtMost(tolerance + rounding, error(a, skeleton), "the error of the " + skeleton);
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"FLOAT64, 1, 6", "FLOAT64, 1e12, 6", "FLOAT64, 1e17, 1", "FLOAT32, 1e3, 6", "FLOAT32, 1e8, 1"})
    void theDefaultResolvesAFlatTailUnderADominantRowDownToRounding(ElementType type, double weight, int reliable) {
        Matrix a = random(type, 300, 200);
        Blas.scale(weight, a.rowBlock(0, 1));
        double[] sigma = DenseSvd.valuesOf(a.convert(FLOAT64, arena));
        for (LinearOperator input : List.of(a, opaque(a.adjoint()))) {
            Svd svd = RandomizedSvd.rank(6).compute(input, arena);
            assertEquals(reliable, svd.reliableValues());
            assertReliable(sigma, svd);
        }
    }

    @Test
    void fewPassesAreReliableOnlyWhereTheSpectrumDecays() {
        Matrix flat = random(FLOAT64, 600, 400);
        Matrix decaying = withSpectrum(FLOAT64, 300, 200, j -> Math.pow(0.7, j));
        assertEquals(0, singleView(flat, 20, 0).reliableValues());
        assertEquals(0, RandomizedSvd.rank(5).passes(2).compute(flat, arena).reliableValues());
        assertEquals(5, RandomizedSvd.rank(5).passes(20).compute(flat, arena).reliableValues());
        assertEquals(10, singleView(decaying, 10, 0).reliableValues());
        assertEquals(
                10, RandomizedSvd.rank(10).passes(2).compute(decaying, arena).reliableValues());
    }

    @Test
    void aLooseToleranceStillGivesTheValues() {
        Matrix a = withSpectrum(FLOAT64, 600, 400, j -> j == 1 ? 1.3 : 1 - j / 2000.0);
        Svd svd = RandomizedSvd.tolerance(0.9999).compute(a, arena);
        assertEquals(1.3, svd.singularValues()[0], 0.13);
        assertEquals(svd.rank(), svd.reliableValues());
    }

    @ParameterizedTest
    @CsvSource({"FLOAT64, 1e-11", "FLOAT32, 1e-5"})
    void anErrorFarBelowTheToleranceIsStillMeasured(ElementType type, double tail) {
        Matrix a = withSpectrum(type, 300, 200, j -> j <= 5 ? 1 : tail);
        Svd svd = RandomizedSvd.tolerance(0.1).compute(a, arena);
        assertEquals(1, svd.relativeError() / error(a, svd), 0.1);
        ColumnId id = RandomizedId.tolerance(0.1).columns(a, arena);
        assertEquals(1, id.relativeError() / error(a, id), 0.2);
    }

    /** Sixteen passes fall short of a norm that stands only 1% above many other values. */
    @Test
    void aSpectralErrorJustAboveTheLimitIsFound() {
        int n = 3000;
        double[] diagonal = new double[n];
        Arrays.setAll(diagonal, j -> j == 0 ? 1.01 : Math.sqrt(1 - (double) j / n));
        LinearOperator a = Operators.diagonal(FLOAT64, diagonal);
        LinearOperator zero = Operators.diagonal(FLOAT64, new double[n]);
        assertFalse(LargestSingularValue.isAtMost(a, zero, 1.008, RunContext.DEFAULT));
        assertTrue(LargestSingularValue.isAtMost(a, zero, 1.012, RunContext.DEFAULT));
    }

    @ParameterizedTest
    @EnumSource
    void theToleranceThatARefusalNamesIsMet(Change change) {
        Matrix a = changed(change, FLOAT32, 100, 60, 1);
        List<DoubleFunction<LinearOperator>> methods = List.of(
                t -> RandomizedSvd.tolerance(t).compute(a, arena),
                t -> RandomizedSvd.tolerance(t).norm(Norm.SPECTRAL).blockSize(4).compute(a, arena),
                t -> RandomizedId.tolerance(t).columns(a, arena),
                t -> RandomizedId.tolerance(t).cur(a, arena));
        for (DoubleFunction<LinearOperator> method : methods) {
            String message = assertThrows(NotConvergedException.class, () -> method.apply(1e-12))
                    .getMessage();
            assertContains(message, "1.00e-12", "float32", "double precision");
            double named = Double.parseDouble(message.replaceAll(".*tolerance of (\\S+) or more.*", "$1"));
            assertAtMost(2 * named, error(a, method.apply(named)), "the error");
        }
    }

    @Test
    void anOperatorsOwnFailureReachesTheCaller() {
        NotConvergedException failure = new NotConvergedException("the inner solve", "its result");
        Matrix a = random(FLOAT64, 20, 10);
        LinearOperator failing = LinearOperator.of(
                FLOAT64,
                20,
                10,
                (_, _) -> {
                    throw failure;
                },
                a::applyAdjoint);
        RandomizedId id = RandomizedId.tolerance(0.1);
        for (Executable call : List.<Executable>of(
                () -> id.rows(failing, arena),
                () -> id.twoSided(failing, arena),
                () -> id.cur(failing, arena),
                () -> RandomizedPca.rank(2).compute(failing, arena),
                () -> RandomizedPca.tolerance(0.1).compute(failing, arena))) {
            assertSame(failure, assertThrows(NotConvergedException.class, call));
        }
    }

    @Test
    void aSketchDoesNotMergeIntoItself() {
        StreamingSketch sketch = SingleViewSvd.rank(1).open(FLOAT64, 5, 5, arena);
        assertRefused(() -> sketch.merge(sketch), "itself", "scale(2)");
    }
}
