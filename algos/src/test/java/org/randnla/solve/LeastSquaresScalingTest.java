package org.randnla.solve;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.randnla.ElementType.FLOAT32;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.assertContains;
import static org.randnla.testing.Expect.assertOrthonormal;
import static org.randnla.testing.Expect.distance;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.factor.PivotedQr;
import org.randnla.factor.PowerUrv;
import org.randnla.factor.RandomizedUtv;
import org.randnla.factor.RankRevealing;
import org.randnla.internal.lapack.DenseSvd;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.Selection;
import org.randnla.reference.PreciseSvd;
import org.randnla.testing.Fixture;
import org.randnla.testing.Transformations;

/** The rank and the forward error of least squares, leverage scores and the factorizations, on badly scaled problems. */
class LeastSquaresScalingTest extends Fixture {
    private static final LeastSquares SKETCHED =
            LeastSquares.defaults().method(LeastSquares.Method.SKETCH_AND_PRECONDITION);

    enum Change {
        ROWS,
        COLUMNS,
        BOTH,
        DENSE_PENALTY,
        SPARSE_PENALTY,
        ONE_UNKNOWN_PENALTY
    }

    private void assertError(double bound, Matrix expected, Matrix x, double[] units, String what) {
        Matrix scaled = Transformations.scaleRows(units, expected, arena);
        Matrix found = Transformations.scaleRows(units, x.convert(expected.type(), arena), arena);
        assertAtMost(bound * scaled.frobeniusNorm(), distance(scaled, found), what + "'s error");
    }

    /** Every method, with the unknowns measured in {@code units}, errs by at most {@code factor} times ε. */
    private void assertSolves(
            LinearOperator input, Matrix b, int rank, Matrix expected, double[] units, double factor) {
        Matrix a = input instanceof Matrix dense ? dense : entriesOf(input);
        double bound = factor * a.type().epsilon();
        for (LeastSquares settings : LeastSquaresTest.ACCURATE) {
            LeastSquaresSolution solution = settings.prepare(input, arena).solve(b, arena);
            assertEquals(rank, solution.rank(), solution.method() + "'s rank");
            assertError(bound, expected, solution.x(), units, solution.method().name());
        }
        for (RankRevealing factors : List.of(
                PivotedQr.complete().compute(a, arena),
                PivotedQr.complete().computeInPlace(a.toDense(arena), arena),
                RandomizedUtv.complete().compute(a, arena),
                PowerUrv.powerSteps(2).compute(a, arena))) {
            assertEquals(rank, factors.rank(), factors.toString());
            assertError(bound, expected, factors.solve(b, arena), units, factors.toString());
            Matrix nullSpace = factors.nullSpace(arena);
            assertEquals(a.columns() - rank, nullSpace.columns());
            assertOrthonormal(nullSpace);
            assertAtMost(bound * a.frobeniusNorm(), a.times(nullSpace, arena).frobeniusNorm(), "AN");
        }
        assertEquals(rank, Arrays.stream(LeverageScores.exact().compute(input)).sum(), 1e-3);
    }

    private static double[] ones(int count) {
        return IntStream.range(0, count).mapToDouble(_ -> 1).toArray();
    }

    private Matrix repeated(Matrix a, int times, int[] permutation) {
        return Selection.rows(Transformations.repeatRows(a, times, arena), permutation, arena);
    }

    /** Column means are summed in order and in the matrix's own precision. */
    private Matrix centred(ElementType type, int rows, int columns, double offset) {
        Matrix a = Matrix.zeros(type, rows, columns, arena);
        Matrix mean = Matrix.zeros(type, 1, 1, arena);
        for (int j = 0; j < columns; j++) {
            mean.clear();
            for (int i = 0; i < rows; i++) {
                a.set(i, j, offset + random.nextDouble());
                mean.set(0, 0, mean.get(0, 0) + a.get(i, j));
            }
            mean.set(0, 0, mean.get(0, 0) / rows);
            for (int i = 0; i < rows; i++) {
                a.set(i, j, a.get(i, j) - mean.get(0, 0));
            }
        }
        return a;
    }

