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
 * <p>It lives in the arena of the call that made it and reads the compressed matrix, and is as thread-safe as their arenas.
 */
public final class HierarchicalFactorization {
    private final LinearOperator inverse;
    private final Determinant determinant;
    private final double leastSingularValue;

    HierarchicalFactorization(LinearOperator inverse, Determinant determinant, double leastSingularValue) {
        this.inverse = inverse;
        this.determinant = determinant;
        this.leastSingularValue = leastSingularValue;
    }

    /**
     * A⁻¹B.
     *
     * @throws IllegalArgumentException if B does not fit, or holds NaN or infinity
     */
    public Matrix solve(Matrix b, Arena arena) {
        return checkedProduct(inverse, b, arena);
    }

    /** A⁻*B, likewise. */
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

    /** A⁻¹ as an operator. */
    public LinearOperator inverse() {
        return inverse;
    }

    /** log |det A|. */
    public double logDeterminant() {
        return determinant.logarithm();
    }

    /** The argument of det A, from −π to π. For a real matrix it is exactly 0 or π. */
    public double determinantPhase() {
        return determinant.phase();
    }

    /** An estimate from above, by one step of inverse iteration. */
    public double leastSingularValue() {
        return leastSingularValue;
    }
}
