package org.randnla.kernel;

import static org.randnla.ElementType.FLOAT64;

import java.lang.foreign.Arena;
import java.util.Locale;
import java.util.stream.IntStream;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.Order;
import org.randnla.internal.matrix.Finite;

/** Points for a caller's formula, as the rows of a row-major matrix. */
record CallbackPoints(Kernel.Formula formula, Matrix x) implements Points {
    static CallbackPoints of(Kernel.Formula formula, Matrix points, Arena arena) {
        return new CallbackPoints(formula, Points.copyOf(points, points.type(), arena));
    }

    @Override
    public int size() {
        return x.rows();
    }

    @Override
    public ElementType type() {
        return x.type();
    }

    private double at(double[] left, double[] right) {
        double value = formula.at(left, right);
        if (!(Math.abs(value) < Finite.maxSafeNorm(type()))) {
            throw new IllegalArgumentException(String.format(
                    Locale.ROOT,
                    "the kernel's formula returned %s, but in %s it must stay below %.1e; scale it down",
                    value,
                    type(),
                    Finite.maxSafeNorm(type())));
        }
        return value;
    }

    @Override
    public double[] diagonal() {
        return IntStream.range(0, size())
                .mapToObj(i -> x.rowBlock(i, 1).toArray(Order.ROW_MAJOR))
                .mapToDouble(point -> at(point, point))
                .toArray();
    }

    @Override
    public void evaluate(Points others, Matrix tile) {
        double[][] rows = x.toArray();
        double[][] columns = ((CallbackPoints) others).x.toArray();
        for (int j = 0; j < columns.length; j++) {
            for (int i = 0; i < rows.length; i++) {
                tile.set(i, j, at(rows[i], columns[j]));
            }
        }
    }

    @Override
    public Points range(int first, int count) {
        return new CallbackPoints(formula, x.rowBlock(first, count));
    }

    @Override
    public Points select(int[] indices, Arena arena) {
        return new CallbackPoints(formula, Points.rowsOf(x, indices, arena));
    }

    @Override
    public Points inDouble(Arena arena) {
        return new CallbackPoints(formula, Points.copyOf(x, FLOAT64, arena));
    }

    @Override
    public int inputs() {
        return x.columns();
    }

    @Override
    public Points prepareNew(Matrix points, Arena arena) {
        return new CallbackPoints(formula, Points.copyOf(points, type(), arena));
    }
}
