package org.randnla.kernel;

import java.lang.foreign.Arena;
import java.util.Objects;
import org.randnla.Matrix;
import org.randnla.internal.Checks;

/** A positive semidefinite kernel k(x, y) on real points (§19.1.3). Immutable, and thread-safe if its formula is. */
public final class Kernel {
    private static final int MAX_DEGREE = 64;
    private static final int MAX_SMOOTHNESS = 10;

    final KernelFunction function;

    private Kernel(KernelFunction function) {
        this.function = function;
    }

    /** A kernel's value at two points. */
    @FunctionalInterface
    public interface Formula {
        /**
         * k(x, y). The arrays hold the coordinates of the two points; they are valid only during the call, and must not
         * be changed.
         */
        double at(double[] x, double[] y);
    }

    /** ⟨x, y⟩. */
    public static Kernel linear() {
        return polynomial(1, 1, 0);
    }

    /** (2/π)·arcsin of the cosine between x and y, neither of which may be zero. */
    public static Kernel angular() {
        return new Kernel(new KernelFunction.Angular());
    }

    /**
     * (⟨x, y⟩ + 1)^degree.
     *
     * @param degree from 1 to 64
     */
    public static Kernel polynomial(int degree) {
        return polynomial(degree, 1, 1);
    }

    /**
     * (scale·⟨x, y⟩ + offset)^degree.
     *
     * @param degree from 1 to 64
     * @param scale positive and finite
     * @param offset finite and not negative
     */
    public static Kernel polynomial(int degree, double scale, double offset) {
        return new Kernel(new KernelFunction.Polynomial(
                Checks.between("degree", degree, 1, MAX_DEGREE),
                Checks.positive("scale", scale),
                Checks.notNegative("offset", offset)));
    }

    /**
     * exp(−‖x − y‖²/(2σ²)).
     *
     * @param bandwidth σ, positive and finite; scikit-learn's {@code gamma} is 1/(2σ²)
     */
    public static Kernel gaussian(double bandwidth) {
        return new Kernel(new KernelFunction.Gaussian(Checks.positive("bandwidth", bandwidth)));
    }

    /**
     * exp(−‖x − y‖/σ), in the Euclidean norm.
     *
     * @param bandwidth σ, positive and finite
     */
    public static Kernel laplace(double bandwidth) {
        return matern(0.5, bandwidth);
    }

    /**
     * The Matérn kernel in √(2ν)·‖x − y‖/σ, which is 1 at x = y.
     *
     * @param smoothness ν, one of 0.5, 1.5, …, 10.5
     * @param bandwidth σ, positive and finite
     */
    public static Kernel matern(double smoothness, double bandwidth) {
        double p = smoothness - 0.5;
        if (!(p >= 0 && p <= MAX_SMOOTHNESS && p == Math.rint(p))) {
            throw new IllegalArgumentException("smoothness must be one of 0.5, 1.5, ..., 10.5, but is " + smoothness);
        }
        return new Kernel(new KernelFunction.Matern((int) p, Checks.positive("bandwidth", bandwidth)));
    }

    /**
     * A kernel from your own formula. It is called once for each entry, on the thread that called the algorithm, so it
     * is far slower than the built-in kernels. It has no {@link RandomFeatures}.
     *
     * @param formula symmetric, positive semidefinite and finite; an algorithm throws if the entries that it evaluates
     *     show otherwise
     */
    public static Kernel of(Formula formula) {
        return new Kernel(new KernelFunction.Callback(Objects.requireNonNull(formula, "formula")));
    }

    /**
     * The kernel matrix of n points.
     *
     * @param points n×d, float64 or float32, with a point in each row; they are copied into {@code arena}
     * @return an n×n operator of the same type, whose entries are computed on demand
     * @throws IllegalArgumentException if the points are complex or empty, hold NaN or infinity, or overflow the
     *     kernel, or if one is zero and the kernel is {@link #angular}
     */
    public KernelMatrix matrix(Matrix points, Arena arena) {
        Points.checkReal("points", points);
        return new KernelMatrix(
                function instanceof KernelFunction.Callback(Formula formula)
                        ? CallbackPoints.of(formula, points, arena)
                        : EuclideanPoints.of(function, points, arena));
    }

    /** The kind and its parameters. */
    @Override
    public String toString() {
        return function instanceof KernelFunction.Callback ? "a kernel from a formula" : function.toString();
    }
}
