package org.randnla.support.krylov;

/** A function f as quadrature sees it: the Gauss rule e₁*f(T)e₁, and how far that may be from the integral. */
public interface Integrand {
    /** The rule's value, a bound on its bias, and the effect of rounding in T. */
    record Rule(double value, double bias, double rounding) {}

    /** For a T whose entries are good to {@code noise} times its norm. */
    Rule integrate(LanczosTridiagonal t, double noise);

    /** f(T)e₁, or that of a leading block. */
    double[] firstColumn(LanczosTridiagonal t, double noise);

    /** The default limit on the depth. */
    int mostDepth();

    /** The least depth at which the bias can be judged. */
    default int leastDepth() {
        return 2;
    }
}
