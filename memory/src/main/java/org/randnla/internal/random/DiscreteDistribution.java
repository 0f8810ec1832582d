package org.randnla.internal.random;

import java.util.Arrays;

/** A distribution on the indices of an array of weights. Immutable. */
public final class DiscreteDistribution {
    private final double[] weights;
    private final double[] cumulative;

    /** Weights are finite, none is negative, and one at least is positive. */
    public DiscreteDistribution(double[] weights) {
        double largest = 0;
        for (int i = 0; i < weights.length; i++) {
            if (!(weights[i] >= 0 && weights[i] < Double.POSITIVE_INFINITY)) {
                throw new IllegalArgumentException(
                        "weights[" + i + "] must be finite and not negative, but is " + weights[i]);
            }
            largest = Math.max(largest, weights[i]);
        }
        if (largest == 0) {
            throw new IllegalArgumentException("weights must have a positive entry");
        }
        double scale = largest;
        this.weights = Arrays.stream(weights).map(weight -> weight / scale).toArray();
        cumulative = this.weights.clone();
        for (int i = 1; i < cumulative.length; i++) {
            cumulative[i] += cumulative[i - 1];
        }
    }

    /** In proportion to the squares, which are scaled so that they cannot overflow. */
    public static DiscreteDistribution ofSquares(double[] norms) {
        double largest = Arrays.stream(norms).max().orElse(0);
        return new DiscreteDistribution(Arrays.stream(norms)
                .map(norm -> norm == 0 ? 0 : (norm / largest) * (norm / largest))
                .toArray());
    }

    public int size() {
        return weights.length;
    }

    public double probability(int index) {
        return weights[index] / cumulative[cumulative.length - 1];
    }

    /** Independent draws. An index of weight 0 is never among them. */
    public int[] draw(RandomStream stream, int count) {
        RandomStream.Cursor words = stream.cursor();
        int[] drawn = new int[count];
        Arrays.setAll(drawn, _ -> firstAbove(words.uniform() * cumulative[cumulative.length - 1]));
        return drawn;
    }

    private int firstAbove(double value) {
        int low = 0;
        int high = cumulative.length - 1;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (cumulative[middle] > value) {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        return low;
    }
}
