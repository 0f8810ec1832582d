package org.randnla.factor;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.factor.PivotedQr.Method.CQRRPT;
import static org.randnla.factor.PivotedQr.Method.HQRRP;
import static org.randnla.factor.PivotedQr.Method.LAPACK;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.assertClose;
import static org.randnla.testing.Expect.assertOrthonormal;
import static org.randnla.testing.Expect.assertRefused;
import static org.randnla.testing.Expect.assertSameEntries;
import static org.randnla.testing.Expect.distance;

import java.lang.foreign.Arena;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.ProgressListener;
import org.randnla.internal.matrix.Dense;
import org.randnla.sketch.EmbeddingKind;
import org.randnla.testing.Fixture;
import org.randnla.testing.Layout;
import org.randnla.testing.OperatorContract;

class PivotedQrTest extends Fixture {
    @Nested
    class Automatic extends RankRevealingContract {
        @Override
        RankRevealing factor(Matrix a, ProgressListener listener) {
            return PivotedQr.complete().progress(listener).compute(a, arena);
        }
    }

    @Nested
    class SmallBlocks extends RankRevealingContract {
        @Override
        RankRevealing factor(Matrix a, ProgressListener listener) {
            return PivotedQr.complete()
                    .method(HQRRP)
                    .blockSize(6)
                    .progress(listener)
                    .compute(a, arena);
        }
    }

    @Nested
    class Cholesky extends RankRevealingContract {
        @Override
        RankRevealing factor(Matrix a, ProgressListener listener) {
            return PivotedQr.complete().method(CQRRPT).progress(listener).compute(a, arena);
        }
    }

    @Nested
    class ImplicitQ extends OperatorContract {
        @Override
        protected Subject create(ElementType type, int rows, int columns) {
            Matrix a = random(type, Math.max(rows, columns), Math.min(rows, columns));
            Qr qr = PivotedQr.complete().method(HQRRP).blockSize(2).compute(a, arena);
            Matrix q = qr.formQ(arena);
            return rows >= columns ? new Subject(qr.q(), q) : new Subject(qr.q().adjoint(), q.adjoint());
        }
    }

    @Nested
    class Truncated extends OperatorContract {
        @Override
        protected Subject create(ElementType type, int rows, int columns) {
            Truncation cut = PivotedQr.complete()
                    .compute(random(type, rows, columns), arena)
                    .truncate(Math.min(2, Math.min(rows, columns)), arena);
            return new Subject(cut, product(cut.basis(), cut.coefficients()));
        }
    }

    private Matrix permuted(Matrix a, int[] pivots) {
        assertArrayEquals(
                IntStream.range(0, a.columns()).toArray(),
                Arrays.stream(pivots).sorted().toArray());
        Matrix permuted = a.toDense(arena);
        for (int j = 0; j < pivots.length; j++) {
            permuted.columnBlock(j, 1).copyFrom(a.columnBlock(pivots[j], 1));
        }
        return permuted;
    }

    private void assertFactors(Matrix a, Qr qr) {
        Matrix q = qr.formQ(arena);
        assertOrthonormal(q);
        double error = distance(permuted(a, qr.pivots()), q.times(qr.formR(arena), arena));
        assertEquals(
                qr.relativeError() * a.frobeniusNorm(), error, 50 * a.type().epsilon() * a.frobeniusNorm());
    }

    @Property(tries = 600, seed = "7")
    void anyShapeBlockAndExtent(
            @ForAll ElementType type,
            @ForAll PivotedQr.Method method,
            @ForAll @IntRange(min = 1, max = 40) int m,
            @ForAll @IntRange(min = 1, max = 25) int n,
            @ForAll @IntRange(min = 1, max = 9) int block,
            @ForAll @IntRange(max = 4) int oversampling,
            @ForAll @IntRange(min = 1, max = 25) int rank,
            @ForAll boolean sparse) {
        Matrix a =
                sparse ? randomSparse(type, m, n, n).toDense(arena) : withSpectrum(type, m, n, j -> Math.pow(0.7, j));
        int k = Math.min(rank, Math.min(m, n));
        List<Qr> results = new ArrayList<>();
        for (PivotedQr settings : List.of(PivotedQr.complete(), PivotedQr.rank(k), PivotedQr.tolerance(0.03))) {
            results.add(settings.method(method)
                    .blockSize(block)
                    .oversampling(oversampling)
                    .compute(a, arena));
            assertFactors(a, results.getLast());
        }
        assertEquals(k, results.get(1).steps());
        Qr stopped = results.get(2);
        assertAtMost(0.03, stopped.relativeError(), "the error");
        assertAtMost(stopped.relativeError(stopped.steps() - 1), 0.03, "the tolerance");
    }

    /** Multiplies the reflectors out one at a time, as the documentation of {@code geqp3} defines them. */
    @ParameterizedTest
    @EnumSource
    void inPlaceLeavesTheLayoutOfGeqp3(ElementType type) {
        for (Matrix a : List.of(random(type, 23, 17), random(type, 17, 23))) {
            for (PivotedQr.Method method : List.of(HQRRP, LAPACK)) {
                Matrix packed = Layout.PADDED_COLUMNS.copyOf(a, arena);
                Qr qr = PivotedQr.complete().method(method).blockSize(5).computeInPlace(packed, arena);
                Matrix tau = qr.tau(arena);
                Matrix product = packed.toDense(arena);
                Dense.clearBelowDiagonal(product);
                for (int j = 16; j >= 0; j--) {
                    Matrix v = packed.columnBlock(j, 1).toDense(arena);
                    v.rowBlock(0, j).clear();
                    v.set(j, 0, 1);
                    Blas.gemm(
                            -1, v.times(tau.rowBlock(j, 1), arena), v.adjoint().times(product, arena), 1, product);
                }
                assertClose(permuted(a, qr.pivots()), product, 30);
            }
        }
    }

