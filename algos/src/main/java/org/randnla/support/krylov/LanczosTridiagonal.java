package org.randnla.support.krylov;

import static org.randnla.ElementType.FLOAT64;

import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import org.randnla.Matrix;
import org.randnla.Order;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.DenseEigen;
import org.randnla.internal.matrix.Dense;
import org.randnla.support.Bisect;

/**
 * The tridiagonal T of a Lanczos run. It defines the Gauss rule for the spectral measure of the normalized start vector
 * (§6.6). The last off-diagonal entry, which lies outside T, gives bounds on the rule's error.
 */
public final class LanczosTridiagonal {
    private double[] alpha = new double[16];
    private double[] beta = new double[16];
    private int depth;
    private double norm;

    void append(double diagonal, double next) {
        if (depth == alpha.length) {
            alpha = Arrays.copyOf(alpha, 2 * depth);
            beta = Arrays.copyOf(beta, 2 * depth);
        }
        norm = Math.max(norm, Math.abs(diagonal) + next + (depth == 0 ? 0 : beta[depth - 1]));
        alpha[depth] = diagonal;
        beta[depth++] = next;
    }

    int depth() {
        return depth;
    }

    double beta(int j) {
        return beta[j];
    }

    /** Between ‖T‖ and about three times that. */
    double norm() {
        return norm;
    }

    /** Whether Lanczos broke down, which makes the rule exact. */
    boolean isComplete() {
        return depth > 0 && beta[depth - 1] == 0;
    }

    /** Whether sign·(T − zI) is positive definite. */
    boolean isDefinite(double z, int sign) {
        double pivot = 1;
        for (int j = 0; j < depth && pivot > 0; j++) {
            pivot = sign * (alpha[j] - z) - (j == 0 ? 0 : beta[j - 1] * (beta[j - 1] / pivot));
        }
        return pivot > 0;
    }

    /** The largest eigenvalue for the sign 1, and the least for −1. */
    double extreme(int sign) {
        return sign * Bisect.first(-norm, norm, z -> isDefinite(sign * z, -sign));
    }

    /**
     * For a z outside the range of T's eigenvalues, an upper bound on the mass that the measure has at and beyond z:
     * the Christoffel function.
     */
    double massBeyond(double z) {
        double previous = 0;
        double polynomial = 1;
        double squares = 1;
        for (int j = 0; j < depth; j++) {
            if (beta[j] == 0 || squares > 1e100) {
                return 0;
            }
            double next = (z - alpha[j]) / beta[j] * polynomial - (j == 0 ? 0 : beta[j - 1] / beta[j] * previous);
            previous = polynomial;
            polynomial = next;
            squares += next * next;
        }
        return 1 / squares;
    }

    /** A Gauss rule's value, and a bound on its distance from the integral. */
    record Bracket(double value, double gap) {}

    /**
     * The Gauss rule for 1/(x + t), where x is scaled by 1/{@link #norm}. The gap is its distance from the Gauss–Radau
     * rule with a node at {@code floor}, whose error has the opposite sign if the measure lies above that node. These
     * are the recurrences of conjugate gradients, arranged so that the gap suffers no cancellation.
     */
    Bracket resolvent(double t, double floor) {
        double value = 0;
        double residual = 1;
        double coupling = 0;
        // The LDL* pivot of T + t, minus that of T − floor.
        double excess = t + floor;
        for (int j = 0; j < depth && residual > 1e-200; j++) {
            double pivot = alpha[j] / norm + t - coupling;
            double next = beta[j] / norm;
            value += residual / pivot;
            coupling = next * next / pivot;
            residual *= coupling / pivot;
            excess = t + floor + coupling * excess / Math.max(pivot - excess, floor);
        }
        return new Bracket(value, residual / excess);
    }

    /** (T/norm)⁻¹e₁, for a positive definite T. */
    double[] solve() {
        double[] x = new double[depth];
        double[] ratios = new double[depth];
        double rhs = 1;
        for (int j = 0; j < depth; j++) {
            double pivot = (alpha[j] - (j == 0 ? 0 : beta[j - 1] * ratios[j - 1])) / norm;
            ratios[j] = beta[j] / norm / pivot;
            x[j] = rhs / pivot;
            rhs *= -ratios[j];
        }
        for (int j = depth - 2; j >= 0; j--) {
            x[j] -= ratios[j] * x[j + 1];
        }
        return x;
    }

    /** The eigenvalues of a leading block, in ascending order, and the squared first components of their vectors. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record GaussRule(double[] nodes, double[] weights) {}

    GaussRule gaussRule(int order) {
        try (Scratch scratch = Scratch.open()) {
            DenseEigen eigen = decompose(order, scratch);
            double[] components = eigen.vectors().rowBlock(0, 1).toArray(Order.COLUMN_MAJOR);
            return new GaussRule(
                    eigen.values(), Arrays.stream(components).map(x -> x * x).toArray());
        }
    }

    /** f(T)e₁ for the leading block of this order. */
    double[] firstColumn(DoubleUnaryOperator f, int order) {
        try (Scratch scratch = Scratch.open()) {
            DenseEigen eigen = decompose(order, scratch);
            Matrix weighted = eigen.vectors().rowBlock(0, 1).transpose().toDense(scratch);
            Dense.scaleRows(Arrays.stream(eigen.values()).map(f).toArray(), weighted);
            return eigen.vectors().times(weighted, scratch).toArray(Order.COLUMN_MAJOR);
        }
    }

    private DenseEigen decompose(int order, Arena arena) {
        Matrix t = Matrix.zeros(FLOAT64, order, order, arena);
        for (int j = 0; j < order; j++) {
            t.set(j, j, alpha[j]);
            if (j > 0) {
                t.set(j, j - 1, beta[j - 1]);
                t.set(j - 1, j, beta[j - 1]);
            }
        }
        return DenseEigen.of(t, arena);
    }
}
