package org.randnla.solve;

import java.lang.foreign.Arena;
import java.util.Arrays;
import org.randnla.Matrix;
import org.randnla.internal.matrix.Columns;
import org.randnla.support.krylov.IterationResult;

/** An X with AX ≈ B, a column for each right-hand side. It lives in the arena of the call that made it. */
public sealed class Solution permits LeastSquaresSolution, SystemSolution {
    private final Matrix x;
    private final double[] residualNorms;
    private final double relativeResidual;
    private final double[] history;

    Solution(Matrix x, double[] residualNorms, double relativeResidual, double[] history) {
        this.x = x;
        this.residualNorms = residualNorms;
        this.relativeResidual = relativeResidual;
        this.history = history;
    }

    Solution(IterationResult result) {
        this(result.x, result.residualNorms, result.relativeResidual, result.history);
    }

    Solution(Solution other) {
        this(other.x, other.residualNorms, other.relativeResidual, other.history);
    }

    /** The start X = 0 of a square system. */
    static Solution zero(Matrix b, Arena arena) {
        return new Solution(
                Matrix.zeros(b.type(), b.rows(), b.columns(), arena), Columns.norms(b), 1, new double[] {1});
    }

    /** X: column-major, with a row for each column of A. This is the solution's own matrix, not a copy. */
    public final Matrix x() {
        return x;
    }

    /** ‖b − Ax‖ for each column, from a product with the final X, as a new array. */
    public final double[] residualNorms() {
        return residualNorms.clone();
    }

    /** ‖B − AX‖ in the Frobenius norm. */
    public final double residualNorm() {
        return Arrays.stream(residualNorms).reduce(0, Math::hypot);
    }

    /** The largest ‖b − Ax‖/‖b‖ among the columns. A zero b has a zero x, and counts as 0. */
    public final double relativeResidual() {
        return relativeResidual;
    }

    /** The iterations taken, for all columns together. For a direct method these are steps of refinement. */
    public final int iterations() {
        return history.length - 1;
    }

    /**
     * The error at the start and after each iteration, as a new array: the largest relative residual among the columns.
     * The {@linkplain Kaczmarz#extended extended Kaczmarz method} records ‖A*r‖/‖A*b‖ where that is less. {@link
     * LeastSquares} records the residual of the preconditioned normal equations, which estimates the error of Ax
     * relative to b, or for a wide A the relative error of x; if it needs no refinement, only the backward error.
     */
    public final double[] history() {
        return history.clone();
    }

    /** The shape, iterations and residual. */
    @Override
    public final String toString() {
        return "solution " + x + " after " + iterations() + " iterations, relative residual "
                + (float) relativeResidual;
    }
}
