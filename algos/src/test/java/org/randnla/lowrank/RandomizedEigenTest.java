package org.randnla.lowrank;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.randnla.ElementType.COMPLEX64;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.assertOrthonormal;
import static org.randnla.testing.Expect.assertRefused;
import static org.randnla.testing.Expect.distance;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.random.SyntheticMatrices;
import org.randnla.support.operator.Operators;
import org.randnla.testing.Fixture;

class RandomizedEigenTest extends Fixture {
    private Matrix hermitian(ElementType type, int n, IntToDoubleFunction lambda) {
        Matrix q = withSpectrum(type, n, n, _ -> 1);
        Matrix scaled = q.toDense(arena);
        Columns.scale(SyntheticMatrices.spectrum(n, lambda), scaled);
        return scaled.times(q.adjoint(), arena);
    }

    /** Each magnitude comes with both signs, and the rank cuts such a pair. */
    @ParameterizedTest
    @EnumSource
    void findsValuesOfBothSigns(ElementType type) {
        for (int n : new int[] {9, 300}) {
            Matrix a = hermitian(type, n, j -> (j % 2 == 0 ? 1 : -1) * Math.pow(0.6, Math.floor((j - 1) / 2.0)));
            LinearOperator productsOnly = LinearOperator.of(type, n, n, a::apply, (_, _) -> {
                throw new UnsupportedOperationException();
            });
            for (LinearOperator input : List.of(a, sparseCopy(a), productsOnly)) {
                Eigendecomposition eig = RandomizedEigen.rank(5).compute(input, arena);
                double[] values = eig.eigenvalues();
                assertArrayEquals(
                        new double[] {1, 1, 0.6, 0.6, 0.36},
                        Arrays.stream(values).map(Math::abs).toArray(),
                        1e-4);
                assertEquals(0, values[0] + values[1], 1e-4);
                assertOrthonormal(eig.u());
                Matrix scaled = eig.u().toDense(arena);
                Columns.scale(values, scaled);
                assertAtMost(5e-3, distance(scaled, a.times(eig.u(), arena)), "the residual");
                assertEquals(1, eig.relativeError() * a.frobeniusNorm() / distance(a, entriesOf(eig)), 0.25);
            }
        }
    }

    @Test
    void aFailureOfTheCallersOperatorOrListenerPassesThrough() {
        Matrix a = hermitian(FLOAT64, 300, j -> 1.0 / j);
        NotConvergedException inner = new NotConvergedException("an inner solve", "its result");
        int[] calls = {0};
        LinearOperator failing = Operators.hermitian(FLOAT64, 300, (x, y) -> {
            if (++calls[0] == 3) {
                throw inner;
            }
            a.apply(x, y);
        });
        RandomizedEigen settings = RandomizedEigen.rank(3);
        assertSame(inner, assertThrows(NotConvergedException.class, () -> settings.compute(failing, arena)));
        RandomizedEigen listening = settings.progress(_ -> {
            throw inner;
        });
        assertSame(inner, assertThrows(NotConvergedException.class, () -> listening.compute(a, arena)));
    }

    @Test
    void takesDegenerateMatricesAndRefusesOthers() {
        assertArrayEquals(
                new double[2],
                RandomizedEigen.rank(2)
                        .compute(Matrix.zeros(FLOAT64, 200, 200, arena), arena)
                        .eigenvalues());
        assertEquals(
                -3,
                RandomizedEigen.rank(1)
                        .compute(Matrix.copyOf(new double[][] {{-3}}, arena), arena)
                        .eigenvalues()[0]);
        assertRefused(() -> RandomizedEigen.rank(2).compute(random(COMPLEX64, 30, 30), arena), "not Hermitian");
        Matrix flat = hermitian(FLOAT64, 400, j -> 1 - j / 500.0);
        assertEquals(
                5,
                assertThrows(
                                NotConvergedException.class,
                                () -> RandomizedEigen.rank(5).maxPasses(3).compute(flat, arena))
                        .reached(Eigendecomposition.class)
                        .rank());
    }
}
