package org.randnla.internal.matrix;

import java.util.function.IntUnaryOperator;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.SparseMatrix;
import org.randnla.StoredMatrix;

/** Stops NaN and infinity before they reach LAPACK, which may loop or return nonsense on them. */
public final class Finite {
    private Finite() {}

    /** Refuses an argument, by position if an entry is not finite, or else if its norm overflows. */
    public static void requireFinite(String name, StoredMatrix a) {
        double _ = normOf(name, a);
    }

    /** As {@link #requireFinite}, and also refuses a norm above the {@link #maxSafeNorm}. */
    public static void requireFiniteWithHeadroom(String name, StoredMatrix a) {
        double _ = normWithHeadroom(name, a);
    }

    /** Refuses what an operator returned, if it is not finite. */
    public static void requireFiniteProduct(Matrix product) {
        double _ = normOfProduct(product);
    }

    /** The Frobenius norm of an argument, which is refused by position if an entry is not finite. */
    public static double normOf(String name, StoredMatrix a) {
        double norm = a.frobeniusNorm();
        if (norm <= (a.type().isSingle() ? Float.MAX_VALUE : Double.MAX_VALUE)) {
            return norm;
        }
        checkEntries(name, a);
        throw new IllegalArgumentException("the norm of " + name + " is too large for " + a.type() + "; scale it down");
    }

    /** As {@link #normOf}, for work whose sketches and reflectors make values several times the norm. */
    public static double normWithHeadroom(String name, StoredMatrix a) {
        double norm = normOf(name, a);
        if (norm > maxSafeNorm(a.type())) {
            throw new IllegalArgumentException("the norm of " + name + ", " + norm + ", is too close to overflow in "
                    + a.type() + "; scale it down");
        }
        return norm;
    }

    /** The largest norm that {@link #normWithHeadroom} accepts. */
    public static double maxSafeNorm(ElementType type) {
        return (type.isSingle() ? Float.MAX_VALUE : Double.MAX_VALUE) / 1024;
    }

    /** Refuses the first entry that is not finite. */
    public static void checkEntries(String name, StoredMatrix a) {
        checkEntries(name, a, 0, 0);
    }

    /** The same for a block that starts at this position in the named matrix. */
    public static void checkEntries(String name, StoredMatrix a, int firstRow, int firstColumn) {
        checkEntries(name, a, row -> firstRow + row, column -> firstColumn + column);
    }

    /** The same for a block of these rows and columns. */
    public static void checkEntries(String name, StoredMatrix a, int[] rows, int[] columns) {
        checkEntries(name, a, row -> rows[row], column -> columns[column]);
    }

    private static void checkEntries(String name, StoredMatrix a, IntUnaryOperator rowOf, IntUnaryOperator columnOf) {
        SparseMatrix.EntryVisitor check = (row, column, real, imaginary) -> {
            if (!Double.isFinite(real) || !Double.isFinite(imaginary)) {
                throw new IllegalArgumentException(
                        name + " has " + (Double.isFinite(real) ? imaginary : real) + " at row " + rowOf.applyAsInt(row)
                                + ", column " + columnOf.applyAsInt(column) + " (counting from 0)");
            }
        };
        SparseStorage.forEach(a, check);
    }

    /** The Frobenius norm of what an operator returned. */
    public static double normOfProduct(Matrix product) {
        double norm = product.frobeniusNorm();
        if (!Double.isFinite(norm)) {
            throw new IllegalArgumentException("a product with the operator has NaN or infinity: the operator holds or"
                    + " returns one, or it overflows " + product.type());
        }
        return norm;
    }
}
