package org.randnla.lowrank;

import org.randnla.Matrix;
import org.randnla.internal.Checks;
import org.randnla.support.error.ErrorEstimate;
import org.randnla.support.error.ErrorProbes;

/** An orthonormal basis Q with A ≈ QQ*A. It lives in the arena of the call that made it. */
public final class Range {
    private final Matrix basis;
    private final double error;
    private final double relativeError;

    Range(Matrix basis, double error, double norm) {
        this.basis = basis;
        this.error = error;
        this.relativeError = error == 0 ? 0 : Math.min(1, error / norm);
    }

    /** Q: column-major, with m rows and at most min(m, n) orthonormal columns. It is not a copy. */
    public Matrix basis() {
        return basis;
    }

    /**
     * An estimate of ‖A − QQ*A‖/‖A‖ in the Frobenius norm, from 16 independent probes (§12.1), or 0 if A is zero. Its
     * relative standard deviation is at most about 18%, and 25% if A is not stored, so that ‖A‖ is estimated too.
     */
    public double relativeError() {
        return relativeError;
    }

    /**
     * The certificate of §12.2: a bound on the absolute error ‖A − QQ*A‖, in the Frobenius norm and so in the spectral
     * one. Its probes are Gaussian and independent of Q, so it holds for any kind of test matrix. It takes no product.
     *
     * @param confidence the probability that it holds. At 1 − 10⁻⁶ the bound is 3.8 times the estimate.
     * @throws IllegalArgumentException unless the confidence is above 0 and below 1
     */
    public double errorBound(double confidence) {
        return error * ErrorEstimate.inflation(ErrorProbes.FOR_REPORT, 1 - Checks.fraction("confidence", confidence));
    }

    /** The basis's shape and the error. */
    @Override
    public String toString() {
        return "range of " + basis + ", relative error " + (float) relativeError;
    }
}
