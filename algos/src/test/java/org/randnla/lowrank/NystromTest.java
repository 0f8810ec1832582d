package org.randnla.lowrank;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.assertClose;
import static org.randnla.testing.Expect.assertFails;
import static org.randnla.testing.Expect.assertOrthonormal;
import static org.randnla.testing.Expect.assertRefused;

import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NotPositiveDefiniteException;
import org.randnla.internal.lapack.DenseSvd;
import org.randnla.testing.Fixture;
import org.randnla.testing.Layout;

class NystromTest extends Fixture {
    private Matrix positive(ElementType type, int n, IntToDoubleFunction lambda) {
        Matrix root = withSpectrum(type, n, n, j -> Math.sqrt(lambda.applyAsDouble(j)));
        return root.adjoint().times(root, arena);
    }

    @ParameterizedTest
    @EnumSource
    void reproducesALowRankMatrixAtAnyScaleAndPastItsRank(ElementType type) {
        for (int rank : new int[] {0, 1, 7}) {
            for (double scale : type.isSingle() ? new double[] {1, 1e30, 1e-30} : new double[] {1, 1e150, 1e-150}) {
                Matrix a = positive(type, 80, j -> j <= rank ? 1.0 / j : 0);
                Blas.scale(scale, a);
                for (LinearOperator input :
                        List.of(Layout.CONJUGATED_ROWS.copyOf(a, arena), sparseCopy(a), opaque(a))) {
                    for (Nystrom settings :
                            List.of(Nystrom.rank(9), Nystrom.rank(9).powerSteps(0), Nystrom.rank(80))) {
                        Eigendecomposition eig = settings.compute(input, arena);
                        assertOrthonormal(eig.u());
                        assertClose(a, entriesOf(eig), 2000);
                        assertAtMost(2000 * type.epsilon(), eig.relativeError(), "the reported error");
                    }
                }
            }
        }
    }

    /** Theorem 14.1 bounds the mean spectral error. */
    @Test
    void meetsItsBoundAndPoweringHelps() {
        Matrix a = positive(FLOAT64, 200, j -> 1.0 / (j * j));
        double tail =
                IntStream.rangeClosed(11, 200).mapToDouble(j -> 1.0 / (j * j)).sum();
        double before = 1.0 / 121 + 10.0 / 9 * tail;
        for (int steps = 0; steps < 3; steps++) {
            Eigendecomposition eig = Nystrom.rank(10).powerSteps(steps).compute(opaque(a), arena);
            Matrix error = entriesOf(eig);
            Blas.add(1, a, -1, error);
            assertAtMost(before, DenseSvd.valuesOf(error)[0], "the spectral error");
            before = DenseSvd.valuesOf(error)[0];
            assertEquals(1, eig.relativeError() * a.frobeniusNorm() / error.frobeniusNorm(), 0.25);
            IntStream.range(0, 10)
                    .forEach(j -> assertAtMost(1e-14 + Math.pow(j + 1, -2), eig.eigenvalues()[j], "an eigenvalue"));
        }
    }

    @Test
    void refusesIndefiniteMatricesButNotRounding() {
        assertFails(
                NotPositiveDefiniteException.class,
                () -> Nystrom.rank(1).compute(Matrix.copyOf(new double[][] {{0, 1}, {1, 0}}, arena), arena),
                "-1.0");
        assertArrayEquals(
                new double[] {1, 0},
                Nystrom.rank(2)
                        .compute(Matrix.copyOf(new double[][] {{1, 0}, {0, -1e-17}}, arena), arena)
                        .eigenvalues(),
                1e-15);
        assertRefused(() -> Nystrom.rank(2).compute(random(FLOAT64, 30, 30), arena), "not symmetric");
        assertRefused(() -> Nystrom.rank(2).compute(random(FLOAT64, 7, 3), arena), "square");
        assertRefused(() -> Nystrom.rank(4).compute(random(FLOAT64, 3, 3), arena), "at most 3");
        assertRefused(() -> Nystrom.rank(0), "rank");
    }
}
