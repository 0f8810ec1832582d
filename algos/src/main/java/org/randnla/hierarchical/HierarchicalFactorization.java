package org.randnla.hierarchical;

import java.lang.foreign.Arena;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NumericalException;
import org.randnla.support.operator.Operators;

/**
 * The factors of a {@link HierarchicalMatrix}, which solve in about the time of a product. A solution is that of the
 * compressed matrix: against the original, its backward error is about the error of compression.
 *
 * <p>It lives in the arena of the call that made it, and reads the compressed matrix, which must stay alive. It is as
 * thread-safe as their arenas.
 */
public final class HierarchicalFactorization {
    private final LinearOperator inverse;
    private final LogDeterminant determinant;
    private final double leastSingularValue;

    HierarchicalFactorization(LinearOperator inverse, LogDeterminant determinant, double leastSingularValue) {
        this.inverse = inverse;
        this.determinant = determinant;
        this.leastSingularValue = leastSingularValue;
    }

    /**
     * Solves AX = B.
     *
     * @param b n×r, in the matrix's type, the caller's order and any layout; it is left untouched
     * @return X, a new n×r column-major matrix in {@code arena}
     * @throws IllegalArgumentException if B has another type or number of rows, or holds NaN or infinity
     * @throws NumericalException if X overflows
     */
    public Matrix solve(Matrix b, Arena arena) {
        return checkedProduct(inverse, b, arena);
    }

    /** Solves A*X = B, with the shapes, ownership and exceptions of {@link #solve}. */
    public Matrix solveAdjoint(Matrix b, Arena arena) {
        return checkedProduct(inverse.adjoint(), b, arena);
    }

    private static Matrix checkedProduct(LinearOperator inverse, Matrix b, Arena arena) {
        Operators.checkBlock("b", b, inverse.type(), inverse.rows());
        Matrix x = inverse.times(b, arena);
        if (!Double.isFinite(x.frobeniusNorm())) {
            throw new NumericalException("the solution is too large for " + b.type());
        }
        return x;
    }

    /**
     * A⁻¹ as an n×n operator that reads these factors. Unlike {@link #solve}, it does not check for NaN or overflow.
     */
    public LinearOperator inverse() {
        return inverse;
    }

    /** The natural logarithm of |det A|, for the compressed matrix. */
    public double logDeterminant() {
        return determinant.logarithm();
    }

    /** The argument of det A, from −π to π. For a real matrix it is exactly 0 or π. */
    public double determinantPhase() {
        return determinant.phase();
    }

    /** An upper bound on the least singular value of the compressed matrix, from one step of inverse iteration. */
    public double leastSingularValue() {
        return leastSingularValue;
    }
}
