package org.randnla.lowrank;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.randnla.ElementType.COMPLEX128;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.assertClose;
import static org.randnla.testing.Expect.assertOrthonormal;
import static org.randnla.testing.Expect.assertRefused;
import static org.randnla.testing.Expect.distance;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.ProgressListener;
import org.randnla.internal.matrix.Dense;
import org.randnla.sketch.EmbeddingKind;
import org.randnla.testing.AlgorithmContract;
import org.randnla.testing.Fixture;
import org.randnla.testing.OperatorContract;

/** The behaviour of the randomized SVD. Its accuracy is in {@link SvdAccuracyTest}. */
class RandomizedSvdTest extends Fixture {
    abstract static class Contract extends AlgorithmContract {
        abstract Svd compute(RandomizedSvd settings, Matrix a);

        @Override
        protected Matrix reproduce(Matrix a, int rank, ProgressListener listener) {
            Svd svd = compute(RandomizedSvd.rank(rank).progress(listener), a);
            assertEquals(rank, svd.rank());
            assertOrthonormal(svd.u());
            assertOrthonormal(svd.v());
            Matrix entries = entriesOf(svd);
            double error = a.frobeniusNorm() == 0 ? 0 : distance(a, entries) / a.frobeniusNorm();
            assertEquals(
                    error, svd.relativeError(), 0.01 * error + 50 * a.type().epsilon());
            return entries;
        }
    }

    @Nested
    class ByDefault extends Contract {
        @Override
        Svd compute(RandomizedSvd settings, Matrix a) {
            return settings.compute(a, arena);
        }
    }

    @Nested
    class WithFixedPassesAndSparseSigns extends Contract {
        @Override
        Svd compute(RandomizedSvd settings, Matrix a) {
            return settings.passes(3).embedding(EmbeddingKind.sparseSign()).compute(a, arena);
        }
    }

    @Nested
    class OnSparseInput extends Contract {
        @Override
        Svd compute(RandomizedSvd settings, Matrix a) {
            return settings.compute(sparseCopy(a), arena);
        }
    }

    @Nested
    class AsAnOperator extends OperatorContract {
        @Override
        protected Subject create(ElementType type, int rows, int columns) {
            Svd svd = RandomizedSvd.rank(Math.min(3, Math.min(rows, columns)))
                    .compute(random(type, rows, columns), arena);
            Matrix sigma = Matrix.zeros(type, svd.rank(), svd.rank(), arena);
            Dense.setDiagonal(svd.singularValues(), sigma);
            return new Subject(svd, product(product(svd.u(), sigma), svd.v().adjoint()));
        }
    }

    @Test
    void refusesSettingsByNameAndValue() {
        Matrix a = random(FLOAT64, 7, 3);
        assertRefused(() -> RandomizedSvd.rank(0), "rank", "0");
        assertRefused(() -> RandomizedSvd.rank(-1), "rank", "-1");
        assertRefused(() -> RandomizedSvd.rank(4).compute(a, arena), "at most 3", "7x3", "is 4");
        assertRefused(() -> RandomizedSvd.rank(1).passes(1), "passes", "1");
        assertRefused(() -> RandomizedSvd.rank(1).accuracy(Double.NaN), "accuracy", "NaN");
        assertRefused(() -> RandomizedSvd.rank(1).oversampling(-1), "oversampling", "-1");
        assertEquals(
                3,
                RandomizedSvd.rank(3)
                        .oversampling(Integer.MAX_VALUE)
                        .passes(Integer.MAX_VALUE)
                        .compute(a, arena)
                        .rank());
    }

    @Test
    void refusesImpossibleSizesBeforeAnyProduct() {
        BiConsumer<Matrix, Matrix> never = (_, _) -> {
            throw new AssertionError("a product was made");
        };
        assertRefused(
                () -> RandomizedSvd.rank(25_153)
                        .compute(LinearOperator.of(FLOAT64, 50_008, 25_153, never, never), arena),
                "50008x25153",
                "32-bit");
        LinearOperator vast = LinearOperator.of(FLOAT64, Integer.MAX_VALUE, Integer.MAX_VALUE, never, never);
        assertRefused(() -> RandomizedSvd.rank(1000).compute(vast, arena), "GB of memory");
    }

