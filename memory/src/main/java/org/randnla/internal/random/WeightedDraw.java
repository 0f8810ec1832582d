package org.randnla.internal.random;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/** Sampling without replacement, in proportion to weights. */
public final class WeightedDraw {
    private WeightedDraw() {}

    /**
     * Draws {@code count} distinct indices, in order. Each index gets an exponential random key whose rate is its
     * weight, and the smallest keys are taken, which is equivalent to drawing by weight one index at a time.
     */
    public static int[] of(double[] weights, long count, RandomStream stream) {
        RandomStream.Cursor words = stream.cursor();
        double[] keys = Arrays.stream(weights)
                .map(weight -> -StrictMath.log1p(-words.uniform()) / weight)
                .toArray();
        double last = Arrays.stream(keys).sorted().limit(count).reduce(0, (_, later) -> later);
        return IntStream.range(0, keys.length)
                .filter(j -> Double.compare(keys[j], last) <= 0)
                .boxed()
                .sorted(Comparator.comparingDouble(j -> keys[j]))
                .limit(count)
                .mapToInt(j -> j)
                .toArray();
    }
}
