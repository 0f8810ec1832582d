package org.randnla.reference;

import org.apache.commons.numbers.core.DD;

/** The plane rotation that diagonalizes a symmetric 2×2 matrix (Golub and Van Loan, §8.5.2). */
record JacobiRotation(DD cosine, DD sine) {
    /** Far more than the quadratic convergence of Jacobi's methods needs. */
    static final int MAX_SWEEPS = 100;

    /** Whether the off-diagonal entry of [α, γ; γ, β] changes no digit of either eigenvalue. */
    static boolean isNegligible(DD alpha, DD beta, DD gamma) {
        return Math.abs(gamma.hi())
                <= 64 * DoubleDoubleMatrix.EPSILON * Math.sqrt(Math.abs(alpha.hi())) * Math.sqrt(Math.abs(beta.hi()));
    }

    static JacobiRotation of(DD alpha, DD beta, DD gamma) {
        int exponent = -Math.getExponent(Math.max(Math.abs(beta.subtract(alpha).hi()), Math.abs(gamma.hi())));
        DD gap = beta.subtract(alpha).scalb(exponent - 1);
        DD coupling = gamma.scalb(exponent);
        DD radius = gap.square().add(coupling.square()).sqrt();
        DD tangent = coupling.divide(gap.hi() < 0 ? gap.subtract(radius) : gap.add(radius));
        DD cosine = tangent.square().add(1).sqrt().reciprocal();
        return new JacobiRotation(cosine, cosine.multiply(tangent));
    }

    void applyToColumns(DD[][] a, int p, int q) {
        for (int i = 0; i < a[p].length; i++) {
            rotate(a[p], i, a[q], i);
        }
    }

    void applyToRows(DD[][] a, int p, int q) {
        for (DD[] column : a) {
            rotate(column, p, column, q);
        }
    }

    private void rotate(DD[] x, int i, DD[] y, int j) {
        DD first = x[i];
        x[i] = cosine.multiply(first).subtract(sine.multiply(y[j]));
        y[j] = sine.multiply(first).add(cosine.multiply(y[j]));
    }
}
