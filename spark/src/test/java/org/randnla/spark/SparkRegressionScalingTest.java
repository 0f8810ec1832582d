package org.randnla.spark;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertClose;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.randnla.Blas;
import org.randnla.Matrix;
import org.randnla.internal.matrix.Dense;
import org.randnla.reference.PreciseSvd;
import org.randnla.testing.Transformations;

class SparkRegressionScalingTest extends SparkFixture {
    @ParameterizedTest
    @CsvSource({
        "sketch, false, 5, 1e12, 0",
        "sketch, false, 1, 1e12, 0.3",
        "sketch, true, 2, 1e15, 0",
        "diagonal, false, 5, 1e8, 0"
    })
    void aRepeatedPenaltyRowCostsNoAccuracy(
            String preconditioner, boolean intercept, int nonzeros, double weight, double ridge) {
        Matrix both = random(FLOAT64, 60, 6);
        both.block(17, nonzeros, 1, 5 - nonzeros).clear();
        Blas.scale(weight, both.rowBlock(17, 1));
        Matrix a = both.columnBlock(0, 5);
        Matrix design = intercept ? Dense.concatenateColumns(a, Dense.ones(FLOAT64, 60, arena), arena) : a;
        Matrix expected = PreciseSvd.of(design).solve(both.columnBlock(5, 1), design.columns(), ridge, arena);
        SparkRegressionModel model = new SparkRegression()
                .setPreconditioner(preconditioner)
                .setFitIntercept(intercept)
                .setRidge(3 * ridge)
                .fit(matrix(Transformations.repeatRows(both, 3, arena), 4));
        assertClose(expected.rowBlock(0, 5), column(model.coefficients().toArray()), 1000);
        assertEquals(intercept ? expected.get(5, 0) : 0, model.intercept(), 1e-13);
    }

    @Test
    void noiseLeftByCentringIsNotRank() {
        Matrix both = random(FLOAT64, 200, 21);
        for (int i = 0; i < 200; i++) {
            double sum = 0;
            for (int j = 0; j < 20; j++) {
                both.set(i, j, 50 + both.get(i, j));
                sum += both.get(i, j);
            }
            for (int j = 0; j < 20; j++) {
                both.set(i, j, both.get(i, j) - sum / 20);
            }
        }
        Matrix expected = PreciseSvd.of(both.columnBlock(0, 20)).solve(both.columnBlock(20, 1), 19, 0, arena);
        SparkRegressionModel model =
                new SparkRegression().setFitIntercept(false).fit(matrix(both, 3));
        assertClose(expected, column(model.coefficients().toArray()), 10_000);
    }
}
