package org.randnla;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.function.BiConsumer;
import org.randnla.testing.OperatorContract;

class CallbackOperatorTest extends OperatorContract {
    @Override
    protected Subject create(ElementType type, int rows, int columns) {
        Matrix a = random(type, rows, columns);
        return new Subject(
                LinearOperator.of(type, rows, columns, expectingTheEasyCase(a), expectingTheEasyCase(a.adjoint())), a);
    }

    private static BiConsumer<Matrix, Matrix> expectingTheEasyCase(Matrix a) {
        return (x, y) -> {
            assertEquals(Order.COLUMN_MAJOR, x.order());
            assertEquals(Order.COLUMN_MAJOR, y.order());
            assertFalse(x.isConjugated() || y.isConjugated());
            assertTrue(x.isReadOnly());
            Blas.gemm(1, a, x, 1, y);
        };
    }
}
