package org.randnla.reference;

import java.lang.foreign.Arena;
import java.util.Arrays;
import org.apache.commons.numbers.core.DD;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.StoredMatrix;

/** Real matrices of double-double numbers, as arrays of columns. A complex X + iY is held as [X, −Y; Y, X]. */
final class DoubleDoubleMatrix {
    /** A few times the unit roundoff. */
    static final double EPSILON = 0x1p-100;

    private DoubleDoubleMatrix() {}

    static DD[][] of(StoredMatrix a) {
        int m = a.rows();
        int n = a.columns();
        int parts = a.type().isComplex() ? 2 : 1;
        DD[][] columns = new DD[parts * n][parts * m];
        for (int j = 0; j < parts * n; j++) {
            for (int i = 0; i < parts * m; i++) {
                columns[j][i] = DD.of(
                        i / m == j / n ? a.getReal(i % m, j % n) : (i < m ? -1 : 1) * a.getImaginary(i % m, j % n));
            }
        }
        return columns;
    }

    /** The inverse of {@link #of}, in the double precision of {@code type}. */
    static Matrix round(DD[][] columns, ElementType type, Arena arena) {
        int parts = type.isComplex() ? 2 : 1;
        Matrix a = Matrix.zeros(type.toDouble(), columns[0].length / parts, columns.length / parts, arena);
        for (int j = 0; j < a.columns(); j++) {
            for (int i = 0; i < a.rows(); i++) {
                a.set(i, j, columns[j][i].hi(), parts == 2 ? columns[j][a.rows() + i].hi() : 0);
            }
        }
        return a;
    }

    static DD[][] zeros(int rows, int columns) {
        DD[][] zeros = new DD[columns][rows];
        Arrays.stream(zeros).forEach(column -> Arrays.fill(column, DD.ZERO));
        return zeros;
    }

    static DD[][] transpose(DD[][] a) {
        DD[][] transpose = new DD[a[0].length][a.length];
        for (int i = 0; i < transpose.length; i++) {
            for (int j = 0; j < a.length; j++) {
                transpose[i][j] = a[j][i];
            }
        }
        return transpose;
    }

    static DD dot(DD[] x, DD[] y) {
        DD sum = DD.ZERO;
        for (int i = 0; i < x.length; i++) {
            sum = sum.add(x[i].multiply(y[i]));
        }
        return sum;
    }

    /** Adds αx to y. */
    static void axpy(DD alpha, DD[] x, DD[] y) {
        Arrays.setAll(y, i -> y[i].add(alpha.multiply(x[i])));
    }
}
