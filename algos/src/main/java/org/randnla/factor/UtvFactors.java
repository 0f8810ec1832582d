package org.randnla.factor;

import org.jspecify.annotations.Nullable;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.support.qr.RevealingFactors;
import org.randnla.support.qr.TrailingError;

/** The explicit factors of A = UTV*, of which U and V may be absent. */
final class UtvFactors extends RevealingFactors {
    private final @Nullable Matrix u;
    private final Matrix t;
    private final @Nullable Matrix v;

    UtvFactors(int rows, int columns, @Nullable Matrix u, Matrix t, @Nullable Matrix v, TrailingError trailingError) {
        super(rows, columns, t, trailingError);
        this.u = u;
        this.t = t;
        this.v = v;
    }

    Matrix u() {
        return present(u, "U");
    }

    Matrix t() {
        return t;
    }

    Matrix v() {
        return present(v, "V");
    }

    private static Matrix present(@Nullable Matrix factor, String name) {
        if (factor == null) {
            throw new IllegalStateException(name + " was not computed, since the settings had without" + name + "()");
        }
        return factor;
    }

    @Override
    public LinearOperator left() {
        return u();
    }

    @Override
    public LinearOperator right() {
        return v();
    }
}
