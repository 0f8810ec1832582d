package org.randnla.solve;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.assertClose;
import static org.randnla.testing.Expect.assertSameEntries;
import static org.randnla.testing.Expect.distance;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.StoredMatrix;
import org.randnla.Threads;
import org.randnla.factor.RandomizedUtv;
import org.randnla.internal.lapack.Lapack;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.LeastSquaresGradient;
import org.randnla.internal.random.SyntheticMatrices;
import org.randnla.io.MatrixMarket;
import org.randnla.reference.BackwardError;
import org.randnla.testing.Fixture;
import org.randnla.testing.Layout;
import org.randnla.testing.SharedData;

/** Against {@code gels}, SciPy and NIST. */
class LeastSquaresAccuracyTest extends Fixture {
    private Matrix byGels(Matrix a, Matrix b) {
        Matrix x = b.toDense(arena);
        Lapack.leastSquaresInPlace(a.toDense(arena), x);
        return x.rowBlock(0, a.columns());
    }

    /** The first shape is large enough for the fused pass, and leaves remainders in it. */
    @ParameterizedTest
    @CsvSource({
        "FLOAT64, 40003, 53, 1e10",
        "FLOAT64, 5000, 50, 1e10",
        "COMPLEX128, 5000, 50, 1e10",
        "FLOAT32, 5000, 50, 1e4"
    })
    void isAsBackwardStableAsGels(ElementType type, int m, int n, double condition) {
        Matrix a = withSpectrum(type, m, n, j -> Math.pow(condition, (1.0 - j) / (n - 1)));
        Matrix factored = a.toDense(arena);
        Matrix outside = random(type, m, 1);
        outside.rowBlock(0, n).clear();
        Lapack.qrInPlace(factored, arena).applyInPlace(outside);
        for (double residual : new double[] {1e-12, 1e-6, 1e-2, 1e2}) {
            Matrix b = a.times(random(type, n, 1), arena);
            Blas.add(residual / outside.frobeniusNorm(), outside, 1, b);
            BackwardError error = new BackwardError(a, Dense.upperTriangle(factored, arena), b, arena);
            double reference = error.of(byGels(a, b));
            for (Matrix input : List.of(a, Layout.PADDED_ROWS.copyOf(a, arena))) {
                for (LeastSquares settings : LeastSquaresTest.ACCURATE) {
                    LeastSquaresSolution solution = settings.solve(input, b, arena);
                    assertAtMost(
                            10 * reference,
                            error.of(solution.x()),
                            solution.method() + "'s backward error at residual " + residual);
                    assertEquals(n, solution.rank());
                }
            }
        }
    }

    @Test
    void theEstimateFollowsTheBackwardError() {
        Matrix a = withSpectrum(FLOAT64, 4000, 60, j -> Math.pow(0.7, j));
        for (double noise : new double[] {1e-10, 1e-5, 1}) {
            Matrix b = a.times(random(FLOAT64, 60, 1), arena);
            Blas.add(noise, random(FLOAT64, 4000, 1), 1, b);
            LeastSquaresSolution rough = LeastSquares.defaults()
                    .method(LeastSquares.Method.SKETCH_AND_SOLVE)
                    .solve(a, b, arena);
            assertEquals(
                    0, Math.log(rough.backwardError() / new BackwardError(a, a, b, arena).of(rough.x())), Math.log(4));
        }
    }

    @Test
    void aWideSystemIsSolvedToRounding() {
        Matrix a = withSpectrum(FLOAT64, 60, 4000, j -> Math.pow(1e-11, (j - 1) / 59.0));
        for (Matrix b : List.of(random(FLOAT64, 60, 1), a.times(random(FLOAT64, 4000, 1), arena))) {
            for (LeastSquares settings : LeastSquaresTest.ACCURATE) {
                Matrix x = settings.solve(a, b, arena).x();
                assertAtMost(2e-15 * x.frobeniusNorm(), distance(b, a.times(x, arena)), "the residual");
            }
        }
    }

    @Test
    void threadsChangeNoBitOfTheFusedPass() {
        Matrix a = random(FLOAT64, 30_011, 71);
        Matrix x = random(FLOAT64, 71, 1);
        Matrix b = random(FLOAT64, 30_011, 1);
        Matrix r = b.toDense(arena);
        Blas.gemm(-1, a, x, 1, r);
        for (Layout layout : List.of(Layout.PADDED_COLUMNS, Layout.PADDED_ROWS)) {
            Matrix input = layout.copyOf(a, arena).asReadOnly();
            Matrix gradients = Layout.COLUMNS.garbage(FLOAT64, 71, 2, arena);
            for (int j = 0; j < 2; j++) {
                Threads.set(1 + 2 * j);
                Matrix workspace = b.toDense(arena);
                LeastSquaresGradient.compute(input, x, workspace, gradients.columnBlock(j, 1));
                assertClose(r, workspace, 10);
            }
            assertSameEntries(gradients.columnBlock(0, 1), gradients.columnBlock(1, 1));
            assertClose(a.adjoint().times(r, arena), gradients.columnBlock(0, 1), 20);
        }
    }

    @Test
    void badlyScaledColumnsLoseNoRankAndNoAccuracy() {
        Matrix a = random(FLOAT64, 3000, 13);
        Matrix b = random(FLOAT64, 3000, 1);
        Matrix expected = byGels(a, b);
        double[] scales = SyntheticMatrices.spectrum(13, j -> Math.pow(10, 2 * (j * 5 % 13) - 12));
        Columns.scale(scales, a);
        for (LeastSquares settings : LeastSquaresTest.ACCURATE) {
            LeastSquaresSolution solution = settings.solve(a, b, arena);
            assertEquals(13, solution.rank());
            Dense.scaleRows(scales, solution.x());
            assertClose(expected, solution.x(), 1000);
        }
    }

