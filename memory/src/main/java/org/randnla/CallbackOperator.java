package org.randnla;

import java.util.Objects;
import java.util.function.BiConsumer;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;

/** The operator of {@link LinearOperator#of}. */
record CallbackOperator(
        ElementType type,
        int rows,
        int columns,
        BiConsumer<Matrix, Matrix> forward,
        BiConsumer<Matrix, Matrix> backward)
        implements LinearOperator {

    CallbackOperator {
        Objects.requireNonNull(type, "type");
        Checks.atLeast("rows", rows, 0);
        Checks.atLeast("columns", columns, 0);
        Objects.requireNonNull(forward, "apply");
        Objects.requireNonNull(backward, "applyAdjoint");
    }

    @Override
    public void apply(Matrix x, Matrix y) {
        OperandChecks.checkProduct(this, x, y);
        try (Scratch scratch = Scratch.open()) {
            Matrix in = isPlainColumnMajor(x) ? x : x.toDense(scratch);
            if (isPlainColumnMajor(y)) {
                y.clear();
                forward.accept(in.asReadOnly(), y);
            } else {
                Matrix out = Matrix.zeros(type, rows, y.columns(), scratch);
                forward.accept(in.asReadOnly(), out);
                y.copyFrom(out);
            }
        }
    }

    @Override
    public void applyAdjoint(Matrix x, Matrix y) {
        adjoint().apply(x, y);
    }

    @Override
    public LinearOperator adjoint() {
        return new CallbackOperator(type, /* rows= */ columns, /* columns= */ rows, backward, forward);
    }

    private static boolean isPlainColumnMajor(Matrix block) {
        return block.order() == Order.COLUMN_MAJOR && !block.isConjugated();
    }

    @Override
    public String toString() {
        return OperandChecks.shape(this) + " " + type + " operator";
    }
}
