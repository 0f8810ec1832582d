package org.randnla.kernel;

import org.randnla.internal.simd.KernelChoice;

/**
 * The formula of a kernel. A built-in one is a scalar function of an inner product or a distance, applied to an array
 * in place.
 */
sealed interface KernelFunction {
    /** (scale·⟨x, y⟩ + offset)^degree. */
    record Polynomial(int degree, double scale, double offset) implements KernelFunction {
        void map(double[] products, int count, double[] workspace) {
            for (int i = 0; i < count; i++) {
                workspace[i] = scale * products[i] + offset;
                products[i] = workspace[i];
            }
            for (int power = 1; power < degree; power++) {
                for (int i = 0; i < count; i++) {
                    products[i] *= workspace[i];
                }
            }
        }
    }

    /** A function of the squared distance between prepared points, which is 1 at 0. */
    sealed interface Radial extends KernelFunction {
        /** Exponents below {@code minExponent} count as −∞. */
        void map(double[] squares, int count, double[] workspace, double minExponent);
    }

    /** A function of the distance between the points, divided by a bandwidth. */
    sealed interface Stationary extends Radial {
        double bandwidth();
    }

    /** exp(−r²/2), where r is the distance divided by the bandwidth. */
    record Gaussian(double bandwidth) implements Stationary {
        @Override
        public void map(double[] squares, int count, double[] workspace, double minExponent) {
            for (int i = 0; i < count; i++) {
                squares[i] *= -0.5;
            }
            KernelChoice.ELEMENTARY_FUNCTIONS.exp(squares, count, minExponent);
        }
    }

    /** For ν = p + 1/2, a polynomial of degree p in s = √(2ν)·r, times exp(−s). */
    record Matern(int p, double bandwidth) implements Stationary {
        @Override
        public void map(double[] squares, int count, double[] workspace, double minExponent) {
            for (int i = 0; i < count; i++) {
                squares[i] = Math.max(2 * minExponent, -Math.sqrt((2 * p + 1) * squares[i]));
                workspace[i] = 1;
            }
            // Horner's rule, by the ratios of successive coefficients.
            for (int j = p - 1; j >= 0; j--) {
                double ratio = 2.0 * (p - j) / (2 * p - j) / (j + 1);
                for (int i = 0; i < count; i++) {
                    workspace[i] = 1 - ratio * squares[i] * workspace[i];
                }
            }
            KernelChoice.ELEMENTARY_FUNCTIONS.exp(squares, count, minExponent);
            for (int i = 0; i < count; i++) {
                squares[i] *= workspace[i];
            }
        }
    }

    /** 1 − 2θ/π. The angle comes from the chord between unit vectors, since their inner product loses small ones. */
    record Angular() implements Radial {
        @Override
        public void map(double[] squares, int count, double[] workspace, double minExponent) {
            for (int i = 0; i < count; i++) {
                squares[i] = Math.min(1, Math.sqrt(squares[i]) / 2);
            }
            KernelChoice.ELEMENTARY_FUNCTIONS.asin(squares, count);
            for (int i = 0; i < count; i++) {
                squares[i] = 1 - 4 / Math.PI * squares[i];
            }
        }
    }

    /** A caller's function of two points. */
    record Callback(Kernel.Formula formula) implements KernelFunction {}
}
