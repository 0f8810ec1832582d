package org.randnla.kernel;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.randnla.ElementType.COMPLEX128;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.assertClose;
import static org.randnla.testing.Expect.assertRefused;
import static org.randnla.testing.Expect.distance;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.Order;
import org.randnla.Threads;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.Selection;
import org.randnla.testing.Layout;

class KernelMatrixTest extends KernelFixture {
    @ParameterizedTest
    @EnumSource(names = {"FLOAT64", "FLOAT32"})
    void everyKernelIsItsDefinition(ElementType type) {
        for (int dimension : new int[] {3, 130}) {
            Matrix points = points(type, dimension == 3 ? 301 : 40, dimension);
            for (Known known : kernels()) {
                Matrix table = table(known.formula(), points, points);
                for (KernelMatrix k : List.of(
                        known.kernel().matrix(points, arena),
                        Kernel.of(known.formula()).matrix(points, arena),
                        KernelMatrix.precomputed(table.convert(type, arena)))) {
                    assertClose(table, entriesOf(k), 200);
                    assertClose(
                            Selection.columns(table, new int[] {7, 0, 7}, arena),
                            k.columns(new int[] {7, 0, 7}, arena),
                            200);
                    assertEquals(1, k.diagonal()[11] / table.get(11, 11), 20 * type.epsilon());
                    Matrix block = Matrix.zeros(type, 2, 3, Order.ROW_MAJOR, arena);
                    k.read(new int[] {4, 5}, new int[] {5, 6, 7}, block);
                    assertEquals(table.get(5, 7), block.get(1, 2), 200 * type.epsilon() * table.get(5, 5));
                }
            }
        }
    }

    @Test
    void layoutsAndThreadsChangeNothing() {
        Matrix points = points(FLOAT64, 700, 5);
        Matrix x = random(FLOAT64, 700, 19);
        Threads.set(1);
        Matrix expected = Kernel.laplace(1).matrix(points, arena).times(x, arena);
        Threads.set(3);
        for (Layout layout : Layout.values()) {
            Matrix y = layout.copyOf(random(FLOAT64, 700, 19), arena);
            Kernel.laplace(1)
                    .matrix(layout.copyOf(points, arena).asReadOnly(), arena)
                    .apply(layout.copyOf(x, arena).asReadOnly(), y);
            assertClose(expected, y, 20);
        }
    }

    @Test
    void distantPointsLoseNothing() {
        Matrix points = points(FLOAT64, 200, 3);
        Matrix twoClouds = points.toDense(arena);
        twoClouds.rowBlock(0, 100).copyFrom(shifted(points.rowBlock(0, 100), 1e6));
        for (Known known : kernels().subList(0, 4)) {
            for (Matrix moved : List.of(shifted(points, 1e6), twoClouds)) {
                assertAtMost(
                        1e-8,
                        distance(
                                table(known.formula(), moved, moved),
                                entriesOf(known.kernel().matrix(moved, arena))),
                        "the error");
            }
        }
        for (double scale : new double[] {1e150, 1e-150}) {
            Matrix scaled = points.toDense(arena);
            Blas.scale(scale, scaled);
            assertClose(
                    entriesOf(Kernel.gaussian(1).matrix(points, arena)),
                    entriesOf(Kernel.gaussian(scale).matrix(scaled, arena)),
                    100);
        }
    }

    @Test
    void aFormulaRunsOnTheCallingThread() {
        Thread caller = Thread.currentThread();
        KernelMatrix k = Kernel.of((_, _) -> Thread.currentThread().equals(caller) ? 1 : 0)
                .matrix(random(FLOAT64, 1000, 1), arena);
        assertEquals(
                1000 * Math.sqrt(1000),
                k.times(Dense.ones(FLOAT64, 1000, arena), arena).frobeniusNorm(),
                1e-9);
    }

    @Test
    void badInputIsNamed() {
        Matrix points = random(FLOAT64, 7, 3);
        for (double bad : new double[] {0, -1, Double.NaN, Double.POSITIVE_INFINITY}) {
            assertRefused(() -> Kernel.gaussian(bad), "bandwidth");
            assertRefused(() -> KernelRidge.ridge(bad), "ridge");
        }
        assertRefused(() -> Kernel.matern(1, 1), "smoothness");
        assertRefused(() -> Kernel.polynomial(0), "degree");
        assertRefused(() -> Kernel.gaussian(1e-300).matrix(points, arena), "overflow", "bandwidth");
        assertRefused(() -> Kernel.polynomial(64, 1e9, 1).matrix(points, arena), "overflow");
        assertRefused(() -> Kernel.linear().matrix(random(COMPLEX128, 7, 3), arena), "real");
        assertRefused(() -> Kernel.angular().matrix(Matrix.zeros(FLOAT64, 2, 2, arena), arena), "zero");
        assertRefused(
                () -> Kernel.of((_, _) -> Double.NaN).matrix(points, arena).diagonal(), "NaN");
        assertRefused(() -> Kernel.linear().matrix(points, arena).columns(new int[] {7}, arena), "column");
        assertRefused(() -> KernelMatrix.precomputed(points), "square");
        assertRefused(() -> KernelMatrix.precomputed(random(FLOAT64, 7, 7)), "not symmetric");
        points.set(5, 2, Double.NaN);
        assertRefused(() -> Kernel.linear().matrix(points, arena), "points has NaN at row 5, column 2");
    }
}
