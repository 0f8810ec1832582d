package org.randnla.kernel;

import java.lang.foreign.Arena;
import java.util.Arrays;
import org.randnla.ElementType;
import org.randnla.EntrySource;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NotPositiveDefiniteException;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Selection;

/**
 * The n×n matrix of a kernel on n points. Unless it is {@link #precomputed} it is never stored: each product evaluates
 * its n² entries again, in small tiles. It lives in the arena of the call that made it, and is as thread-safe as that
 * arena and the kernel's formula.
 */
public final class KernelMatrix implements LinearOperator, EntrySource {
    final Points points;

    KernelMatrix(Points points) {
        this.points = points;
    }

    /**
     * Views a matrix of kernel values, without a copy. A model or feature map that is made from it takes each new point
     * as a row of n kernel values, against the n training points.
     *
     * @param values n×n; it must stay open and unchanged while the view is in use
     * @throws IllegalArgumentException if it is empty, or is not square, real, symmetric and finite
     * @throws NotPositiveDefiniteException if a principal block of order 1 or 2 is indefinite beyond rounding
     */
    public static KernelMatrix precomputed(Matrix values) {
        return new KernelMatrix(PrecomputedPoints.of(values));
    }

    /** The diagonal, as a new array. */
    public double[] diagonal() {
        return points.diagonal();
    }

    /** tr K/n, which is in range even where the trace is not. */
    double meanDiagonal() {
        return Arrays.stream(diagonal()).map(entry -> entry / rows()).sum();
    }

    /**
     * Evaluates some columns.
     *
     * @param indices from 0 to n − 1, in any order, and possibly repeated
     * @return a new column-major matrix in {@code arena}, with n rows and a column for each index
     * @throws IllegalArgumentException if an index is out of range
     */
    public Matrix columns(int[] indices, Arena arena) {
        Arrays.stream(indices).forEach(index -> Checks.between("a column", index, 0, rows() - 1));
        try (Scratch scratch = Scratch.open()) {
            return TiledEvaluation.block(points, points.select(indices, scratch), arena);
        }
    }

    @Override
    public void read(int[] rows, int[] columns, Matrix block) {
        Selection.checkBlock(this, rows, columns, block);
        try (Scratch scratch = Scratch.open()) {
            block.copyFrom(
                    TiledEvaluation.block(points.select(rows, scratch), points.select(columns, scratch), scratch));
        }
    }

    @Override
    public int rows() {
        return points.size();
    }

    @Override
    public int columns() {
        return points.size();
    }

    @Override
    public ElementType type() {
        return points.type();
    }

    @Override
    public void apply(Matrix x, Matrix y) {
        LinearOperator.checkProduct(this, x, y);
        TiledEvaluation.multiply(points, points, x, y);
    }

    @Override
    public void applyAdjoint(Matrix x, Matrix y) {
        apply(x, y);
    }

    @Override
    public KernelMatrix adjoint() {
        return this;
    }

    /** The order and the type. */
    @Override
    public String toString() {
        return rows() + "x" + rows() + " " + type() + " kernel matrix";
    }
}
