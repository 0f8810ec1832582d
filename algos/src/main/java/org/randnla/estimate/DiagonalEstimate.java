package org.randnla.estimate;

import org.randnla.Matrix;

/** An estimate of a diagonal, with an interval for each entry. It lives in the arena of the call that made it. */
public final class DiagonalEstimate {
    private final Matrix values;
    private final Matrix radii;
    private final double relativeError;

    DiagonalEstimate(Matrix values, Matrix radii, double relativeError) {
        this.values = values;
        this.radii = radii;
        this.relativeError = relativeError;
    }

    /** The estimated entries, as an n×1 matrix of the operator's type. It is this result's own matrix, not a copy. */
    public Matrix values() {
        return values;
    }

    /**
     * The radius of each entry's interval, as a real n×1 matrix of the same precision, which is not a copy. The
     * confidence level applies to each entry separately, not to all at once.
     */
    public Matrix radii() {
        return radii;
    }

    /** An estimate of the root mean square of ‖error‖₂, divided by ‖{@link #values}‖₂. It is capped at 1. */
    public double relativeError() {
        return relativeError;
    }

    /** The order and the error. */
    @Override
    public String toString() {
        return "diagonal of order " + values.rows() + ", relative error " + (float) relativeError;
    }
}
