package org.randnla.lowrank;

import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.simd.Norms;
import org.randnla.support.RunContext;
import org.randnla.support.basis.SignRule;
import org.randnla.support.error.ErrorProbes;

/**
 * A truncated eigendecomposition A ≈ UΛU* of a Hermitian operator, which is also the operator UΛU*. It lives in the
 * arena of the call that made it. In each vector the entry of largest magnitude is real and positive.
 */
public final class Eigendecomposition implements LinearOperator {
    private final Matrix u;
    private final double[] values;
    private final double relativeError;

    private Eigendecomposition(Matrix u, double[] values, double relativeError) {
        this.u = u;
        this.values = values;
        this.relativeError = relativeError;
    }

    /** Fixes the signs, and measures the error against A, whose norm is NaN if unknown. */
    static Eigendecomposition of(LinearOperator a, double norm, Matrix u, double[] values, RunContext context) {
        SignRule.apply(u, u.rowBlock(0, 0));
        Eigendecomposition approximation = new Eigendecomposition(u, values, Double.NaN);
        try (Scratch scratch = Scratch.open()) {
            ErrorProbes probes = new ErrorProbes(a, ErrorProbes.FOR_TOLERANCE, context, scratch);
            return new Eigendecomposition(u, values, probes.relativeError(approximation, Norms.of(values), norm));
        }
    }

    /** U: n×k, column-major, with orthonormal columns. It is not a copy, so writing to it changes the operator. */
    public Matrix u() {
        return u;
    }

    /** The k eigenvalues in order of descending magnitude, with their signs, as a new array. */
    public double[] eigenvalues() {
        return values.clone();
    }

    /** k, the rank that was asked for. */
    public int rank() {
        return values.length;
    }

    /** An estimate of ‖A − UΛU*‖/‖A‖ in the Frobenius norm, from 32 independent probes (§12.1), or 0 if A is zero. */
    public double relativeError() {
        return relativeError;
    }

    @Override
    public int rows() {
        return u.rows();
    }

    @Override
    public int columns() {
        return u.rows();
    }

    @Override
    public ElementType type() {
        return u.type();
    }

    @Override
    public void apply(Matrix x, Matrix y) {
        new Svd(u, values, u, relativeError, 0).apply(x, y);
    }

    @Override
    public void applyAdjoint(Matrix x, Matrix y) {
        apply(x, y);
    }

    @Override
    public Eigendecomposition adjoint() {
        return this;
    }

    /** The order, rank and error. */
    @Override
    public String toString() {
        return "rank-" + rank() + " eigendecomposition of order " + rows() + " in " + type() + ", relative error "
                + (float) relativeError;
    }
}
