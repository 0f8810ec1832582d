package org.randnla.kernel;

import java.lang.foreign.Arena;
import org.jspecify.annotations.Nullable;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.Order;
import org.randnla.StoredMatrix;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.Finite;
import org.randnla.internal.matrix.Selection;
import org.randnla.internal.simd.Entrywise;

/** A list of points that can evaluate its kernel against another list of the same kind. */
interface Points {
    int size();

    /** The type of the kernel's values. */
    ElementType type();

    /** k(x, x) for each. */
    double[] diagonal();

    /** Overwrites a column-major tile with k(xᵢ, yⱼ). */
    void evaluate(Points others, Matrix tile);

    /** Consecutive points, as a view. */
    Points range(int first, int count);

    /** Some of the points, as a copy that does not depend on this list's memory. */
    Points select(int[] indices, Arena arena);

    /** The same points with values in float64. */
    Points inDouble(Arena arena);

    /** The number of columns that a matrix of new points must have. */
    int inputs();

    /** New points, which have been checked, as a list that can be evaluated against this one. */
    Points prepareNew(Matrix points, Arena arena);

    /** The same points for worker threads, or null if only the calling thread may evaluate them. */
    default @Nullable Points forWorkerThreads() {
        return null;
    }

    /** The same points, arranged to be the rows of many tiles. */
    default Points forTiles(Arena arena) {
        return this;
    }

    static void checkReal(String name, StoredMatrix points) {
        if (points.type().isComplex() || points.rows() == 0 || points.columns() == 0) {
            throw new IllegalArgumentException(name + " must be real and not empty, but is " + points);
        }
        Finite.requireFinite(name, points);
    }

    /** Refuses new points of another type or dimension, or that are not finite. There may be none. */
    static void checkNew(Matrix points, ElementType type, int inputs) {
        if (points.type() != type || points.columns() != inputs) {
            throw new IllegalArgumentException(
                    "points must be " + type + " with " + inputs + " columns, but is " + points);
        }
        Finite.requireFinite("points", points);
    }

    /** Rows of a matrix as a row-major copy, in which each point is contiguous. */
    static Matrix rowsOf(Matrix points, int[] indices, Arena arena) {
        return Selection.columns(points.transpose(), indices, arena).transpose();
    }

    static Matrix copyOf(Matrix points, ElementType type, Arena arena) {
        Matrix copy = Matrix.zeros(type, points.rows(), points.columns(), Order.ROW_MAJOR, arena);
        Entrywise.combine(1, Dense.entries(points), 0, Dense.entries(copy));
        return copy;
    }
}
