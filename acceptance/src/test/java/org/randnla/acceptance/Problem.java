package org.randnla.acceptance;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.randnla.ElementType.FLOAT64;

import java.lang.foreign.Arena;
import java.util.function.BiConsumer;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.ProgressListener;

/**
 * One matrix that every family can work on: a path's Laplacian plus a diagonal whose first two entries are large, times a
 * scale. Its column {@link #UNKNOWN} is a right-hand side with a known solution.
 *
 * @param hook runs in every callback: the products of {@link #operator}, and the listener
 */
record Problem(Matrix a, double scale, Runnable hook) {
    static final int UNKNOWN = 7;

    /** The largest eigenvalue, to eight digits. */
    static final double LARGEST = 100_001;

    static Problem of(int order, double scale, Arena arena) {
        Matrix a = Matrix.zeros(FLOAT64, order, order, arena);
        for (int i = 0; i < order; i++) {
            a.set(i, i, scale * ((i < 2 ? 1e5 / (i + 1) : 1) + (i == 0 || i == order - 1 ? 1 : 2)));
            if (i > 0) {
                a.set(i, i - 1, -scale);
                a.set(i - 1, i, -scale);
            }
        }
        return new Problem(a, scale, () -> {});
    }

    Problem on(Matrix same) {
        return new Problem(same, scale, hook);
    }

    Problem hooked(Runnable action) {
        return new Problem(a, scale, action);
    }

    int order() {
        return a.rows();
    }

    Matrix b() {
        return a.columnBlock(UNKNOWN, 1);
    }

    LinearOperator operator() {
        BiConsumer<Matrix, Matrix> product = (x, y) -> {
            hook.run();
            a.apply(x, y);
        };
        return LinearOperator.of(FLOAT64, order(), order(), product, product);
    }

    ProgressListener listener() {
        return _ -> hook.run();
    }

    void assertSolves(Matrix x) {
        assertEquals(1, x.get(UNKNOWN, 0), 1e-5);
        assertEquals(1, x.frobeniusNorm(), 1e-5);
    }

    void assertIsLargest(double value, double tolerance) {
        assertEquals(1, value / scale / LARGEST, tolerance);
    }

    /** An approximation of rank 2 or more has the first column. */
    void assertApproximates(LinearOperator approximation) {
        try (Arena arena = Arena.ofConfined()) {
            assertIsLargest(
                    approximation
                            .times(Matrix.identity(FLOAT64, order(), 1, arena), arena)
                            .get(0, 0),
                    1e-2);
        }
    }
}
