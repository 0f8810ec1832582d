package org.randnla.estimate;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.randnla.ElementType.FLOAT32;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.assertFails;
import static org.randnla.testing.Expect.assertOrthonormal;

import java.io.IOException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.junit.jupiter.api.Test;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.SparseBuilder;
import org.randnla.SparseMatrix;
import org.randnla.StoredMatrix;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.random.RandomStream;
import org.randnla.io.MatrixMarket;
import org.randnla.reference.PreciseEigenvalues;
import org.randnla.testing.Layout;
import org.randnla.testing.SharedData;
import org.randnla.testing.Transformations;

/** Each eigenvalue is accurate relative to itself, or is marked as at the floor. */
class ExtremeEigenvaluesScalingTest extends EstimateFixture {
    private static final int TRIES = 12;
    private static final List<ElementType> REAL = List.of(FLOAT64, FLOAT32);

    private SparseMatrix tridiagonal(ElementType type, int n, IntToDoubleFunction diagonal, double beside) {
        try (SparseBuilder builder = SparseMatrix.builder(type, n, n)) {
            for (int i = 0; i < n; i++) {
                builder.add(i, i, diagonal.applyAsDouble(i));
                if (i > 0) {
                    builder.add(i, i - 1, beside);
                    builder.add(i - 1, i, beside);
                }
            }
            return builder.build(arena);
        }
    }

    private void assertValues(ExtremeEigenvalues settings, LinearOperator a, double tolerance, double... expected) {
        Eigenpairs pairs = settings.compute(a, arena);
        for (int j = 0; j < expected.length; j++) {
            assertAtMost(tolerance, Math.abs(pairs.eigenvalues()[j] / expected[j] - 1), "the error in " + pairs);
            assertFalse(pairs.atRoundingFloor()[j]);
        }
    }

    @Test
    void aHugeEigenvalueHidesNoOther() {
        for (ElementType type : REAL) {
            double tolerance = type.isSingle() ? 1e-5 : 1e-10;
            for (double huge : new double[] {1e6, 1e12, 1e24}) {
                SparseMatrix a = tridiagonal(type, 200, i -> i == 199 ? huge : i + 1, 0);
                for (LinearOperator input : List.of(a, opaque(a))) {
                    assertValues(ExtremeEigenvalues.smallest(1), input, tolerance, 1);
                    assertValues(ExtremeEigenvalues.largest(3), input, tolerance, huge, 199, 198);
                }
                assertValues(ExtremeEigenvalues.smallest(1).tolerance(1e-3), a, 1e-3, 1);
            }
        }
    }

    @Test
    void aboveTheDenseOrderTheFloorIsReported() {
        Eigenpairs pairs =
                ExtremeEigenvalues.smallest(1).compute(tridiagonal(FLOAT64, 4100, i -> i == 0 ? 1e12 : i, 0), arena);
        assertEquals(1, pairs.eigenvalues()[0], 1e-5);
        assertTrue(pairs.atRoundingFloor()[0]);
        assertValues(ExtremeEigenvalues.smallest(1), tridiagonal(FLOAT32, 4100, i -> i == 0 ? 1e9 : i, 0), 1e-5, 1);
    }

    /** Rounding the entries to single precision moves the value in its fourth digit. */
    @Test
    void aSlowEndOfAPublicMatrixIsFound() throws IOException {
        StoredMatrix a = MatrixMarket.read(SharedData.path("spd/1138_bus.mtx"), arena);
        assertValues(ExtremeEigenvalues.smallest(1), a, 1e-9, 0.0035168600075);
        assertValues(ExtremeEigenvalues.smallest(1), a.convert(FLOAT32, arena), 1e-3, 0.0035168600075);
    }

    @Test
    void zeroConvergesAndIsAtTheFloor() {
        for (ElementType type : REAL) {
            SparseMatrix path = tridiagonal(type, 100, i -> i % 99 == 0 ? 1 : 2, -1);
            Eigenpairs pairs = ExtremeEigenvalues.smallest(2).compute(path, arena);
            assertArrayEquals(new double[] {0, 2 - 2 * Math.cos(Math.PI / 100)}, pairs.eigenvalues(), 1e-13);
            assertArrayEquals(new boolean[] {true, false}, pairs.atRoundingFloor());
        }
    }

    @Test
    void theLargestMagnitudeMayLieAtTheSlowEnd() {
        SparseMatrix a = tridiagonal(FLOAT64, 2000, i -> i == 0 ? 1 : -1.001 * i / 1999, 0);
        assertValues(ExtremeEigenvalues.largestMagnitude(1), a, 1e-10, -1.001);
        SparseMatrix pair = tridiagonal(FLOAT64, 100, i -> i < 2 ? 3 - 6 * i : Math.sin(i), 0);
        for (ExtremeEigenvalues.Method method : ExtremeEigenvalues.Method.values()) {
            assertValues(ExtremeEigenvalues.largestMagnitude(1).method(method), pair, 1e-10, 3);
        }
    }

    @Test
    void refusalsNameTheLimitAndTheirAdviceWorks() {
        SparseMatrix a = tridiagonal(FLOAT32, 300, i -> i + 1, 0.5);
        ExtremeEigenvalues plain = ExtremeEigenvalues.largest(1);
        assertFails(NotConvergedException.class, () -> plain.maxIterations(5).compute(a, arena), "limit of 5", "raise");
        assertFails(NotConvergedException.class, () -> plain.tolerance(1e-12).compute(a, arena), "1.0E-12", "double");
        assertAtMost(
                1e-9,
                plain.tolerance(1e-12).compute(a.convert(FLOAT64, arena), arena).residualNorms()[0],
                "the residual");
    }

