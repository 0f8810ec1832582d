package org.randnla.support.krylov;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;

/**
 * A caller's function, through the eigenvalues of T. The bias is taken to be at most the change in the rule since half,
 * or since three quarters, of the depth k. That holds if the error decays at least as 1/k.
 */
public record GeneralIntegrand(DoubleUnaryOperator f) implements Integrand {
    private static final double EPSILON_MULTIPLE = 16;

    @Override
    public Rule integrate(LanczosTridiagonal t, double relativeError) {
        int k = t.depth();
        double[] column = firstColumn(t, relativeError);
        double value = column[0];
        double bias = 0;
        for (int earlier : t.isComplete() ? new int[0] : new int[] {k / 2, 3 * k / 4}) {
            bias = Math.max(bias, Math.abs(value - t.firstColumn(checked(t, relativeError), Math.max(1, earlier))[0]));
        }
        // The slope of f is unknown, so only the rounding of its values is allowed for.
        double size = Arrays.stream(column).map(Math::abs).max().orElse(0);
        return new Rule(value, bias, EPSILON_MULTIPLE * relativeError * size);
    }

    @Override
    public double[] firstColumn(LanczosTridiagonal t, double relativeError) {
        return t.firstColumn(checked(t, relativeError), t.depth());
    }

    /**
     * f, checked to be finite. A node within rounding error of zero is taken as zero, so that f may be the square root
     * of a semidefinite matrix.
     */
    private DoubleUnaryOperator checked(LanczosTridiagonal t, double relativeError) {
        return node -> {
            double x = Math.abs(node) <= EPSILON_MULTIPLE * relativeError * t.norm() ? 0 : node;
            double y = f.applyAsDouble(x);
            if (!Double.isFinite(y)) {
                throw new IllegalArgumentException(
                        "the function is " + y + " at " + x + ", which is within the range of the eigenvalues");
            }
            return y;
        };
    }

    @Override
    public int defaultMaxDepth() {
        return 500;
    }

    @Override
    public int minDepth() {
        return 12;
    }
}
