package org.randnla.support.krylov;

import java.util.ArrayList;
import java.util.List;
import org.randnla.support.error.TruncationError;

/**
 * Decides from the Ritz values of successive passes when a rank-k approximation has converged.
 *
 * <p>Its squared Frobenius error is ‖A‖² − Σσⱼ², so it falls by exactly what a pass adds to that sum, the <i>gain</i>.
 * The gains fall at least geometrically once the iteration converges, which predicts their sum over all further passes.
 * That is compared with the squared error, or with kσₖ² if this is less: under a heavy tail the error says little about
 * the values.
 */
public final class RitzConvergence {
    /** Changes of a Ritz value below this multiple of ε are rounding errors. */
    private static final double NOISE_EPSILONS = 8;

    /** A sudden drop in the gain may hide a slower component, so this fraction of the last gain is always expected. */
    private static final double MIN_REMAINDER = 0.25;

    /** The multiple of the last gain that is expected while its rate of decay is unknown. */
    private static final double MAX_REMAINDER = 1000;

    /** A predicted error of one value is multiplied by this, since algebraic convergence looks geometric for a while. */
    private static final double VALUE_SAFETY_FACTOR = 2;

    /** A run of Ritz values is a cluster if it spans less than this fraction of the drop from it to σₖ. */
    private static final double CLUSTER_WIDTH = 0.05;

    /** A restart slows convergence for a while, so gains are then taken over this many passes. */
    private static final int RESTARTED_WINDOW = 4;

    private double epsilon;
    private final double norm;
    private final List<double[]> history = new ArrayList<>();
    private double[] values = {};
    private int observations;
    private int window = 1;

    /** For a matrix whose Frobenius norm is {@code norm}, or NaN if that is unknown. */
    public RitzConvergence(double epsilon, double norm) {
        this.epsilon = epsilon;
        this.norm = norm;
    }

    /** Sets the precision of the values that follow, relative to the largest. */
    public void setEpsilon(double epsilon) {
        this.epsilon = epsilon;
    }

    /** Takes the Ritz values after a pass. */
    public void observe(double[] next, boolean hasRestarted) {
        values = next;
        observations++;
        history.addFirst(next);
        if (history.size() > 3 * RESTARTED_WINDOW + 1) {
            history.removeLast();
        }
        window = hasRestarted ? RESTARTED_WINDOW : 1;
    }

    boolean isEmpty() {
        return history.isEmpty();
    }

    /** What further passes are predicted to add to the squares of the first k values, divided by σ₁². */
    public double remainingGain(int rank) {
        double gain = gain(0, rank);
        // The slower of two rates, since passes with A and with A* gain unequally. It is NaN until there are two.
        double rate = Math.max(gain / gain(1, rank), gain(1, rank) / gain(2, rank));
        double remainder = rate < 1 ? Math.clamp(rate / (1 - rate), MIN_REMAINDER, MAX_REMAINDER) : MAX_REMAINDER;
        return Double.isNaN(gain) ? Double.POSITIVE_INFINITY : gain * remainder;
    }

    /**
     * The relative error that the last three observations predict for value j, or infinity if one of them lacks it. Its
     * last change is extrapolated at the rate of the values up to it.
     */
    public double valueError(int j) {
        if (history.size() < 3 || history.get(2).length <= j) {
            return Double.POSITIVE_INFINITY;
        }
        double last = 0;
        double earlier = 0;
        for (int i = 0; i <= j; i++) {
            last += relativeChange(0, i);
            earlier += relativeChange(1, i);
        }
        double remainder = last < earlier ? Math.clamp(last / (earlier - last), 1, MAX_REMAINDER) : MAX_REMAINDER;
        return VALUE_SAFETY_FACTOR * remainder * relativeChange(0, j);
    }

    private double relativeChange(int age, int j) {
        double change = history.get(age)[j] - history.get(age + 1)[j];
        return change > noise(j) ? change / values[j] : 0;
    }

    /** The gain over a window of passes, which is the latest if {@code age} is 0. */
    private double gain(int age, int rank) {
        if (history.size() <= (age + 1) * window || history.get((age + 1) * window).length < rank) {
            return Double.NaN;
        }
        double[] before = history.get((age + 1) * window);
        double[] after = history.get(age * window);
        double gain = 0;
        for (int j = 0; j < rank; j++) {
            if (after[j] - before[j] > noise(j)) {
                gain += (after[j] - before[j]) / values[0] * (after[j] / values[0] + before[j] / values[0]);
            }
        }
        return gain;
    }

    /**
     * The change in a value that rounding explains. Small values are usually far better than the bound ε·σ₁, so their
     * allowance starts well below it, and grows so that noise cannot keep the iteration going.
     */
    private double noise(int j) {
        return epsilon * NOISE_EPSILONS * values[j] + epsilon * observations / (4 * NOISE_EPSILONS) * values[0];
    }

    /** The predicted fraction by which the Frobenius error still exceeds the optimal one. */
    public double excess(int rank) {
        double gain = remainingGain(rank);
        return gain == 0 || Double.isInfinite(gain) ? gain : gain / (2 * referenceSquare(rank));
    }

    /**
     * Whether singular values may be missing. A Krylov space holds at most {@code block} copies of a repeated value, and
     * finds more of a tight cluster only slowly, so a full block of them well above σₖ may mean that more exist.
     */
    public boolean mayMissRepeatedValues(int rank, int block, double accuracy) {
        for (int first = 0, last = block - 1; last < rank - 1; first++, last++) {
            double drop = values[last] - values[rank - 1];
            if (drop > NOISE_EPSILONS * epsilon * values[0]
                    && values[first] - values[last] <= CLUSTER_WIDTH * drop
                    && (square(last) - square(rank - 1)) * (rank - 1 - last) > 2 * accuracy * referenceSquare(rank)) {
                return true;
            }
        }
        return false;
    }

    /** The lesser of the squared error and kσₖ². Like all squares here it is divided by σ₁², so that none overflows. */
    private double referenceSquare(int rank) {
        double tail = 0;
        for (int j = rank; j < values.length; j++) {
            tail += square(j);
        }
        double exact = TruncationError.fromNorm(norm, values, rank, epsilon) * (norm / values[0]);
        return Math.min(Double.isNaN(exact) ? tail : exact * exact, rank * square(rank - 1));
    }

    private double square(int j) {
        double relative = values[j] / values[0];
        return relative * relative;
    }
}
