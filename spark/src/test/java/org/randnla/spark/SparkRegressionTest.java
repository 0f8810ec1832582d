package org.randnla.spark;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.assertClose;

import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.randnla.Blas;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Dense;
import org.randnla.reference.BackwardError;
import org.randnla.solve.LeastSquares;
import org.randnla.solve.LeastSquaresSolution;

class SparkRegressionTest extends SparkFixture {
    private static final LeastSquares LAPACK = LeastSquares.defaults().method(LeastSquares.Method.LAPACK);

    private SparkRegressionModel fit(SparkRegression settings, Matrix a, Matrix b, int partitions) {
        return settings.fit(matrix(Dense.concatenateColumns(a, b, arena), partitions));
    }

    private Matrix x(SparkRegressionModel model) {
        return column(model.coefficients().toArray());
    }

    private static SparkRegression plain() {
        return new SparkRegression().setFitIntercept(false);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 7, 64})
    void agreesWithOneMachine(int partitions) {
        Matrix a = random(FLOAT64, 900, 8);
        Matrix b = random(FLOAT64, 900, 1);
        LeastSquaresSolution expected =
                LAPACK.solve(Dense.concatenateColumns(a, Dense.ones(FLOAT64, 900, arena), arena), b, arena);
        SparkRegressionModel model = fit(new SparkRegression(), a, b, partitions);
        assertClose(expected.x().rowBlock(0, 8), x(model), 1000);
        assertEquals(expected.x().get(8, 0), model.intercept(), 1e-14);
        assertEquals(expected.residualNorm(), model.residualNorm(), 1e-12);
    }

    /** Normal equations would lose every digit.  */
    @ParameterizedTest
    @ValueSource(doubles = {0, 1e-9, 1e-3})
    void isBackwardStableAtConditionTenToTheTen(double noise) {
        Matrix a = withSpectrum(FLOAT64, 2000, 21, j -> Math.pow(10, -(j - 1) / 2.0));
        Matrix b = a.times(random(FLOAT64, 21, 1), arena);
        Blas.add(noise, random(FLOAT64, 2000, 1), 1, b);
        SparkRegressionModel model = fit(plain().setSketchRows(200), a, b, 2);
        BackwardError error = new BackwardError(a, a, b, arena);
        assertAtMost(
                10
                        * Math.max(
                                FLOAT64.epsilon(),
                                error.of(LAPACK.solve(a, b, arena).x())),
                error.of(x(model)),
                "the backward error");
        assertAtMost(1e-15, model.backwardError(), "the reported error");
        assertAtMost(70, model.iterations(), "the number of iterations");
    }

    @ParameterizedTest
    @CsvSource({"60, 9, 4, 0", "60, 9, 0, 0", "3, 7, 3, 0", "1, 5, 1, 0", "7, 1, 1, 0", "60, 9, 4, 0.3", "3, 7, 3, 2"})
    void leastNormAndRidge(int rows, int columns, int rank, double ridge) {
        Matrix a = withSpectrum(FLOAT64, rows, columns, j -> j <= rank ? 1.0 / j : 0);
        Matrix b = random(FLOAT64, rows, 1);
        assertClose(LAPACK.ridge(ridge).solve(a, b, arena).x(), x(fit(plain().setRidge(ridge), a, b, 3)), 1e4);
    }

    @ParameterizedTest
    @CsvSource({"sketch, 1e150, 1", "sketch, 1e-150, 1e-150", "diagonal, 1e150, 1e150", "diagonal, 1e-150, 1"})
    void scalesOfTheWholeAndOfColumns(String preconditioner, double ofA, double ofB) {
        Matrix a = random(FLOAT64, 80, 3);
        Matrix b = random(FLOAT64, 80, 1);
        Matrix expected = LAPACK.solve(a, b, arena).x();
        double[] scales = {1e6 * ofA, ofA, 1e-6 * ofA};
        Columns.scale(scales, a);
        Blas.scale(ofB, b);
        Matrix x = x(fit(plain().setPreconditioner(preconditioner), a, b, 2));
        Dense.scaleRows(scales, x);
        Blas.scale(1 / ofB, x);
        assertClose(expected, x, 1e4);
    }

    @ParameterizedTest
    @ValueSource(strings = {"sketch", "diagonal"})
    void constantLabelsAndAConstantColumn(String preconditioner) {
        Matrix a = random(FLOAT64, 50, 3);
        Matrix b = Dense.ones(FLOAT64, 50, arena);
        Blas.scale(0.1, b);
        a.columnBlock(1, 1).copyFrom(b);
        SparkRegressionModel model = fit(new SparkRegression().setPreconditioner(preconditioner), a, b, 3);
        assertArrayEquals(new double[3], model.coefficients().toArray(), 1e-300);
        assertEquals(0.1, model.intercept());
    }

    @Test
    void aMeanFarAboveTheStandardDeviation() {
        Matrix a = random(FLOAT64, 100, 2);
        Matrix b = a.toDense(arena).columnBlock(0, 1);
        for (int i = 0; i < 100; i++) {
            a.set(i, 0, 1e5 + 1e-5 * a.get(i, 0));
            b.set(i, 0, 1e5 * (a.get(i, 0) - 1e5) + a.get(i, 1) + 3);
        }
        SparkRegressionModel model = fit(new SparkRegression(), a, b, 3);
        assertValues(new double[] {1e5, 1}, model.coefficients().toArray(), 1e-13, 0);
        assertEquals(b.get(9, 0), model.predict(vectorsOf(a).get(9)), 1e-13);
    }

    @Test
    void coherentSparseRows() {
        Matrix a = Matrix.identity(FLOAT64, 500, 30, arena);
        a.set(3, 3, 1e8);
        Matrix b = random(FLOAT64, 500, 1);
        assertClose(LAPACK.solve(a, b, arena).x(), x(fit(plain(), a, b, 3)), 100);
    }

    @ParameterizedTest
    @ValueSource(strings = {"sketch", "diagonal"})
    void aLimitCannotBeMissed(String preconditioner) {
        Matrix a = withSpectrum(FLOAT64, 300, 12, j -> 1.0 / j / j);
        Matrix b = random(FLOAT64, 300, 1);
        SparkRegression settings = plain().setPreconditioner(preconditioner).setMaxIterations(2);
        SparkRegressionModel reached = assertThrows(NotConvergedException.class, () -> fit(settings, a, b, 2))
                .reached(SparkRegressionModel.class);
        assertEquals(2, reached.iterations());
        assertTrue(reached.backwardError() > 1e-10);
    }

    /** Each row has a column of its own, with the entry s, so its coefficient is sb/(s² + λ). */
    @Test
    void aHundredThousandSparseColumns() {
        List<Vector> rows = IntStream.range(0, 5000)
                .mapToObj(i -> Vectors.sparse(100_000, new int[] {20 * i}, new double[] {1 + i % 7}))
                .toList();
        SparkRegressionModel model = plain().setRidge(2).fit(dataset(rows, Collections.nCopies(5000, 3.0), 3));
        double[] expected = new double[100_000];
        IntStream.range(0, 5000).forEach(i -> expected[20 * i] = 3.0 * (1 + i % 7) / (Math.pow(1 + i % 7, 2) + 2));
        assertArrayEquals(expected, model.coefficients().toArray(), 1e-12);
    }
}
