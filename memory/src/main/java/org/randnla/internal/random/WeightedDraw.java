package org.randnla.internal.random;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/** Sampling without replacement, in proportion to weights. */
public final class WeightedDraw {
    private WeightedDraw() {}

    /** The first indices to ring, in their order, when each waits an exponential time at the rate of its weight. */
    public static int[] of(double[] weights, long count, RandomStream stream) {
        RandomStream.Cursor words = stream.cursor();
        double[] times = Arrays.stream(weights)
                .map(weight -> -StrictMath.log1p(-words.uniform()) / weight)
                .toArray();
        double last = Arrays.stream(times).sorted().limit(count).reduce(0, (_, later) -> later);
        return IntStream.range(0, times.length)
                .filter(j -> Double.compare(times[j], last) <= 0)
                .boxed()
                .sorted(Comparator.comparingDouble(j -> times[j]))
                .limit(count)
                .mapToInt(j -> j)
                .toArray();
    }
}
