package org.randnla.factor;

import org.jspecify.annotations.Nullable;
import org.randnla.Matrix;

/**
 * A factorization A = UTV* of an m×n matrix in k = {@link #steps} steps, whose T has estimates of the singular values
 * on its diagonal. All three factors are column-major. The accessors return the factors themselves, not copies, so
 * writing to one changes what the other methods return.
 */
public final class Utv extends RankRevealing {
    private final UtvFactors factors;

    Utv(UtvFactors factors, @Nullable ScaledRank scaled) {
        super(factors, scaled);
        this.factors = factors;
    }

    /**
     * U: m×k, with orthonormal columns.
     *
     * @throws IllegalStateException after {@link RandomizedUtv#withoutU}
     */
    public Matrix u() {
        return factors.u();
    }

    /** T: k×k and upper triangular, with zeros stored below the diagonal. */
    public Matrix t() {
        return factors.t();
    }

    /**
     * V, not its adjoint: n×k, with orthonormal columns.
     *
     * @throws IllegalStateException after {@link RandomizedUtv#withoutV}
     */
    public Matrix v() {
        return factors.v();
    }
}
