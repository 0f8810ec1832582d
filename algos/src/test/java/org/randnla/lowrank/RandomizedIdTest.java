package org.randnla.lowrank;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.randnla.ElementType.COMPLEX128;
import static org.randnla.ElementType.FLOAT32;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.assertClose;
import static org.randnla.testing.Expect.assertRefused;
import static org.randnla.testing.Expect.assertSameEntries;
import static org.randnla.testing.Expect.distance;

import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.ProgressListener;
import org.randnla.internal.lapack.DenseSvd;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.Selection;
import org.randnla.testing.AlgorithmContract;

class RandomizedIdTest extends AlgorithmContract {
    private static final List<BiFunction<RandomizedId, LinearOperator, Function<Arena, Skeleton>>> KINDS = List.of(
            (settings, a) -> arena -> settings.columns(a, arena), (settings, a) -> arena -> settings.rows(a, arena),
            (settings, a) -> arena -> settings.twoSided(a, arena), (settings, a) -> arena -> settings.cur(a, arena));

    @Override
    protected Matrix reproduce(Matrix a, int rank, ProgressListener listener) {
        return entriesOf(checked(a, RandomizedId.rank(rank).progress(listener).columns(a, arena)));
    }

    @Nested
    class AsRows extends AlgorithmContract {
        @Override
        protected Matrix reproduce(Matrix a, int rank, ProgressListener listener) {
            return entriesOf(
                    checked(a, RandomizedId.rank(rank).progress(listener).rows(a, arena)));
        }
    }

    @Nested
    class AsTwoSided extends AlgorithmContract {
        @Override
        protected Matrix reproduce(Matrix a, int rank, ProgressListener listener) {
            return entriesOf(
                    checked(a, RandomizedId.rank(rank).progress(listener).twoSided(a, arena)));
        }
    }

    @Nested
    class AsCur extends AlgorithmContract {
        @Override
        protected Matrix reproduce(Matrix a, int rank, ProgressListener listener) {
            return entriesOf(
                    checked(a, RandomizedId.rank(rank).progress(listener).cur(a, arena)));
        }
    }

    private Skeleton checked(Matrix a, Skeleton result) {
        switch (result) {
            case ColumnId id -> {
                assertColumns(a, id.indices(), id.c());
                assertInterpolates(id.z(), id.indices());
            }
            case RowId id -> {
                assertColumns(a.transpose(), id.indices(), id.r().transpose());
                assertInterpolates(id.x().transpose(), id.indices());
            }
            case TwoSidedId id -> {
                assertColumns(Selection.rows(a, id.rowIndices(), arena), id.columnIndices(), id.core());
                assertInterpolates(id.x().transpose(), id.rowIndices());
                assertInterpolates(id.z(), id.columnIndices());
            }
            case Cur cur -> {
                assertColumns(a, cur.columnIndices(), cur.c());
                assertColumns(a.transpose(), cur.rowIndices(), cur.r().transpose());
            }
        }
        return result;
    }

    private static void assertColumns(Matrix a, int[] indices, Matrix c) {
        assertEquals(indices.length, Arrays.stream(indices).distinct().count());
        for (int j = 0; j < indices.length; j++) {
            assertSameEntries(a.columnBlock(indices[j], 1), c.columnBlock(j, 1));
        }
    }

    private void assertInterpolates(Matrix z, int[] indices) {
        assertColumns(z, indices, Matrix.identity(z.type(), indices.length, indices.length, arena));
        for (int j = 0; j < z.columns(); j++) {
            for (int i = 0; i < z.rows(); i++) {
                assertAtMost(2, Dense.magnitude(z, i, j), "a coefficient");
            }
        }
    }

    private double errorOf(Matrix a, LinearOperator approximation) {
        return distance(a, entriesOf(approximation)) / a.frobeniusNorm();
    }

