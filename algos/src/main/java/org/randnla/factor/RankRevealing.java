package org.randnla.factor;

import java.lang.foreign.Arena;
import org.jspecify.annotations.Nullable;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NumericalException;
import org.randnla.support.operator.Operators;
import org.randnla.support.qr.RevealingFactors;

/**
 * A factorization A = UTV* + E (§16.1) of an m×n matrix, where U and V have orthonormal columns, T is upper triangular
 * or trapezoidal, and E is zero unless the work was stopped early. Keeping the first k rows of T gives a good
 * approximation Aₖ of rank k. In a {@link Qr}, U is Q, T is R and V is the permutation.
 *
 * <p>All errors and tolerances are in the Frobenius norm, relative to ‖A‖. The factors live in the arena of the call
 * that made them. If that was {@link RandomizedUtv#withoutU} or {@link RandomizedUtv#withoutV}, a method that needs the
 * missing factor throws {@link IllegalStateException}.
 */
public abstract sealed class RankRevealing permits Qr, Utv {
    private final RevealingFactors factors;
    private final @Nullable ScaledRank scaled;

    RankRevealing(RevealingFactors factors, @Nullable ScaledRank scaled) {
        this.scaled = scaled;
        this.factors = factors;
    }

    /** m, the rows of A. */
    public final int rows() {
        return factors.rows();
    }

    /** n, the columns of A. */
    public final int columns() {
        return factors.columns();
    }

    /** The type of A and of its factors. */
    public final ElementType type() {
        return factors.type();
    }

    /** The rows of T: min(m, n), or fewer after an early stop. */
    public final int steps() {
        return factors.steps();
    }

    /**
     * The {@link #steps} magnitudes on the diagonal of T, as a new array. They follow the singular values, but need not
     * be in decreasing order.
     */
    public final double[] diagonal() {
        return factors.diagonal();
    }

    /** ‖E‖/‖A‖, which is 0 for a complete factorization. */
    public final double relativeError() {
        return factors.trailingError().relative();
    }

    /**
     * ‖A − Aₖ‖/‖A‖, exact up to rounding errors.
     *
     * @param rank k, from 0 to {@link #steps}
     * @throws IllegalArgumentException if the rank is out of range
     */
    public final double relativeError(int rank) {
        return factors.relativeError(rank);
    }

    /**
     * The numerical rank. It does not depend on the scales of the rows and columns, nor on repeated rows, and noise left
     * by rounding or centring does not count. Where T leaves that in doubt, A has been factored once more, as for least
     * squares and if need be in double precision.
     *
     * <p>After an early stop, or in place with over 64 rows and columns and 2²² entries, it is {@link #rank(double)} at the
     * tolerance 4ε√max(m, n).
     */
    public final int rank() {
        return scaled == null ? factors.rank() : scaled.rank();
    }

    /**
     * The least k for which Aₖ is within the tolerance; or {@link #steps}, if the work stopped before that.
     *
     * @throws IllegalArgumentException unless the tolerance is above 0 and below 1
     */
    public final int rank(double tolerance) {
        return factors.rank(tolerance);
    }

    /**
     * Aₖ, in new factors in {@code arena}, which do not depend on this factorization.
     *
     * @param rank k, from 0 to {@link #steps}
     * @throws IllegalArgumentException if the rank is out of range
     */
    public final Truncation truncate(int rank, Arena arena) {
        return new Truncation(
                factors.leadingBasis(rank, arena), factors.rowSpace(rank, arena).adjoint(), relativeError(rank));
    }

    /** As {@link #nullSpace(int, Arena)}, at the numerical rank and from the factors that decided {@link #rank()}. */
    public final Matrix nullSpace(Arena arena) {
        if (scaled == null || rank() == columns()) {
            return nullSpace(rank(), arena);
        }
        LinearOperator _ = factors.right();
        return scaled.nullSpace(arena);
    }

    /**
     * An orthonormal basis N of the null space of Aₖ, so that ‖AN‖ is at most ‖A − Aₖ‖.
     *
     * @param rank k, from 0 to {@link #steps}
     * @return N: n×(n − k) and column-major, in {@code arena}
     * @throws IllegalArgumentException if the rank is out of range
     */
    public final Matrix nullSpace(int rank, Arena arena) {
        return factors.nullSpace(rank, arena);
    }

    /**
     * As {@link #solve(Matrix, int, Arena)}, at the numerical rank and from the factors that decided {@link #rank()}. It is the
     * more accurate of the two on a badly scaled A.
     *
     * @param b m×r, of A's type and in any layout; it is not changed
     * @return X: n×r and column-major, in {@code arena}
     * @throws IllegalArgumentException if B does not fit, or holds NaN or infinity
     * @throws NumericalException if X overflows
     */
    public final Matrix solve(Matrix b, Arena arena) {
        if (scaled == null) {
            return factors.solve(b, arena);
        }
        // A missing factor is refused for every matrix alike.
        Operators.checkBlock("b", b, factors.left().type(), rows());
        LinearOperator _ = factors.right();
        return scaled.solve(b, arena);
    }

    /**
     * The stabilized solution (§17.2): the X of least norm that minimizes ‖AₖX − B‖.
     *
     * @param b m×r, of A's type and in any layout; it is not changed
     * @param rank k, from 0 to {@link #steps}
     * @return X: n×r and column-major, in {@code arena}
     * @throws IllegalArgumentException if the rank is out of range, or B does not fit, or holds NaN or infinity
     * @throws NumericalException if X is not finite, as when k is far above the numerical rank
     */
    public final Matrix solve(Matrix b, int rank, Arena arena) {
        return factors.solve(b, rank, arena);
    }

    /** The shape, the steps and the error. */
    @Override
    public final String toString() {
        return getClass().getSimpleName() + " of " + rows() + "x" + columns() + " " + type() + " in " + steps()
                + " steps, relative error " + (float) relativeError();
    }
}
