package org.randnla.kernel;

import java.lang.foreign.Arena;
import java.util.Objects;
import org.randnla.Matrix;
import org.randnla.internal.Checks;

/** A positive semidefinite kernel k(x, y) on real points (§19.1.3). Immutable, and thread-safe if its formula is. */
public final class Kernel {
    private static final int MOST_DEGREE = 64;
    private static final int MOST_SMOOTHNESS = 10;

    final Profile profile;

    private Kernel(Profile profile) {
        this.profile = profile;
    }

    /** A kernel's value at two points. */
    @FunctionalInterface
    public interface Formula {
        /** The value. The arrays are valid only during the call, and must not be changed. */
        double at(double[] x, double[] y);
    }

    /** ⟨x, y⟩. */
    public static Kernel linear() {
        return polynomial(1, 1, 0);
    }

    /** (2/π)·arcsin of the cosine between x and y, neither of which may be zero. */
    public static Kernel angular() {
        return new Kernel(new Profile.Angular());
    }

    /** (⟨x, y⟩ + 1)^degree. */
    public static Kernel polynomial(int degree) {
        return polynomial(degree, 1, 1);
    }

    /** (scale·⟨x, y⟩ + offset)^degree, for a degree up to 64. */
    public static Kernel polynomial(int degree, double scale, double offset) {
        return new Kernel(new Profile.Polynomial(
                Checks.between("degree", degree, 1, MOST_DEGREE),
                Checks.positive("scale", scale),
                Checks.notNegative("offset", offset)));
    }

    /** exp(−‖x − y‖²/(2σ²)), for the bandwidth σ. */
    public static Kernel gaussian(double bandwidth) {
        return new Kernel(new Profile.Gaussian(Checks.positive("bandwidth", bandwidth)));
    }

    /** exp(−‖x − y‖/σ), in the Euclidean norm. */
    public static Kernel laplace(double bandwidth) {
        return matern(0.5, bandwidth);
    }

    /** The Matérn kernel in √(2ν)·‖x − y‖/σ, for a smoothness ν among 0.5, 1.5, …, 10.5. */
    public static Kernel matern(double smoothness, double bandwidth) {
        double p = smoothness - 0.5;
        if (!(p >= 0 && p <= MOST_SMOOTHNESS && p == Math.rint(p))) {
            throw new IllegalArgumentException("smoothness must be one of 0.5, 1.5, ..., 10.5, but is " + smoothness);
        }
        return new Kernel(new Profile.Matern((int) p, Checks.positive("bandwidth", bandwidth)));
    }

    /** Your own. It is called for each entry, on the thread of the algorithm. */
    public static Kernel of(Formula formula) {
        return new Kernel(new Profile.Callback(Objects.requireNonNull(formula, "formula")));
    }

    /**
     * The kernel matrix of some points, one in each row. They are copied into {@code arena}.
     *
     * @throws IllegalArgumentException if the points are complex or empty, hold NaN or infinity, or overflow the kernel
     */
    public KernelMatrix matrix(Matrix points, Arena arena) {
        Points.checkReal("points", points);
        return new KernelMatrix(
                profile instanceof Profile.Callback(Formula formula)
                        ? CallbackPoints.of(formula, points, arena)
                        : Coordinates.of(profile, points, arena));
    }

    /** The kind and its parameters. */
    @Override
    public String toString() {
        return profile instanceof Profile.Callback ? "a kernel from a formula" : profile.toString();
    }
}
