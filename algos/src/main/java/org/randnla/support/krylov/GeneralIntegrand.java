package org.randnla.support.krylov;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;

/**
 * A caller's function, through the eigenvalues of T. The bias is taken to be at most what the rule has changed since half
 * and since three quarters of the depth, which holds if it falls at least as 1/k.
 */
public record GeneralIntegrand(DoubleUnaryOperator f) implements Integrand {
    private static final double ZERO_ROUNDINGS = 16;

    @Override
    public Rule integrate(LanczosTridiagonal t, double noise) {
        int k = t.depth();
        double[] column = firstColumn(t, noise);
        double value = column[0];
        double bias = 0;
        for (int less : t.isComplete() ? new int[0] : new int[] {k / 2, 3 * k / 4}) {
            bias = Math.max(bias, Math.abs(value - t.firstColumn(checked(t, noise), Math.max(1, less))[0]));
        }
        // The slope of f is unknown, so only the rounding of its values is allowed for.
        double size = Arrays.stream(column).map(Math::abs).max().orElse(0);
        return new Rule(value, bias, ZERO_ROUNDINGS * noise * size);
    }

    @Override
    public double[] firstColumn(LanczosTridiagonal t, double noise) {
        return t.firstColumn(checked(t, noise), t.depth());
    }

    /** A node that is zero but for rounding is zero, so that a square root takes a semidefinite matrix. */
    private DoubleUnaryOperator checked(LanczosTridiagonal t, double noise) {
        return node -> {
            double x = Math.abs(node) <= ZERO_ROUNDINGS * noise * t.norm() ? 0 : node;
            double y = f.applyAsDouble(x);
            if (!Double.isFinite(y)) {
                throw new IllegalArgumentException(
                        "the function is " + y + " at " + x + ", which is within the range of the eigenvalues");
            }
            return y;
        };
    }

    @Override
    public int mostDepth() {
        return 500;
    }

    @Override
    public int leastDepth() {
        return 12;
    }
}
