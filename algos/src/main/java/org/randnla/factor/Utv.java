package org.randnla.factor;

import org.jspecify.annotations.Nullable;
import org.randnla.LinearOperator;
import org.randnla.Matrix;

/**
 * A factorization A = UTV* in k = {@link #steps} steps, whose T has close estimates of the singular values on its
 * diagonal. All three factors are column-major. A method that needs a factor that was not asked for throws {@link
 * IllegalStateException}.
 */
public final class Utv extends RankRevealing {
    private final @Nullable Matrix u;
    private final Matrix t;
    private final @Nullable Matrix v;

    Utv(int rows, int columns, @Nullable Matrix u, Matrix t, @Nullable Matrix v, TrailingError remainder) {
        super(rows, columns, t, remainder);
        this.u = u;
        this.t = t;
        this.v = v;
    }

    /** U: m×k, with orthonormal columns. */
    public Matrix u() {
        return present(u, "U");
    }

    /** T: k×k and upper triangular. */
    public Matrix t() {
        return t;
    }

    /** V, not its adjoint: n×k, with orthonormal columns. */
    public Matrix v() {
        return present(v, "V");
    }

    private static Matrix present(@Nullable Matrix factor, String name) {
        if (factor == null) {
            throw new IllegalStateException(name + " was not computed, since the settings had without" + name + "()");
        }
        return factor;
    }

    @Override
    LinearOperator left() {
        return u();
    }

    @Override
    LinearOperator right() {
        return v();
    }
}