    @Test
    void aRefusedInPlaceCallLeavesItsMatrixUnchanged() {
        Matrix a = random(FLOAT64, 1400, 300);
        Matrix before = a.toDense(arena);
        assertRefused(() -> PivotedQr.rank(301).computeInPlace(a, arena), "at most 300", "301");
        assertRefused(() -> PivotedQr.complete().computeInPlace(a.transpose(), arena), "column-major");
        assertRefused(() -> PivotedQr.complete().computeInPlace(a.asReadOnly(), arena), "read-only");
        assertRefused(() -> PivotedQr.complete().method(CQRRPT).computeInPlace(a, arena), "CQRRPT");
        a.set(399, 299, Double.NaN);
        assertRefused(() -> PivotedQr.complete().computeInPlace(a, arena), "NaN at row 399");
        a.set(399, 299, before.get(399, 299));
        assertSameEntries(before, a);
        assertRefused(() -> PivotedQr.rank(0), "rank", "0");
        assertRefused(() -> PivotedQr.tolerance(-1), "tolerance", "-1");
        assertRefused(() -> PivotedQr.complete().blockSize(0), "blockSize", "0");
    }

    @Test
    void theSketchIsDrawnOnceAndAnEarlyStopTakesOnlyItsBlocks() {
        Matrix a = withSpectrum(FLOAT64, 300, 200, j -> j <= 25 ? 1 : 0);
        for (PivotedQr settings : List.of(PivotedQr.rank(25), PivotedQr.tolerance(1e-10))) {
            AtomicInteger draws = new AtomicInteger();
            AtomicInteger reports = new AtomicInteger();
            Qr qr = settings.blockSize(10)
                    .embedding((type, rows, columns, seed) -> {
                        draws.incrementAndGet();
                        return EmbeddingKind.sparseSign().draw(type, rows, columns, seed);
                    })
                    .progress(_ -> reports.incrementAndGet())
                    .compute(a, arena);
            assertEquals(25, qr.steps());
            assertEquals(1, draws.get());
            assertEquals(3 + 2, reports.get(), "three blocks, the start and the end");
        }
    }

    @ParameterizedTest
    @EnumSource
    void choleskyQrHoldsOnHardInputOrGivesWay(ElementType type) {
        int m = 2000;
        int n = 30;
        Matrix graded = random(type, m, n);
        for (int j = 0; j < n; j++) {
            Blas.scale(Math.pow(10, -12.0 * (7 * j % n) / n), graded.columnBlock(j, 1));
        }
        Matrix ill = withSpectrum(type, m, n, j -> Math.pow(type.epsilon(), 0.6 * j / n));
        List<Matrix> easy =
                new ArrayList<>(List.of(random(type, m, n), graded, ill, Matrix.identity(type, m, n, arena)));
        for (double scale : type.isSingle() ? new double[] {1e30, 1e-30} : new double[] {1e150, 1e-150, 1e290}) {
            easy.add(random(type, m, n));
            Blas.scale(scale, easy.getLast());
        }
        for (Matrix a : easy) {
            for (Layout layout : List.of(Layout.COLUMNS, Layout.CONJUGATED_ROWS)) {
                Qr qr = PivotedQr.complete()
                        .method(CQRRPT)
                        .compute(layout.copyOf(a, arena).asReadOnly(), arena);
                assertEquals(CQRRPT, qr.method());
                assertFactors(a, qr);
                assertThrows(IllegalStateException.class, () -> qr.tau(arena));
            }
        }

        Matrix heavyRow = random(type, m, n);
        Blas.scale(1e8, heavyRow.rowBlock(3, 1));
        Matrix repeated = random(type, m, n);
        repeated.columnBlock(4, 1).copyFrom(repeated.columnBlock(9, 1));
        for (Matrix a : List.of(heavyRow, repeated, Matrix.zeros(type, m, n, arena))) {
            assertFactors(a, PivotedQr.complete().method(CQRRPT).compute(a, arena));
        }
        // One nonzero in each column of the embedding makes rows of a coherent matrix collide.
        Matrix coherent = random(type, m, n);
        Blas.add(1, Matrix.identity(type, m, n, arena), 1e-5, coherent);
        Qr fallback = PivotedQr.complete()
                .method(CQRRPT)
                .embedding(EmbeddingKind.sparseSign(1))
                .compute(coherent, arena);
        assertEquals(HQRRP, fallback.method());
        assertFactors(coherent, fallback);
    }

    @Test
    void theEntryPointChoosesByShape() {
        assertEquals(
                LAPACK,
                PivotedQr.complete().compute(random(FLOAT64, 100, 100), arena).method());
        assertEquals(
                HQRRP,
                PivotedQr.complete().compute(random(FLOAT64, 700, 700), arena).method());
        assertEquals(
                CQRRPT,
                PivotedQr.complete().compute(random(FLOAT64, 10_000, 50), arena).method());
        assertEquals(
                HQRRP,
                PivotedQr.rank(5).compute(random(FLOAT64, 10_000, 50), arena).method());
    }

    @Test
    void anExplicitQOutlivesItsFactorizationInAnotherArena() {
        Matrix q;
        try (Arena brief = Arena.ofConfined()) {
            Qr qr = PivotedQr.complete().method(PivotedQr.Method.CQRRPT).compute(random(FLOAT64, 300, 9), brief);
            assertTrue(qr.formQ(brief).isReadOnly());
            q = qr.formQ(arena);
        }
        assertOrthonormal(q);
    }
}
