package org.randnla.kernel;

import org.randnla.internal.simd.KernelChoice;

/** What a built-in kernel does to an inner product or a distance. */
sealed interface Profile {
    /** (scale·⟨x, y⟩ + offset)^degree. */
    record Polynomial(int degree, double scale, double offset) implements Profile {
        void map(double[] products, int count, double[] spare) {
            for (int i = 0; i < count; i++) {
                spare[i] = scale * products[i] + offset;
                products[i] = spare[i];
            }
            for (int power = 1; power < degree; power++) {
                for (int i = 0; i < count; i++) {
                    products[i] *= spare[i];
                }
            }
        }
    }

    /** A function of the squared distance between prepared points, which is 1 at 0. */
    sealed interface Radial extends Profile {
        /** Exponents below {@code least} count as −∞. */
        void map(double[] squares, int count, double[] spare, double least);
    }

    /** exp(−r²/2), in units of the bandwidth. */
    record Gaussian(double bandwidth) implements Radial {
        @Override
        public void map(double[] squares, int count, double[] spare, double least) {
            for (int i = 0; i < count; i++) {
                squares[i] *= -0.5;
            }
            KernelChoice.CURVES.exp(squares, count, least);
        }
    }

    /** For ν = p + 1/2, a polynomial of degree p in s = √(2ν)·r, times exp(−s). */
    record Matern(int p, double bandwidth) implements Radial {
        @Override
        public void map(double[] squares, int count, double[] spare, double least) {
            for (int i = 0; i < count; i++) {
                squares[i] = Math.max(2 * least, -Math.sqrt((2 * p + 1) * squares[i]));
                spare[i] = 1;
            }
            // Horner's rule, by the ratios of successive coefficients.
            for (int j = p - 1; j >= 0; j--) {
                double ratio = 2.0 * (p - j) / (2 * p - j) / (j + 1);
                for (int i = 0; i < count; i++) {
                    spare[i] = 1 - ratio * squares[i] * spare[i];
                }
            }
            KernelChoice.CURVES.exp(squares, count, least);
            for (int i = 0; i < count; i++) {
                squares[i] *= spare[i];
            }
        }
    }

    /** 1 − 2θ/π. The angle comes from the chord between unit vectors, since their inner product loses small ones. */
    record Angular() implements Radial {
        @Override
        public void map(double[] squares, int count, double[] spare, double least) {
            for (int i = 0; i < count; i++) {
                squares[i] = Math.min(1, Math.sqrt(squares[i]) / 2);
            }
            KernelChoice.CURVES.asin(squares, count);
            for (int i = 0; i < count; i++) {
                squares[i] = 1 - 4 / Math.PI * squares[i];
            }
        }
    }

    /** A caller's function of two points. */
    record Callback(Kernel.Formula formula) implements Profile {}
}