    @ParameterizedTest
    @EnumSource
    void everyMethodMeetsATolerance(RandomizedId.Method method) {
        Matrix fast = withSpectrum(COMPLEX128, 220, 180, j -> Math.pow(0.6, j));
        Matrix slow = withSpectrum(FLOAT32, 150, 220, j -> 1.0 / j);
        for (var kind : KINDS) {
            for (Matrix a : List.of(fast, slow)) {
                double tolerance = a.type().isSingle() ? 0.2 : 1e-11;
                for (LinearOperator input : List.of(a, sparseCopy(a), opaque(a))) {
                    Skeleton result = checked(
                            a,
                            kind.apply(RandomizedId.tolerance(tolerance).method(method), input)
                                    .apply(arena));
                    assertAtMost(tolerance, errorOf(a, result), "the error");
                    assertEquals(1, result.relativeError() / errorOf(a, result), 0.25);
                    assertAtMost(a.type().isSingle() ? 110 : 60, result.rank(), "the rank");
                }
            }
        }
    }

    /** Pivoting alone leaves coefficients that grow exponentially on Kahan's matrix. */
    @Test
    void coefficientsStaySmallWherePivotingFails() {
        Matrix kahan = Matrix.zeros(FLOAT64, 60, 60, arena);
        for (int i = 0; i < 60; i++) {
            for (int j = i; j < 60; j++) {
                kahan.set(i, j, Math.pow(0.95, i) * (i == j ? 1 : -Math.sqrt(1 - 0.95 * 0.95)) * Math.pow(1 - 1e-9, j));
            }
        }
        Skeleton id = checked(
                kahan,
                RandomizedId.rank(59).method(RandomizedId.Method.PIVOTED_QR).columns(kahan, arena));
        assertAtMost(4 * DenseSvd.valuesOf(kahan)[59], errorOf(kahan, id) * kahan.frobeniusNorm(), "the error");
    }

    @Test
    void curIsAppliedStablyAndItsFactorsAreRight() {
        Matrix a = withSpectrum(FLOAT64, 200, 150, j -> Math.pow(0.5, j));
        Cur deep = RandomizedId.rank(48).cur(a, arena);
        assertAtMost(1e-13, errorOf(a, deep), "the error");
        assertTrue(errorOf(a, deep.c().times(deep.u(), arena).times(deep.r(), arena)) > 1e-10);
        Cur shallow = RandomizedId.rank(8).cur(a, arena);
        assertClose(entriesOf(shallow), shallow.c().times(shallow.u(), arena).times(shallow.r(), arena), 1e4);
    }

    @Test
    void aToleranceOutOfReachCarriesAResultOfTheRightKind() {
        Matrix a = withSpectrum(FLOAT64, 120, 100, j -> Math.pow(0.3, j));
        List<Class<? extends Skeleton>> types = List.of(ColumnId.class, RowId.class, TwoSidedId.class, Cur.class);
        for (int i = 0; i < 4; i++) {
            Function<Arena, Skeleton> tiny = KINDS.get(i).apply(RandomizedId.tolerance(1e-19), a);
            assertAtMost(
                    1e-13,
                    errorOf(
                            a,
                            assertThrows(NotConvergedException.class, () -> tiny.apply(arena))
                                    .reached(types.get(i))),
                    "the error");
            Function<Arena, Skeleton> limited =
                    KINDS.get(i).apply(RandomizedId.tolerance(1e-9).maxRank(5), a);
            assertEquals(
                    5,
                    assertThrows(NotConvergedException.class, () -> limited.apply(arena))
                            .reached(types.get(i))
                            .rank());
            assertEquals(
                    0,
                    KINDS.get(i)
                            .apply(RandomizedId.tolerance(0.1), Matrix.zeros(FLOAT64, 7, 3, arena))
                            .apply(arena)
                            .rank());
        }
        assertRefused(() -> RandomizedId.rank(101).rows(a, arena), "at most 100", "120x100");
        assertRefused(() -> RandomizedId.rank(0), "rank");
    }
}
