package org.randnla.lowrank;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.randnla.ElementType.FLOAT32;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertClose;

import java.util.Arrays;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.Selection;
import org.randnla.reference.PreciseSvd;
import org.randnla.testing.Fixture;
import org.randnla.testing.Transformations;

/** PCA under changes of units and origin, against centring and an SVD in double-double arithmetic. */
class PcaScalingTest extends Fixture {
    private List<LinearOperator> everyForm(Matrix a) {
        return List.of(a, sparseCopy(a), opaque(a));
    }

    private static void assertValues(double[] expected, Pca pca, double tolerance) {
        assertArrayEquals(Arrays.copyOf(expected, pca.rank()), pca.svd().singularValues(), tolerance * expected[0]);
    }

    /** With 3 columns LAPACK decomposes the data, and with 130 Lanczos does. */
    @ParameterizedTest
    @CsvSource({
        "FLOAT64, 3, 0.3",
        "FLOAT64, 130, -3e40",
        "FLOAT32, 3, 3e-12",
        "FLOAT32, 130, 3e12",
        "COMPLEX128, 3, 3e20"
    })
    void aColumnThatVariesByRoundingIsConstant(ElementType type, int n, double value) {
        Matrix a = withSpectrum(type, 200, n, j -> Math.pow(0.6, j));
        a.columnBlock(1, 1).clear();
        RandomizedPca settings = RandomizedPca.rank(3).scaled();
        double[] expected = settings.compute(a, arena).svd().singularValues();
        for (int roundings : new int[] {0, 1, 3}) {
            for (int i = 0; i < a.rows(); i++) {
                a.set(i, 1, value * (1 + random.nextInt(roundings + 1) * type.epsilon()));
            }
            for (LinearOperator input : everyForm(a)) {
                Pca pca = settings.compute(input, arena);
                assertValues(expected, pca, 1e-8 + 100 * type.epsilon());
                assertEquals(1, pca.scales()[1]);
                assertEquals(1, pca.mean().getReal(0, 1) / value, 4 * type.epsilon());
                assertClose(pca.scores(arena), pca.transform(a, arena), 200);
            }
        }
    }

    @Test
    void smallOrRareDeviationsAreSignal() {
        Matrix a = random(FLOAT64, 4000, 3);
        for (int i = 0; i < a.rows(); i++) {
            a.set(i, 0, 1e5 + 1e-5 * a.get(i, 0));
            a.set(i, 1, i == 7 ? 1 + 100 * FLOAT64.epsilon() : 1);
        }
        double[] expected = PreciseSvd.ofCentred(a, true).values();
        for (LinearOperator input : List.of(a, sparseCopy(a))) {
            assertValues(expected, RandomizedPca.rank(3).scaled().compute(input, arena), 1e-13);
        }
        assertEquals(
                1e-5, RandomizedPca.rank(3).scaled().compute(opaque(a), arena).scales()[0], 1e-6);
    }

    /** The means reach 10⁻³ε⁻¹ standard deviations, of which an operator's products keep three digits. */
    @Property(tries = 25, seed = "19")
    void unitsOriginsOrderAndRepeatsDoNotMatter(
            @ForAll boolean single, @ForAll @IntRange(min = 1, max = 9) int repeats, @ForAll long seed) {
        ElementType type = single ? FLOAT32 : FLOAT64;
        Matrix data = random(FLOAT64, 30, 8);
        for (int j = 0; j < 8; j++) {
            double mean = Math.pow(1e-3 / type.epsilon(), random.nextDouble());
            Blas.add(mean, Dense.ones(FLOAT64, 30, arena), 1, data.columnBlock(j, 1));
        }
        Matrix once = Transformations.scaleColumns(data, Transformations.scales(8, 24, seed), arena)
                .convert(type, arena);
        Matrix a = Selection.rows(
                Transformations.repeatRows(once, repeats, arena),
                Transformations.permutation(30 * repeats, seed),
                arena);
        for (boolean scaled : List.of(false, true)) {
            double[] expected = PreciseSvd.ofCentred(a, scaled).values();
            RandomizedPca settings = scaled ? RandomizedPca.rank(8).scaled() : RandomizedPca.rank(8);
            assertValues(expected, settings.compute(a, arena), 100 * type.epsilon());
            assertValues(expected, settings.compute(sparseCopy(a), arena), 100 * type.epsilon());
            assertValues(expected, settings.compute(opaque(a), arena), 2e-3);
        }
    }

    @Test
    void theErrorOfAnOperatorsMeansIsNoComponent() {
        Matrix a = random(FLOAT32, 60_000, 4);
        Blas.gemm(
                1000,
                Dense.ones(FLOAT32, a.rows(), arena),
                Dense.ones(FLOAT32, 4, arena).transpose(),
                1,
                a);
        LinearOperator bySimpleSums = LinearOperator.of(FLOAT32, a.rows(), 4, a::apply, (x, y) -> {
            for (int c = 0; c < x.columns(); c++) {
                for (int j = 0; j < 4; j++) {
                    float sum = 0;
                    for (int i = 0; i < a.rows(); i++) {
                        sum += (float) (a.get(i, j) * x.get(i, c));
                    }
                    y.set(j, c, sum);
                }
            }
        });
        assertValues(
                PreciseSvd.ofCentred(a, false).values(), RandomizedPca.rank(4).compute(bySimpleSums, arena), 1e-4);
    }
}
