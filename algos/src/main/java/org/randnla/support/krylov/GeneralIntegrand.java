package org.randnla.support.krylov;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * A caller's function, through the eigenvalues of T. The bias is taken to be at most the change in the rule since half,
 * or since three quarters, of the depth k. That holds if the error decays at least as 1/k.
 *
 * @param entryEpsilon that of the caller's matrix, whose products may be more precise
 */
public record GeneralIntegrand(DoubleUnaryOperator f, double entryEpsilon) implements Integrand {
    private static final double EPSILON_MULTIPLE = 16;

    /** A change of f near zero below this fraction of its size is ignored, as that of the square root is in float64. */
    private static final double NEGLIGIBLE_CHANGE = 1e-6;

    @Override
    public Rule integrate(LanczosTridiagonal t, double relativeError) {
        int k = t.depth();
        LanczosTridiagonal.GaussRule gauss = t.gaussRule(k);
        List<Rule> terms = atNodes(gauss.nodes(), t.norm(), relativeError);
        double value = sum(gauss, j -> terms.get(j).value());
        double bias = t.isComplete() ? 0 : unseenNearZero(t, gauss.nodes(), terms);
        for (int depth : t.isComplete() ? new int[0] : new int[] {k / 2, 3 * k / 4}) {
            LanczosTridiagonal.GaussRule earlier = t.gaussRule(Math.max(1, depth));
            bias = Math.max(bias, Math.abs(value - sum(earlier, j -> at(earlier.nodes()[j], t.norm(), relativeError))));
        }
        // The square roots of the weights have absolute errors, so a large f at a light node counts for more.
        double size = IntStream.range(0, k)
                .mapToDouble(j -> Math.sqrt(gauss.weights()[j]) * terms.get(j).size())
                .max()
                .orElse(0);
        return new Rule(
                value,
                bias,
                EPSILON_MULTIPLE * relativeError * size
                        + sum(gauss, j -> terms.get(j).rounding()),
                size);
    }

    private static double sum(LanczosTridiagonal.GaussRule gauss, IntToDoubleFunction term) {
        return IntStream.range(0, gauss.nodes().length)
                .mapToDouble(j -> gauss.weights()[j] * term.applyAsDouble(j))
                .sum();
    }

    /**
     * A rule whose nodes all give the same value seems to have converged, as that of exp(−x) does while they are all
     * large. This is what the eigenvalues between them and zero could still add.
     */
    private double unseenNearZero(LanczosTridiagonal t, double[] nodes, List<Rule> terms) {
        double value = terms.getFirst().value();
        if ((nodes[0] <= 0 && nodes[nodes.length - 1] >= 0) || terms.stream().anyMatch(term -> term.value() != value)) {
            return 0;
        }
        double change = Math.abs(f.applyAsDouble(0) - value);
        return Double.isFinite(change) ? change * t.massBeyond(0) : 0;
    }

    @Override
    public List<Rule> atEigenvalues(double[] values, double relativeError) {
        return atNodes(values, Math.max(-values[0], values[values.length - 1]), relativeError);
    }

    /** f at each node, with the change that the node's rounding error could make in it. */
    private List<Rule> atNodes(double[] nodes, double norm, double relativeError) {
        double[] values =
                Arrays.stream(nodes).map(x -> at(x, norm, relativeError)).toArray();
        double largest = Arrays.stream(values).map(Math::abs).max().orElse(0);
        double error = relativeError * norm;
        List<Rule> terms = new ArrayList<>();
        for (int j = 0; j < nodes.length; j++) {
            double change;
            if (Math.abs(nodes[j]) <= EPSILON_MULTIPLE * error) {
                // From the right of zero, so that a jump there, as in counting the rank, is no change.
                change = changeBetween(Double.MIN_NORMAL, Math.abs(nodes[j]) + Double.MIN_NORMAL);
                change = change > NEGLIGIBLE_CHANGE * largest ? change : 0;
            } else {
                // Towards the middle of the spectrum, where f is defined.
                double middle = nodes[0] / 2 + nodes[nodes.length - 1] / 2;
                change = changeBetween(nodes[j], nodes[j] + Math.signum(middle - nodes[j]) * error);
            }
            terms.add(new Rule(values[j], 0, change, Math.abs(values[j])));
        }
        return terms;
    }

    private double changeBetween(double x, double y) {
        double change = Math.abs(f.applyAsDouble(x) - f.applyAsDouble(y));
        return Double.isFinite(change) ? change : 0;
    }

    @Override
    public double[] firstColumn(LanczosTridiagonal t, double relativeError) {
        return t.firstColumn(x -> at(x, t.norm(), relativeError), t.depth());
    }

    /**
     * f, checked to be finite. A node within rounding error of zero is taken as zero, so that f may be the square root
     * of a semidefinite matrix. So is one outside f's domain that the rounding of the entries explains.
     */
    private double at(double node, double norm, double relativeError) {
        double x = Math.abs(node) <= EPSILON_MULTIPLE * relativeError * norm ? 0 : node;
        double y = f.applyAsDouble(x);
        if (Double.isNaN(y) && Math.abs(x) <= EPSILON_MULTIPLE * entryEpsilon * norm) {
            y = f.applyAsDouble(0);
        }
        if (!Double.isFinite(y)) {
            throw new IllegalArgumentException("the function is " + y + " at " + x
                    + ", which is within the range of the eigenvalues; it must be finite in float64 over that whole"
                    + " range, so shift or scale the matrix");
        }
        return y;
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
