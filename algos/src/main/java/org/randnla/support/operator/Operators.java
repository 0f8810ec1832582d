package org.randnla.support.operator;

import java.lang.foreign.Arena;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NotPositiveDefiniteException;
import org.randnla.SparseMatrix;
import org.randnla.StoredMatrix;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.Finite;
import org.randnla.internal.matrix.Selection;
import org.randnla.support.RunContext;

/** Properties and checks of operators, beyond their products, and a few simple operators. */
public final class Operators {
    private Operators() {}

    /** The Frobenius norm if it is known without products, or else NaN. Refuses a stored matrix that is not finite. */
    public static double normIfStored(LinearOperator a) {
        return a instanceof StoredMatrix stored
                ? Finite.normOf("the matrix", stored)
                : a instanceof OperatorWithNorm withNorm ? withNorm.norm() : Double.NaN;
    }

    /** Refuses a stored matrix that is not finite. The products of any other operator are checked as they come. */
    public static void requireFinite(LinearOperator a) {
        if (a instanceof StoredMatrix stored) {
            Finite.requireFinite("the matrix", stored);
        }
    }

    /** The matrix that a product reads, if that is known. */
    public static @Nullable StoredMatrix storage(LinearOperator a) {
        return a instanceof StoredMatrix stored
                ? stored
                : a instanceof OperatorWithNorm withNorm ? withNorm.source() : null;
    }

    public static boolean isSparse(LinearOperator a) {
        return storage(a) instanceof SparseMatrix;
    }

    /**
     * A as a dense matrix in any layout, which is A itself if it is dense. An operator takes one product with an
     * identity of order min(m, n).
     */
    public static Matrix entriesOf(LinearOperator a, Arena arena) {
        if (a instanceof StoredMatrix stored) {
            return stored instanceof Matrix dense ? dense : stored.toDense(arena);
        }
        if (a.rows() < a.columns()) {
            return entriesOf(a.adjoint(), arena).adjoint();
        }
        Matrix entries = Selection.columns(a, Selection.range(0, a.columns()), arena);
        Finite.requireFiniteProduct(entries);
        return entries;
    }

    /** The operator of one callback that is its own adjoint. Its blocks are as in {@link LinearOperator#of}. */
    public static LinearOperator hermitian(ElementType type, int order, BiConsumer<Matrix, Matrix> apply) {
        return LinearOperator.of(type, order, order, apply, apply);
    }

    /** A + μI for a Hermitian A. */
    public static LinearOperator shifted(LinearOperator a, double shift) {
        return shift == 0
                ? a
                : hermitian(a.type(), a.rows(), (x, y) -> {
                    a.apply(x, y);
                    Blas.add(shift, x, 1, y);
                });
    }

    /** Whether a square operator acts as a Hermitian one on a few random vectors, to half the digits. */
    public static boolean seemsHermitian(LinearOperator a, RunContext context) {
        try (Scratch scratch = Scratch.open()) {
            Matrix g = context.stream("symmetry").gaussian(a.type(), a.rows(), 4, scratch);
            Matrix image = a.times(g.asReadOnly(), scratch);
            return isHermitian(g.adjoint().times(image, scratch), Finite.normOfProduct(image));
        }
    }

    /** Refuses an operator of this norm whose projection Q*AQ is not Hermitian to half the digits. */
    public static void checkHermitian(Matrix projection, double norm) {
        if (!isHermitian(projection, norm)) {
            throw notHermitian(projection);
        }
    }

    /** Refuses an operator that does not {@linkplain #seemsHermitian seem Hermitian}. */
    public static void checkHermitian(LinearOperator a, RunContext context) {
        if (!seemsHermitian(a, context)) {
            throw notHermitian(a);
        }
    }

    private static IllegalArgumentException notHermitian(LinearOperator a) {
        return new IllegalArgumentException("the matrix is not " + (a.type().isComplex() ? "Hermitian" : "symmetric"));
    }

    private static boolean isHermitian(Matrix small, double norm) {
        try (Scratch scratch = Scratch.open()) {
            Matrix difference = small.toDense(scratch);
            Blas.add(-1, small.adjoint(), 1, difference);
            return difference.frobeniusNorm() <= Math.sqrt(small.type().epsilon()) * norm;
        }
    }

    /** Refuses a block of vectors that does not fit a matrix, or is not finite. */
    public static void checkBlock(String name, Matrix block, ElementType type, int rows) {
        if (block.rows() != rows || block.type() != type) {
            throw new IllegalArgumentException(
                    name + " must be " + type + " with " + rows + " rows to fit the matrix, but is " + block);
        }
        Finite.requireFinite(name, block);
    }

    /** Refuses an operator that is not square like A, or has another type. */
    public static void checkPreconditioner(LinearOperator given, LinearOperator a) {
        if (given.rows() != a.rows() || given.columns() != a.rows() || given.type() != a.type()) {
            throw new IllegalArgumentException("the preconditioner must be " + a.rows() + "x" + a.rows() + " "
                    + a.type() + ", but is " + given.rows() + "x" + given.columns() + " " + given.type());
        }
    }

    /** The diagonal of a matrix that must be positive definite. */
    public static double[] positiveDiagonal(StoredMatrix a) {
        double[] diagonal = new double[Checks.square("the matrix", a.rows(), a.columns())];
        for (int i = 0; i < diagonal.length; i++) {
            diagonal[i] = a.getReal(i, i);
            if (!(diagonal[i] > 0)) {
                Finite.checkEntries("the matrix", a);
                throw new NotPositiveDefiniteException(
                        "the matrix is not positive definite: its entry (" + i + ", " + i + ") is " + diagonal[i]);
            }
        }
        return diagonal;
    }

    public static LinearOperator diagonal(ElementType type, double[] factors) {
        return hermitian(type, factors.length, (x, y) -> {
            y.copyFrom(x);
            Dense.scaleRows(factors, y);
        });
    }
}
