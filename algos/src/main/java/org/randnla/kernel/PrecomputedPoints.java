package org.randnla.kernel;

import static org.randnla.ElementType.FLOAT64;

import java.lang.foreign.Arena;
import java.util.Arrays;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.NotPositiveDefiniteException;
import org.randnla.Order;
import org.randnla.internal.Checks;
import org.randnla.internal.matrix.Selection;
import org.randnla.support.RunContext;
import org.randnla.support.operator.Operators;

/**
 * Points that are known by their rows in a table of kernel values, whose columns are the training points. As the
 * columns of a tile they are only indices, so a model does not read the table again.
 */
final class PrecomputedPoints implements Points {
    private final Matrix table;
    private final int[] indices;
    private final ElementType type;

    PrecomputedPoints(Matrix table, int[] indices, ElementType type) {
        this.table = table;
        this.indices = indices;
        this.type = type;
    }

    /** Refuses a table that is not symmetric, or has an indefinite block of order 2. */
    static PrecomputedPoints of(Matrix table) {
        int n = Checks.square("the kernel matrix", table.rows(), table.columns());
        Points.checkReal("the kernel matrix", table);
        PrecomputedPoints points = new PrecomputedPoints(table, Selection.range(0, n), table.type());
        double[] diagonal = points.diagonal();
        double roundingBound = Math.sqrt(table.type().epsilon())
                * Arrays.stream(diagonal).max().orElseThrow();
        double[] roots = Arrays.stream(diagonal)
                .map(entry -> Math.sqrt(Math.max(0, entry)))
                .toArray();
        Operators.checkHermitian(table, RunContext.DEFAULT);
        Matrix columnMajor = table.order() == Order.COLUMN_MAJOR ? table : table.transpose();
        for (int j = 0; j < n; j++) {
            for (int i = 0; i <= j; i++) {
                if (Math.abs(columnMajor.get(i, j)) > roots[i] * roots[j] + roundingBound) {
                    throw new NotPositiveDefiniteException(
                            "the kernel matrix is indefinite: its entry (" + i + ", " + j
                                    + ") is " + columnMajor.get(i, j) + ", where the diagonal has " + diagonal[i]
                                    + " and "
                                    + diagonal[j]
                                    + ", whose geometric mean it may not exceed; use a semidefinite kernel, or add to its diagonal");
                }
            }
        }
        return points;
    }

    @Override
    public int size() {
        return indices.length;
    }

    @Override
    public ElementType type() {
        return type;
    }

    @Override
    public double[] diagonal() {
        return Arrays.stream(indices).mapToDouble(i -> table.get(i, i)).toArray();
    }

    @Override
    public void evaluate(Points others, Matrix tile) {
        int[] columns = ((PrecomputedPoints) others).indices;
        for (int j = 0; j < columns.length; j++) {
            for (int i = 0; i < indices.length; i++) {
                tile.set(i, j, table.get(indices[i], columns[j]));
            }
        }
    }

    @Override
    public Points range(int first, int count) {
        return new PrecomputedPoints(table, Arrays.copyOfRange(indices, first, first + count), type);
    }

    @Override
    public Points select(int[] chosen, Arena arena) {
        return new PrecomputedPoints(
                table, Arrays.stream(chosen).map(i -> indices[i]).toArray(), type);
    }

    @Override
    public Points inDouble(Arena arena) {
        return new PrecomputedPoints(table, indices, FLOAT64);
    }

    @Override
    public int inputs() {
        return table.columns();
    }

    @Override
    public Points prepareNew(Matrix points, Arena arena) {
        return new PrecomputedPoints(points, Selection.range(0, points.rows()), type);
    }
}
