package org.randnla.kernel;

import static org.randnla.ElementType.FLOAT64;

import java.lang.foreign.Arena;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Dense;

/**
 * The monomials φ(x) for which ⟨φ(x), φ(y)⟩ is exactly a polynomial kernel, in float64. K = ΦΦ* has the square of Φ's
 * condition number, so a problem that K cannot decide is solved from Φ.
 *
 * @param origin is subtracted from each point first
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record PolynomialFeatures(KernelFunction.Polynomial kernel, double[] origin) {
    /** The limit on the shorter side of Φ, whose dense factorization takes the square of it for each row. */
    private static final int MAX_ORDER = 2048;

    /** The limit on the entries of a Φ that is larger than the points themselves. */
    private static final double MAX_ENTRIES = 1 << 27;

    /** Null unless the kernel is a polynomial whose features are few enough to factor. */
    static @Nullable PolynomialFeatures of(Points points) {
        if (!(points instanceof EuclideanPoints euclidean
                && euclidean.function() instanceof KernelFunction.Polynomial kernel)) {
            return null;
        }
        PolynomialFeatures features = new PolynomialFeatures(kernel, new double[points.inputs()]);
        boolean affordable = Math.min(points.size(), features.count()) <= MAX_ORDER
                && (kernel.degree() == 1 || points.size() * features.count() <= MAX_ENTRIES);
        return affordable ? features : null;
    }

    /** Features that differ from these by a constant, and have no large mean if the degree is 1. */
    PolynomialFeatures centredOn(Points points) {
        return kernel.degree() == 1
                ? new PolynomialFeatures(kernel, EuclideanPoints.mean(((EuclideanPoints) points).coordinates()))
                : this;
    }

    /** The coordinates, and a constant one for the kernel's offset. */
    private int variables() {
        return origin.length + (kernel.offset() > 0 ? 1 : 0);
    }

    private double count() {
        double count = 1;
        for (int k = 1; k <= kernel.degree(); k++) {
            count = count * (variables() - 1.0 + k) / k;
        }
        return count;
    }

    /** Φ, with a row for each point. */
    Matrix of(Points points, Arena arena) {
        return at(((EuclideanPoints) points).coordinates(), arena);
    }

    private Matrix at(Matrix points, Arena arena) {
        Matrix phi = Matrix.zeros(FLOAT64, points.rows(), (int) count(), arena);
        try (Scratch scratch = Scratch.open()) {
            Matrix u = Matrix.zeros(FLOAT64, points.rows(), variables(), scratch);
            for (int c = 0; c < variables(); c++) {
                for (int i = 0; i < points.rows(); i++) {
                    u.set(
                            i,
                            c,
                            c < origin.length
                                    ? Math.sqrt(kernel.scale()) * (points.get(i, c) - origin[c])
                                    : Math.sqrt(kernel.offset()));
                }
            }
            int[] factors = new int[kernel.degree()];
            for (int j = 0; j < phi.columns(); j++) {
                Matrix monomial = phi.columnBlock(j, 1);
                Blas.add(Math.sqrt(multinomial(factors)), u.columnBlock(factors[0], 1), 0, monomial);
                for (int k = 1; k < factors.length; k++) {
                    Dense.scaleRows(u.columnBlock(factors[k], 1), monomial);
                }
                advance(factors);
            }
        }
        return phi;
    }

    /** The number of orderings of these ascending indices. */
    private static double multinomial(int[] factors) {
        double orderings = 1;
        for (int k = 1, repeats = 1; k < factors.length; k++) {
            repeats = factors[k] == factors[k - 1] ? repeats + 1 : 1;
            orderings = orderings * (k + 1) / repeats;
        }
        return orderings;
    }

    /** Steps to the next ascending indices, in lexicographic order. */
    private void advance(int[] factors) {
        int k = factors.length - 1;
        while (k > 0 && factors[k] == variables() - 1) {
            k--;
        }
        Arrays.fill(factors, k, factors.length, factors[k] + 1);
    }

    /** The functions x ↦ φ(x)·W + offset, for points of this type. */
    BasisExpansion expansion(ElementType type, Matrix weights, Matrix offset) {
        return new BasisExpansion(
                type, origin.length, offset, BasisExpansion.batchFor(weights.rows()), (points, out) -> {
                    try (Scratch scratch = Scratch.open()) {
                        at(points, scratch).apply(weights, out);
                    }
                });
    }
}
