package org.randnla.support.leastsquares;

import java.lang.foreign.Arena;
import java.util.function.ObjIntConsumer;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NumericalException;
import org.randnla.SparseMatrix;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Finite;
import org.randnla.internal.matrix.Selection;
import org.randnla.support.operator.Operators;

/** A large dense matrix of single precision, as an operator of double precision that converts a block at a time. */
public record DoublePrecision(Matrix entries) implements LinearOperator {
    private static final int BLOCK_ENTRIES = 1 << 22;

    /** A cache line of a row-major matrix. */
    private static final int MIN_BLOCK_COLUMNS = 16;

    /** T in double precision. An operator is read into {@code arena}, since its products are rounded. */
    static LinearOperator of(LinearOperator t, Arena arena) {
        if (t instanceof SparseMatrix sparse) {
            return sparse.convert(t.type().toDouble(), arena);
        }
        Matrix entries = Operators.entriesOf(t, arena);
        return entries.storedEntries() <= BLOCK_ENTRIES
                ? entries.convert(t.type().toDouble(), arena)
                : new DoublePrecision(entries);
    }

    /** Visits copies of T's columns in double precision, a block at a time, with the index of the first. */
    static void forEachBlock(LinearOperator t, ObjIntConsumer<Matrix> visitor) {
        LinearOperator source = t instanceof DoublePrecision converted ? converted.entries : t;
        int width = Math.max(MIN_BLOCK_COLUMNS, BLOCK_ENTRIES / Math.max(1, t.rows()));
        for (long first = 0; first < t.columns(); first += width) {
            Checks.notInterrupted();
            int count = (int) Math.min(width, t.columns() - first);
            try (Scratch scratch = Scratch.open()) {
                Matrix block = source instanceof Matrix dense
                        ? dense.columnBlock((int) first, count)
                        : Selection.columns(source, Selection.range((int) first, count), scratch);
                visitor.accept(block.convert(t.type().toDouble(), scratch), (int) first);
            }
        }
    }

    /** A copy of a solution in the type of the data. */
    public static Matrix round(Matrix x, ElementType type, Arena arena) {
        double norm = x.frobeniusNorm();
        double limit = type.isSingle() ? Float.MAX_VALUE : Double.MAX_VALUE;
        if (!(norm <= limit)) {
            throw new NumericalException("the solution is too large for " + type + ": its norm of " + norm
                    + " is above " + limit + "; scale the right-hand side down");
        }
        Matrix rounded = Matrix.zeros(type, x.rows(), x.columns(), arena);
        for (int j = 0; j < x.columns(); j++) {
            for (int i = 0; i < x.rows(); i++) {
                rounded.set(i, j, x.getReal(i, j), x.getImaginary(i, j));
            }
        }
        return rounded;
    }

    /** An operator of double precision, for blocks of the data's type. */
    public static LinearOperator rounding(LinearOperator m, ElementType type) {
        return m.type() == type
                ? m
                : LinearOperator.of(
                        type,
                        m.rows(),
                        m.columns(),
                        (x, y) -> applyAndRound(m, x, y),
                        (x, y) -> applyAndRound(m.adjoint(), x, y));
    }

    private static void applyAndRound(LinearOperator m, Matrix x, Matrix y) {
        try (Scratch scratch = Scratch.open()) {
            Matrix image = m.times(x.convert(m.type(), scratch), scratch);
            Finite.requireFiniteProduct(image);
            y.copyFrom(round(image, y.type(), scratch));
        }
    }

    @Override
    public int rows() {
        return entries.rows();
    }

    @Override
    public int columns() {
        return entries.columns();
    }

    @Override
    public ElementType type() {
        return entries.type().toDouble();
    }

    @Override
    public void apply(Matrix x, Matrix y) {
        y.clear();
        forEachBlock(this, (block, first) -> Blas.gemm(1, block, x.rowBlock(first, block.columns()), 1, y));
    }

    @Override
    public void applyAdjoint(Matrix x, Matrix y) {
        forEachBlock(this, (block, first) -> block.applyAdjoint(x, y.rowBlock(first, block.columns())));
    }
}
