package org.randnla.support.krylov;

/** A function f for Lanczos quadrature: its Gauss rule e₁*f(T)e₁, and the error of that rule. */
public interface Integrand {
    /** The rule's value, a bound on its bias, and the effect of rounding in T. */
    record Rule(double value, double bias, double rounding) {}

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