    private Matrix bySvd(Matrix a, Matrix b, int rank) {
        DenseSvd svd = DenseSvd.of(a.convert(FLOAT64, arena), arena);
        Matrix coordinates = svd.u().columnBlock(0, rank).adjoint().times(b.convert(FLOAT64, arena), arena);
        Dense.scaleRows(Columns.reciprocals(svd.values()), coordinates);
        return svd.v().columnBlock(0, rank).times(coordinates, arena);
    }

    @ParameterizedTest
    @CsvSource({"FLOAT64, 100, 1000, 0", "FLOAT32, 100, 1000, 0", "FLOAT64, 20, 300, 50", "FLOAT32, 5, 400, 0"})
    void noiseLeftByCentringIsNotRank(ElementType type, int samples, int features, double offset) {
        Matrix wide = centred(type, samples, features, offset);
        for (Matrix a : List.of(wide, wide.transpose())) {
            Matrix b = random(type, a.rows(), 1);
            assertSolves(a, b, samples - 1, bySvd(a, b, samples - 1), ones(a.columns()), 300 * (1 + offset));
        }
        assertArrayEquals(
                IntStream.range(0, samples).mapToDouble(_ -> 1 - 1.0 / samples).toArray(),
                LeverageScores.approximate().compute(wide),
                1e-4);
        assertEquals(
                samples - 1,
                Arrays.stream(LeverageScores.approximate().compute(wide.transpose()))
                        .sum(),
                1e-3);
    }

    @ParameterizedTest
    @CsvSource({"FLOAT64, 300, 6, 5", "FLOAT32, 300, 6, 5", "FLOAT64, 12, 80, 11"})
    void norIsWhatItLeavesOfAConstantColumn(ElementType type, int rows, int columns, int rank) {
        Matrix a = centred(type, rows, columns, 0);
        IntStream.range(0, rows).forEach(i -> a.set(i, 2, type.epsilon() / 8));
        Matrix b = random(type, rows, 1);
        assertSolves(a, b, rank, bySvd(a, b, rank), ones(columns), 300);
    }

