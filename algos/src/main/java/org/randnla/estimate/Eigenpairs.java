package org.randnla.estimate;

import java.util.Arrays;
import org.randnla.Matrix;

/** Eigenvalues from one end of a spectrum, with their vectors. It lives in the arena of the call that made it. */
public final class Eigenpairs {
    private final double[] values;
    private final Matrix u;
    private final double[] residuals;
    private final long products;

    Eigenpairs(double[] values, Matrix u, double[] residuals, long products) {
        this.values = values;
        this.u = u;
        this.residuals = residuals;
        this.products = products;
    }

    /**
     * The k Ritz values, as a new array: descending for the largest, and ascending for the smallest. Apart from
     * rounding, none lies further towards that end than the eigenvalue that it approximates.
     */
    public double[] eigenvalues() {
        return values.clone();
    }

    /**
     * The orthonormal Ritz vectors, as the columns of a column-major n×k matrix, which is not a copy. In each column
     * the entry of largest magnitude is real and positive.
     */
    public Matrix u() {
        return u;
    }

    /** ‖Au − λu‖ for each pair, as a new array. A true eigenvalue lies within that distance of λ. */
    public double[] residualNorms() {
        return residuals.clone();
    }

    /** How many vectors were multiplied by the matrix. */
    public long products() {
        return products;
    }

    /** The values and residuals. */
    @Override
    public String toString() {
        return "eigenvalues " + Arrays.toString(values) + " with residuals " + Arrays.toString(residuals);
    }
}
