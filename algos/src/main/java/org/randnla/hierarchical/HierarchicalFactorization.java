package org.randnla.hierarchical;

import java.lang.foreign.Arena;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NumericalException;
import org.randnla.internal.Scratch;
import org.randnla.support.RunContext;
import org.randnla.support.operator.Operators;
import org.randnla.support.operator.TwoSidedScaling;

/**
 * The factors of a {@link HierarchicalMatrix}, which solve in about the time of a product. A solution is that of the
 * compressed matrix: against the original, its backward error is about the error of compression, also with the
 * rows and columns equilibrated.
 *
 * <p>It lives in the arena of the call that made it, and reads the compressed matrix, which must stay alive. It is as
 * thread-safe as their arenas.
 */
public final class HierarchicalFactorization {
    private final LinearOperator inverse;
    private final double logDeterminant;
    private final double determinantPhase;
    private final double leastSingularValue;
    private final SolutionCheck check;
    private final SolutionCheck adjointCheck;

    HierarchicalFactorization(
            LinearOperator inverse, double logDeterminant, double determinantPhase, double leastSingularValue) {
        this(inverse, logDeterminant, determinantPhase, leastSingularValue, SolutionCheck.NONE, SolutionCheck.NONE);
    }

    private HierarchicalFactorization(
            LinearOperator inverse,
            double logDeterminant,
            double determinantPhase,
            double leastSingularValue,
            SolutionCheck check,
            SolutionCheck adjointCheck) {
        this.inverse = inverse;
        this.logDeterminant = logDeterminant;
        this.determinantPhase = determinantPhase;
        this.leastSingularValue = leastSingularValue;
        this.check = check;
        this.adjointCheck = adjointCheck;
    }

    /** The factorization of A, given that this is one of RAC with so large an error. */
    HierarchicalFactorization unscaled(TwoSidedScaling scaling, double error, RunContext context) {
        LinearOperator unscaled = scaling.unscaledInverse(inverse);
        try (Scratch scratch = Scratch.open()) {
            Matrix b = context.stream("right-hand sides").gaussian(inverse.type(), inverse.rows(), 1, scratch);
            return new HierarchicalFactorization(
                    unscaled,
                    logDeterminant - scaling.logDeterminant(),
                    determinantPhase,
                    FactorizationChoice.leastSingularValue(unscaled, b),
                    SolutionCheck.of(scaling, inverse, error, b),
                    SolutionCheck.of(scaling.adjoint(), inverse.adjoint(), error, b));
        }
    }

    /**
     * Solves AX = B.
     *
     * @param b n×r, in the matrix's type, the caller's order and any layout; it is left untouched
     * @return X, a new n×r column-major matrix in {@code arena}
     * @throws IllegalArgumentException if B has another type or number of rows, or holds NaN or infinity
     * @throws NumericalException if X overflows; or if the columns were equilibrated, and some have so little effect on
     *     B that the estimated relative error of X is above 0.1
     */
    public Matrix solve(Matrix b, Arena arena) {
        return checkedProduct(inverse, check, b, arena);
    }

    /** Solves A*X = B, with the shapes, ownership and exceptions of {@link #solve}. */
    public Matrix solveAdjoint(Matrix b, Arena arena) {
        return checkedProduct(inverse.adjoint(), adjointCheck, b, arena);
    }

    private static Matrix checkedProduct(LinearOperator inverse, SolutionCheck check, Matrix b, Arena arena) {
        Operators.checkBlock("b", b, inverse.type(), inverse.rows());
        Matrix x = inverse.times(b, arena);
        if (!Double.isFinite(x.frobeniusNorm())) {
            throw new NumericalException("the solution is too large for " + b.type() + "; scale b down");
        }
        check.require(x);
        return x;
    }

    /**
     * A⁻¹ as an n×n operator that reads these factors. Unlike {@link #solve}, it checks nothing.
     */
    public LinearOperator inverse() {
        return inverse;
    }

    /** The natural logarithm of |det A|, for the compressed matrix. */
    public double logDeterminant() {
        return logDeterminant;
    }

    /** The argument of det A, from −π to π. For a real matrix it is exactly 0 or π. */
    public double determinantPhase() {
        return determinantPhase;
    }

    /** An upper bound on the least singular value of the compressed matrix, from one step of inverse iteration. */
    public double leastSingularValue() {
        return leastSingularValue;
    }
}
