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

    /** The entries, as a column of the matrix's type. */
    public Matrix values() {
        return values;
    }

    /** How far each entry's interval reaches, as a real column. Each holds by itself with the stated confidence. */
    public Matrix radii() {
        return radii;
    }

    /** The expected norm of the error, over that of the estimate. */
    public double relativeError() {
        return relativeError;
    }

    /** The order and the error. */
    @Override
    public String toString() {
        return "diagonal of order " + values.rows() + ", relative error " + (float) relativeError;
    }
}
