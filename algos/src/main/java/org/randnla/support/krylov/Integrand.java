package org.randnla.support.krylov;

import java.util.List;

/** A function f for Lanczos quadrature: its Gauss rule e₁*f(T)e₁, and the error of that rule. */
public interface Integrand {
    /** A rounding error above this fraction of a rule's natural size leaves it fewer than two digits. */
    double MAX_RELATIVE_ROUNDING = 0.01;

    /**
     * The rule's value, a bound on its bias, and the effect of rounding in T.
     *
     * @param size what that effect must be small beside, even where the value is zero
     */
    record Rule(double value, double bias, double rounding, double size) {
        public boolean isIllConditioned() {
            return rounding > MAX_RELATIVE_ROUNDING * size;
        }
    }

    /** f at each of the ascending eigenvalues of a matrix, which are accurate to {@code relativeError} times its norm. */
    List<Rule> atEigenvalues(double[] values, double relativeError);

    /** For a T whose entries are accurate to {@code relativeError} times its norm. */
    Rule integrate(LanczosTridiagonal t, double relativeError);

    /** f(T)e₁, or that of a leading block. */
    double[] firstColumn(LanczosTridiagonal t, double relativeError);

    /** The default limit on the depth. */
    int defaultMaxDepth();

    /** The smallest depth at which the bias can be estimated. */
    default int minDepth() {
        return 2;
    }
}
