package org.randnla.internal.matrix;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.Order;
import org.randnla.Triangle;
import org.randnla.internal.Confinement;
import org.randnla.internal.Scratch;
import org.randnla.internal.simd.Entrywise;
import org.randnla.internal.simd.Scalars;
import org.randnla.internal.simd.StridedStorage;

/** Small operations on dense matrices that spare the algorithms a test of the element type. */
public final class Dense {
    private Dense() {}

    /** The absolute value of an entry. */
    public static double magnitude(Matrix a, int row, int column) {
        double real = a.getReal(row, column);
        return a.type().isComplex() ? Math.hypot(real, a.getImaginary(row, column)) : Math.abs(real);
    }

    /** Multiplies by a scalar, whose imaginary part is 0 if the matrix is real. */
    public static void scale(double real, double imaginary, Matrix a) {
        if (imaginary == 0) {
            Blas.scale(real, a);
        } else {
            Entrywise.scaleComplex(real, imaginary, entries(a));
        }
    }

    /** Multiplies row i by {@code factors[i]}. */
    public static void scaleRows(double[] factors, Matrix a) {
        Entrywise.scaleRows(factors, entries(a));
    }

    /** Multiplies row i by entry i of a column. */
    public static void scaleRows(Matrix factors, Matrix a) {
        for (int j = 0; j < a.columns(); j++) {
            Entrywise.multiply(entries(factors), entries(a.columnBlock(j, 1)));
        }
    }

    /** Overwrites X with XR⁻¹, for an upper triangular R. */
    public static void divideByUpper(Matrix x, Matrix r) {
        Blas.solveTriangularInPlace(Triangle.LOWER, r.transpose(), x.transpose());
    }

    /** Overwrites {@code a} with a diagonal matrix, from as many of {@code diagonal} as fit. */
    public static void setDiagonal(double[] diagonal, Matrix a) {
        a.clear();
        for (int i = 0; i < Math.min(a.rows(), a.columns()); i++) {
            a.set(i, i, diagonal[i]);
        }
    }

    /** A column of ones. */
    public static Matrix ones(ElementType type, int rows, Arena arena) {
        Matrix ones = Matrix.zeros(type, rows, 1, arena);
        for (int i = 0; i < rows; i++) {
            ones.set(i, 0, 1);
        }
        return ones;
    }

    /** A column-major copy, padded with zeros to a larger shape. */
    public static Matrix zeroPadded(Matrix a, int rows, int columns, Arena arena) {
        Matrix larger = Matrix.zeros(a.type(), rows, columns, arena);
        larger.block(0, 0, a.rows(), a.columns()).copyFrom(a);
        return larger;
    }

    /** Sets the entries below the diagonal to zero. */
    public static void clearBelowDiagonal(Matrix a) {
        for (int j = 0; j < Math.min(a.columns(), a.rows()); j++) {
            a.block(j + 1, j, a.rows() - j - 1, 1).clear();
        }
    }

    /** A copy of the first min(m, n) rows, with zeros below the diagonal. */
    public static Matrix upperTriangle(Matrix a, Arena arena) {
        Matrix r = a.rowBlock(0, Math.min(a.rows(), a.columns())).toDense(arena);
        clearBelowDiagonal(r);
        return r;
    }

    /** The matrix as the kernels see it. */
    public static StridedStorage entries(Matrix a) {
        return StridedStorage.of(
                scalars(a.segment(), a.type()),
                a.rows(),
                a.columns(),
                a.leadingDimension(),
                a.order() == Order.COLUMN_MAJOR,
                a.isConjugated());
    }

    /** Memory as the kernels see it. */
    public static Scalars scalars(MemorySegment data, ElementType type) {
        return new Scalars(data, type.isSingle(), type.isComplex() ? 2 : 1);
    }

    /** [A B], as a column-major copy. */
    public static Matrix concatenateColumns(Matrix a, Matrix b, Arena arena) {
        Matrix both = zeroPadded(a, a.rows(), a.columns() + b.columns(), arena);
        both.columnBlock(a.columns(), b.columns()).copyFrom(b);
        return both;
    }

    /** diag(A, B)·X. */
    public static Matrix blockDiagonalTimes(Matrix a, Matrix b, Matrix x, Arena arena) {
        Matrix y = Matrix.zeros(x.type(), a.rows() + b.rows(), x.columns(), arena);
        a.apply(x.rowBlock(0, a.columns()), y.rowBlock(0, a.rows()));
        b.apply(x.rowBlock(a.columns(), b.columns()), y.rowBlock(a.rows(), b.rows()));
        return y;
    }

    /** Overwrites a square matrix with its Hermitian part. */
    public static void makeHermitian(Matrix a) {
        try (Scratch scratch = Scratch.open()) {
            Blas.add(0.5, a.toDense(scratch).adjoint(), 0.5, a);
        }
    }

    /** Overwrites the lower triangle of a square matrix with the adjoint of the upper. */
    public static void mirrorUpper(Matrix a) {
        for (int j = 0; j < a.columns(); j++) {
            for (int i = 0; i < j; i++) {
                a.set(j, i, a.getReal(i, j), -a.getImaginary(i, j));
            }
        }
    }

    /** An unconfined view for the tasks of a parallel loop, valid while its owner waits for them. */
    public static Matrix unconfined(Matrix a) {
        Matrix alias = Matrix.wrap(
                Confinement.unconfined(a.segment()), a.type(), a.rows(), a.columns(), a.order(), a.leadingDimension());
        return a.isConjugated() ? alias.conjugate() : alias;
    }
}