    @Test
    void aPenaltyHidesNoLackOfSymmetry() {
        Matrix a = tridiagonal(FLOAT64, 100, i -> i == 0 ? 1e20 : 2, -1).toDense(arena);
        IntStream.range(1, 100).forEach(i -> a.set(i, i - 1, -1.5));
        assertTrue(ExtremeEigenvalues.smallest(1).compute(a, arena).atRoundingFloor()[0]);
    }

    /** D + E in double precision, where D holds ones of one sign or both, and ‖E‖₂ is about a half. */
    private Matrix wellConditioned(ElementType type, Random random) {
        int n = random.nextInt(2, 21);
        boolean isDefinite = random.nextBoolean();
        Matrix a = RandomStream.of(random.nextLong(), "test").gaussian(type.toDouble(), n, n, arena);
        Dense.makeHermitian(a);
        Blas.scale(0.25 / Math.sqrt(n), a);
        IntStream.range(0, n).forEach(i -> a.set(i, i, isDefinite || random.nextBoolean() ? 1 : -1));
        return a;
    }

    private Matrix graded(ElementType type, Random random) {
        Matrix a = wellConditioned(type, random);
        double[] scales = Transformations.scales(a.rows(), random.nextInt(4) * 8, random.nextLong());
        return Transformations.scaleSymmetrically(scales, a, arena).convert(type, arena);
    }

    @Property(tries = TRIES, seed = "1", shrinking = ShrinkingMode.OFF)
    void rowsAndColumnsScaledOver24Decades(@ForAll ElementType type, @ForAll long seed) {
        Random random = new Random(seed);
        assertFoundAmongCopies(graded(type, random), random);
    }

    @Property(tries = TRIES, seed = "2", shrinking = ShrinkingMode.OFF)
    void penaltiesOrAnOffset(@ForAll ElementType type, @ForAll long seed) {
        Random random = new Random(seed);
        Matrix a = wellConditioned(type, random);
        double added = (random.nextBoolean() ? 1 : -1) * Math.pow(10, random.nextInt(2, 25));
        int rows = random.nextBoolean() ? a.rows() : random.nextInt(1, 3);
        IntStream.range(0, rows).forEach(i -> a.set(i, i, a.getReal(i, i) + added));
        assertFoundAmongCopies(a.convert(type, arena), random);
    }

    /** Repeating each row and column m times multiplies the eigenvalues by m, and adds zeros. */
    @Property(tries = TRIES, seed = "3", shrinking = ShrinkingMode.OFF)
    void repeatedRowsAndColumns(@ForAll ElementType type, @ForAll long seed) {
        Random random = new Random(seed);
        Matrix a = graded(type, random);
        int times = random.nextInt(2, 9);
        Matrix repeated = Transformations.repeatRows(
                Transformations.repeatRows(a, times, arena).adjoint(), times, arena);
        double[] values = Arrays.stream(PreciseEigenvalues.of(a))
                .map(value -> times * value)
                .toArray();
        assertFound(repeated, Arrays.copyOf(values, repeated.rows()), false, random);
    }

    /** Copies along the diagonal give an order at which Lanczos runs, and repeated eigenvalues. */
    private void assertFoundAmongCopies(Matrix a, Random random) {
        int n = a.rows();
        int copies = random.nextBoolean() ? 1 : Math.ceilDiv(80, n);
        Matrix whole = Matrix.zeros(a.type(), copies * n, copies * n, arena);
        IntStream.range(0, copies).forEach(c -> whole.block(c * n, c * n, n, n).copyFrom(a));
        double[] values = Arrays.stream(PreciseEigenvalues.of(a))
                .flatMap(value -> DoubleStream.generate(() -> value).limit(copies))
                .toArray();
        assertFound(whole, values, true, random);
    }

    /** Under a permutation, in any storage, at any end. */
    private void assertFound(Matrix given, double[] values, boolean isWellConditioned, Random random) {
        int n = given.rows();
        Matrix a =
                Transformations.permuteSymmetrically(Transformations.permutation(n, random.nextLong()), given, arena);
        LinearOperator input = List.of(a, Layout.CONJUGATED_ROWS.copyOf(a, arena), sparseCopy(a), opaque(a))
                .get(random.nextInt(4));
        int count = 1 + random.nextInt(random.nextInt(4) == 0 ? n : Math.min(n, 4));
        int sign = random.nextInt(-1, 2);
        ExtremeEigenvalues settings = sign == 0
                ? ExtremeEigenvalues.largestMagnitude(count)
                : sign > 0 ? ExtremeEigenvalues.largest(count) : ExtremeEigenvalues.smallest(count);
        Eigenpairs pairs = settings.seed(random.nextLong()).compute(input, arena);
        double[] expected = Arrays.stream(values)
                .map(value -> sign == 0 ? Math.abs(value) : value)
                .boxed()
                .sorted(sign < 0 ? Comparator.<Double>naturalOrder() : Comparator.<Double>reverseOrder())
                .mapToDouble(value -> value)
                .toArray();
        double norm = Arrays.stream(values).map(Math::abs).max().orElseThrow();
        assertOrthonormal(pairs.u());
        for (int j = 0; j < count; j++) {
            double value = sign == 0 ? Math.abs(pairs.eigenvalues()[j]) : pairs.eigenvalues()[j];
            boolean isAtFloor = pairs.atRoundingFloor()[j];
            double relative = (a.type().isSingle() ? 1e-4 : 1e-9) * Math.abs(expected[j]);
            String what = "for " + expected[j] + " at " + j + " and the sign " + sign + ", of " + input
                    + ", the error in " + pairs;
            assertAtMost(
                    isAtFloor && !isWellConditioned ? relative + 16 * a.type().epsilon() * norm : relative,
                    Math.abs(value - expected[j]),
                    what);
            assertTrue(isAtFloor || expected[j] != 0, what);
        }
    }
}