    /** An operator whose products are shown to {@code watcher}. */
    private static LinearOperator watched(Matrix a, BiConsumer<Matrix, Matrix> watcher) {
        BiConsumer<Matrix, Matrix> forward = a::apply;
        BiConsumer<Matrix, Matrix> backward = a::applyAdjoint;
        return LinearOperator.of(a.type(), a.rows(), a.columns(), forward.andThen(watcher), backward.andThen(watcher));
    }

    @Test
    void makesTheStatedPassesAndOneProductForTheEstimate() {
        Matrix a = random(FLOAT64, 300, 200);
        for (int passes : new int[] {2, 3, 6, 31}) {
            List<Integer> widths = new ArrayList<>();
            Svd svd = RandomizedSvd.rank(4)
                    .oversampling(3)
                    .passes(passes)
                    .compute(watched(a, (x, _) -> widths.add(x.columns())), arena);
            assertEquals(passes, svd.passes());
            assertEquals(16, widths.removeLast());
            assertEquals(passes, widths.size());
            assertTrue(widths.stream().allMatch(width -> width == 7));
        }
    }

    @Test
    void noticesANanFromAnyProductOfAnOperator() {
        for (Matrix a : List.of(withSpectrum(FLOAT64, 300, 200, j -> 1.0 / j), random(FLOAT64, 3, 7))) {
            AtomicInteger products = new AtomicInteger();
            RandomizedSvd.rank(2).compute(watched(a, (_, _) -> products.incrementAndGet()), arena);
            for (int bad = 1; bad <= products.get(); bad++) {
                AtomicInteger left = new AtomicInteger(bad);
                LinearOperator faulty = watched(a, (_, y) -> {
                    if (left.decrementAndGet() == 0) {
                        y.set(1, 1, Double.NaN);
                    }
                });
                assertRefused(() -> RandomizedSvd.rank(2).compute(faulty, arena), "operator", "NaN");
            }
        }
    }

    @Test
    void aLimitThatIsHitThrowsWithTheResultSoFar() {
        Matrix a = random(FLOAT64, 500, 400);
        for (int limit : new int[] {2, 3, 7}) {
            NotConvergedException e = assertThrows(
                    NotConvergedException.class,
                    () -> RandomizedSvd.rank(20).maxPasses(limit).compute(a, arena));
            Svd reached = e.reached(Svd.class);
            assertEquals(limit, reached.passes());
            assertEquals(distance(a, entriesOf(reached)) / a.frobeniusNorm(), reached.relativeError(), 1e-10);
        }
    }

    @ParameterizedTest
    @EnumSource
    void signsFollowOneRuleForAMatrixAndItsAdjoint(ElementType type) {
        for (int n : new int[] {8, 150}) {
            Matrix a = withSpectrum(type, n + 30, n, j -> Math.pow(0.6, j));
            Svd svd = RandomizedSvd.rank(5).compute(a, arena);
            Svd other = RandomizedSvd.rank(5).seed(9).compute(a.adjoint(), arena);
            assertClose(svd.u(), other.v(), 1e3);
            assertClose(svd.v(), other.u(), 1e3);
            for (int j = 0; j < 5; j++) {
                double largest = 0;
                double largestReal = 0;
                for (Matrix vectors : List.of(svd.u(), svd.v())) {
                    for (int i = 0; i < vectors.rows(); i++) {
                        largest = Math.max(largest, Dense.magnitude(vectors, i, j));
                        largestReal = Math.max(largestReal, vectors.getReal(i, j));
                    }
                }
                assertEquals(largest, largestReal);
            }
        }
    }

    @Test
    void decomposesWithinAGivenRange() {
        Matrix a = withSpectrum(COMPLEX128, 120, 200, j -> Math.pow(0.8, j));
        Range range = Rangefinder.samples(20).subspaceIteration(3).compute(a, arena);
        Svd svd = RandomizedSvd.rank(10).compute(a, range, arena);
        assertAtMost(1.0001 * Math.pow(0.8, 10), distance(a, entriesOf(svd)) / a.frobeniusNorm(), "the error");
        assertRefused(() -> RandomizedSvd.rank(21).compute(a, range, arena), "at most 20");
    }
}
