package org.randnla.estimate;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.randnla.ElementType.COMPLEX128;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.assertRefused;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.Matrix;

class DiagonalTest extends EstimateFixture {
    private static double error(Matrix a, DiagonalEstimate estimate, int i) {
        Complex difference = Complex.at(a, i, i).minus(Complex.at(estimate.values(), i, 0));
        return Math.hypot(difference.real(), difference.imaginary());
    }

    @ParameterizedTest
    @EnumSource
    void intervalsAndTheErrorAreHonest(ElementType type) {
        int n = 400;
        Matrix decaying = hermitian(type, Spectrum.DECAYING.values(n));
        Blas.scale(type.isSingle() ? 1e25 : 1e200, decaying);
        for (Matrix a : List.of(random(type, n, n), decaying)) {
            DiagonalEstimate estimate = Diagonal.products(120).compute(a, arena);
            long covered = IntStream.range(0, n)
                    .filter(i -> error(a, estimate, i) <= estimate.radii().get(i, 0))
                    .count();
            assertAtMost(0.1 * n, (double) (n - covered), "the misses");
            double error = IntStream.range(0, n)
                    .mapToDouble(i -> error(a, estimate, i))
                    .reduce(0, Math::hypot);
            assertEquals(1, error / estimate.values().frobeniusNorm() / estimate.relativeError(), 0.2);
        }
        assertAtMost(
                0.01, Diagonal.products(120).compute(decaying, arena).relativeError(), "the error after deflation");
    }

    @Test
    void smallAndDiagonalMatricesAreExact() {
        for (Matrix a : List.of(
                random(COMPLEX128, 70, 70),
                Matrix.zeros(FLOAT64, 200, 200, arena),
                entriesOf(diagonal(Spectrum.DECAYING.values(200))))) {
            DiagonalEstimate estimate = Diagonal.products(70).compute(a, arena);
            assertEquals(
                    0,
                    IntStream.range(0, a.rows())
                            .mapToDouble(i -> error(a, estimate, i))
                            .sum());
            assertEquals(0, estimate.relativeError());
        }
    }

    @Test
    void badInputIsNamed() {
        Matrix a = random(FLOAT64, 50, 50);
        assertReportsAndStops(
                listener -> Diagonal.products(20).progress(listener).compute(a, arena));
        assertRefused(() -> Diagonal.products(20).compute(a.rowBlock(0, 7), arena), "square");
        a.set(5, 2, Double.NaN);
        assertRefused(() -> Diagonal.products(20).compute(a, arena), "row 5, column 2");
    }
}
