package org.randnla.factor;

import java.lang.foreign.Arena;
import org.jspecify.annotations.Nullable;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.support.qr.QrFactors;

/**
 * A column-pivoted QR factorization A[:, pivots] = QR of an m×n matrix, in k = {@link #steps} steps. After an early
 * stop, QR differs from A[:, pivots] by {@link #relativeError()}.
 */
public final class Qr extends RankRevealing {
    private final QrFactors factors;

    Qr(QrFactors factors, @Nullable ScaledRank scaled) {
        super(factors, scaled);
        this.factors = factors;
    }

    /** Q, m×k, as an operator that reads the memory of this factorization. Applying it does not form Q. */
    public LinearOperator q() {
        return factors.q();
    }

    /**
     * Q as a matrix.
     *
     * @return m×k and column-major, living as long as {@code arena}. If CQRRPT left Q explicit in that same arena, it
     *     is a read-only view and costs nothing; otherwise it is a new, writable matrix.
     */
    public Matrix formQ(Arena arena) {
        return factors.formQ(arena);
    }

    /** A copy of R in {@code arena}: k×n, upper trapezoidal and column-major, with its columns in pivoted order. */
    public Matrix formR(Arena arena) {
        return factors.formR(arena);
    }

    /** For each j below n, the column of A that is column j of QR, counting from 0, as a new array. */
    public int[] pivots() {
        return factors.pivots();
    }

    /**
     * The scalars of the reflectors, LAPACK's {@code tau}, as a new k×1 matrix in {@code arena}.
     *
     * @throws IllegalStateException if the method was CQRRPT, which has no reflectors
     */
    public Matrix tau(Arena arena) {
        return factors.tau(arena);
    }

    /** The method that did the work, which is never {@code AUTOMATIC}. */
    public PivotedQr.Method method() {
        return PivotedQr.Method.valueOf(factors.method().name());
    }
}
