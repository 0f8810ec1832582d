package org.randnla.lowrank;

import org.randnla.Matrix;

/** An orthonormal basis Q with A ≈ QQ*A. It lives in the arena of the call that made it. */
public final class Range {
    private final Matrix basis;
    private final double relativeError;

    Range(Matrix basis, double relativeError) {
        this.basis = basis;
        this.relativeError = relativeError;
    }

    /** Q: column-major, with m rows and at most min(m, n) orthonormal columns. */
    public Matrix basis() {
        return basis;
    }

    /**
     * An estimate of ‖A − QQ*A‖/‖A‖ in the Frobenius norm, from 16 independent probes (§12.1), or 0 if A is zero. Its
     * relative deviation is at most about 18%, and 25% if ‖A‖ has to be estimated too.
     */
    public double relativeError() {
        return relativeError;
    }

    /** The basis's shape and the error. */
    @Override
    public String toString() {
        return "range of " + basis + ", relative error " + (float) relativeError;
    }
}