    private Matrix years(int repeats) {
        double[][] rows = IntStream.rangeClosed(2000, 2024)
                .mapToObj(t -> new double[] {1, t, t * t, (t - 2012) * (t - 2012)})
                .toArray(double[][]::new);
        return Transformations.repeatRows(Matrix.copyOf(rows, arena).convert(FLOAT32, arena), repeats, arena);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 100, 200, 1000})
    void repeatedRowsKeepADirectionThatSinglePrecisionCannotJudge(int repeats) {
        Matrix a = years(repeats).columnBlock(0, 3);
        Matrix b = years(repeats).columnBlock(3, 1);
        Matrix expected = Matrix.copyOf(new double[][] {{4048144}, {-4024}, {1}}, arena);
        for (LinearOperator input : repeats == 200 ? List.of(a, sparseCopy(a), opaque(a)) : List.of(a)) {
            assertSolves(input, b, 3, expected, Columns.norms(a), 1);
        }
    }

    @Test
    void aLargeMatrixIsTakenInDoublePrecisionABlockAtATime() {
        Matrix a = random(FLOAT32, 130_000, 33);
        a.columnBlock(0, 3).copyFrom(years(5200).columnBlock(0, 3));
        LeastSquaresSolution solution =
                LeastSquares.defaults().solve(a, years(5200).columnBlock(3, 1), arena);
        assertEquals(33, solution.rank());
        assertEquals(-4024, solution.x().get(1, 0), 1e-3);
    }

    @Property(tries = 60, seed = "1", shrinking = ShrinkingMode.OFF)
    void scalesCostNoAccuracy(
            @ForAll ElementType type,
            @ForAll Change change,
            @ForAll @IntRange(min = 3, max = 9) int n,
            @ForAll @IntRange(min = 1, max = 4) int repeats,
            @ForAll boolean repeatsAColumn,
            @ForAll long seed) {
        int m = 4 * n;
        Matrix both = random(type, m, n + 1);
        double[] weights =
                change == Change.ROWS || change == Change.BOTH ? Transformations.scales(m, 24, seed) : ones(m);
        double[] units = change == Change.COLUMNS
                ? Transformations.scales(n, 24, seed)
                : change == Change.BOTH ? Transformations.scales(n, 12, seed) : ones(n);
        if (change.name().endsWith("PENALTY")) {
            int nonzeros = change == Change.DENSE_PENALTY ? n : change == Change.SPARSE_PENALTY ? 2 : 1;
            both.block(m / 2, nonzeros, 1, n - nonzeros).clear();
            weights[m / 2] = 0x1p40;
        }
        Matrix weighted = Transformations.scaleRows(weights, both, arena);
        Matrix a = Transformations.scaleColumns(weighted.columnBlock(0, n), units, arena);
        Matrix b = weighted.columnBlock(n, 1);
        Matrix x = PreciseSvd.of(weighted.columnBlock(0, n)).solve(b, arena);
        Dense.scaleRows(Columns.reciprocals(units), x);
        if (repeatsAColumn) {
            a = Dense.concatenateColumns(a, a.columnBlock(0, 1), arena);
            x = Dense.zeroPadded(x, n + 1, 1, arena);
            Blas.scale(0.5, x.rowBlock(0, 1));
            x.rowBlock(n, 1).copyFrom(x.rowBlock(0, 1));
            units = Arrays.copyOf(units, n + 1);
            units[n] = units[0];
        }
        int[] permutation = Transformations.permutation(m * repeats, seed);
        Matrix input = repeated(a, repeats, permutation);
        // Under graded weights some n rows decide, and a square Gaussian matrix has a condition number of several n.
        assertSolves(seed % 2 == 0 ? input : opaque(input), repeated(b, repeats, permutation), n, x, units, 2000);
    }

    @Property(tries = 40, seed = "1", shrinking = ShrinkingMode.OFF)
    void norDoTheyForAWideMatrixOrWithARidge(
            @ForAll ElementType type,
            @ForAll @IntRange(min = 2, max = 8) int n,
            @ForAll boolean wide,
            @ForAll boolean scalesLongSide,
            @ForAll long seed) {
        Matrix tall = random(type, 4 * n, n);
        Matrix scaled = scalesLongSide
                ? Transformations.scaleRows(Transformations.scales(4 * n, 24, seed), tall, arena)
                : Transformations.scaleColumns(tall, Transformations.scales(n, 24, seed), arena);
        Matrix a = wide ? scaled.adjoint() : scaled;
        Matrix b = wide ? random(type, n, 1) : a.times(random(type, n, 1), arena);
        if (!wide && !scalesLongSide) {
            b = random(type, 4 * n, 1);
        }
        PreciseSvd svd = PreciseSvd.of(a);
        assertSolves(a, b, n, svd.solve(b, arena), ones(a.columns()), 2000);
        for (LeastSquares settings : LeastSquaresTest.ACCURATE) {
            Matrix x = settings.ridge(1).solve(a, b, arena).x();
            assertError(2000 * type.epsilon(), svd.solve(b, n, 1, arena), x, ones(a.columns()), "the ridge");
        }
    }

    @Test
    void aSparsePenaltyRowHasTheLeverageOne() {
        Matrix a = random(FLOAT64, 600, 5);
        Matrix b = random(FLOAT64, 600, 1);
        a.block(77, 2, 1, 3).clear();
        Blas.scale(1e14, a.rowBlock(77, 1));
        assertSolves(sparseCopy(a), b, 5, PreciseSvd.of(a).solve(b, arena), ones(5), 100);
        assertEquals(1, LeverageScores.approximate().compute(sparseCopy(a))[77], 1e-12);
    }

    @Test
    void aRankToleranceExcusesOnlyWhatItDrops() {
        Matrix a = withSpectrum(FLOAT64, 2000, 10, j -> j < 10 ? 1 : 1e-4);
        Matrix b = random(FLOAT64, 2000, 1);
        LeastSquares truncating = SKETCHED.rankTolerance(0.01);
        assertEquals(9, truncating.solve(a, b, arena).rank());
        assertError(1e-3, bySvd(a, b, 9), truncating.solve(a, b, arena).x(), ones(10), "the truncation");
        assertContains(
                assertThrows(
                                NotConvergedException.class,
                                () -> truncating.tolerance(1e-10).solve(a, b, arena))
                        .getMessage(),
                "rankTolerance of 0.01");
        Matrix full = a.columnBlock(0, 5);
        for (LeastSquares settings : LeastSquaresTest.ACCURATE) {
            assertAtMost(
                    1e-13,
                    settings.rankTolerance(0.01)
                            .tolerance(1e-13)
                            .solve(full, b, arena)
                            .backwardError(),
                    "the error");
        }
    }
}