    /** A copy of a long column beside a short one: the least norm halves its coefficient. */
    @Test
    void badScalingAndDependenceTogetherKeepTheResidual() {
        Matrix a = random(FLOAT64, 3000, 4);
        Columns.scale(new double[] {1e-6, 1, 1e6, 1}, a);
        a.columnBlock(3, 1).copyFrom(a.columnBlock(2, 1));
        Matrix b = random(FLOAT64, 3000, 1);
        Matrix basic = byGels(a.columnBlock(0, 3), b);
        for (LeastSquares settings : LeastSquaresTest.ACCURATE) {
            Matrix x = settings.solve(a, b, arena).x();
            for (int i = 0; i < 4; i++) {
                assertEquals(i < 2 ? 1 : 0.5, x.get(i, 0) / basic.get(Math.min(i, 2), 0), 1e-10);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"illc1850", "well1033"})
    void agreesWithScipy(String name) throws IOException {
        StoredMatrix a = MatrixMarket.read(SharedData.path("lsq/" + name + ".mtx.gz"), arena);
        Matrix b = MatrixMarket.read(SharedData.path("lsq/" + name + "_rhs1.mtx.gz"), arena)
                .toDense(arena);
        double[] expected =
                SharedData.expected("lsq/" + name + ".mtx.gz", "least-squares residual norm, solution norm");
        for (LeastSquares settings : LeastSquaresTest.ACCURATE) {
            LeastSquaresSolution solution = settings.solve(a, b, arena);
            assertEquals(1, solution.residualNorm() / expected[0], 1e-10);
            assertEquals(1, solution.x().frobeniusNorm() / expected[1], 1e-10);
            assertEquals(SharedData.expected("lsq/" + name + ".mtx.gz", "rank")[0], solution.rank());
        }
    }

    @ParameterizedTest
    @CsvSource({"lsq/lp_e226.mtx", "rankdef/GD06_theory.mtx", "rankdef/Ragusa16.mtx"})
    void findsTheRankOfPublicMatrices(String name) throws IOException {
        StoredMatrix a = MatrixMarket.read(SharedData.path(name), arena);
        Matrix b = random(FLOAT64, a.rows(), 1);
        Matrix expected =
                RandomizedUtv.complete().compute(a.toDense(arena), arena).solve(b, arena);
        for (LeastSquares settings : LeastSquaresTest.ACCURATE) {
            LeastSquaresSolution solution = settings.solve(a, b, arena);
            assertEquals(SharedData.expected(name, "rank")[0], solution.rank());
            assertClose(expected, solution.x(), 1e5);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"Longley", "NoInt1", "NoInt2", "Norris", "Wampler1", "Wampler2", "Wampler3", "Wampler4"})
    void reachesTheDigitsOfGelsOnNistRegressions(String name) throws IOException {
        List<String[]> lines = Files.readAllLines(SharedData.path("strd/" + name + ".dat")).stream()
                .map(line -> line.strip().split("\\s+"))
                .toList();
        List<String[]> certified = lines.subList(30, 60).stream()
                .filter(words -> words[0].matches("B\\d+"))
                .toList();
        List<String[]> data = lines.subList(60, lines.size()).stream()
                .filter(words -> words.length > 1)
                .toList();
        int n = certified.size();
        int m = data.size() * Math.ceilDiv(600_000, data.size() * n);
        Matrix a = Matrix.zeros(FLOAT64, m, n, arena);
        Matrix b = Matrix.zeros(FLOAT64, m, 1, arena);
        for (int i = 0; i < m; i++) {
            String[] row = data.get(i % data.size());
            b.set(i, 0, Double.parseDouble(row[0]));
            for (int j = 0; j < n; j++) {
                int term = Integer.parseInt(certified.get(j)[0].substring(1));
                a.set(
                        i,
                        j,
                        term == 0
                                ? 1
                                : row.length > 2
                                        ? Double.parseDouble(row[term])
                                        : Math.pow(Double.parseDouble(row[1]), term));
            }
        }
        double reference = digits(byGels(a, b), certified);
        assertAtMost(
                digits(
                        LeastSquares.defaults()
                                .method(LeastSquares.Method.LAPACK)
                                .solve(a, b, arena)
                                .x(),
                        certified),
                reference - 1,
                "one digit less than gels");
        List<StoredMatrix> inputs = List.of(a, Layout.ROWS.copyOf(a, arena), sparseCopy(a));
        for (int seed = 0; seed < 6; seed++) {
            LeastSquaresSolution solution = LeastSquares.defaults()
                    .seed(seed)
                    .prepare(inputs.get(seed % 3), arena)
                    .solve(b, arena);
            assertEquals(LeastSquares.Method.SKETCH_AND_PRECONDITION, solution.method());
            assertAtMost(digits(solution.x(), certified), reference - 1, "one digit less than gels");
        }
        for (StoredMatrix dense : inputs.subList(0, 2)) {
            Matrix x = LeastSquares.defaults().solve(dense, b, arena).x();
            assertAtMost(digits(x, certified), reference - 1, "one digit less than gels");
        }
    }

    /** NIST's log relative error of the worst coefficient. The certified values have 15 digits. */
    private static double digits(Matrix x, List<String[]> certified) {
        return IntStream.range(0, x.rows())
                .mapToDouble(j -> -Math.log10(Math.max(
                        1e-15,
                        Math.abs(x.get(j, 0) / Double.parseDouble(certified.get(j)[1]) - 1))))
                .min()
                .orElseThrow();
    }
}
