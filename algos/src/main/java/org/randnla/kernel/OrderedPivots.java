package org.randnla.kernel;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.randnla.internal.random.RandomStream;
import org.randnla.internal.random.WeightedDraw;

/**
 * Takes points in a given order. A pivot whose residual is tiny beside the largest would amplify rounding errors, so it
 * waits for the next pass.
 */
final class OrderedPivots implements PivotRule {
    private final PartialCholesky cholesky;
    private final int[] order;
    private int next;

    OrderedPivots(PartialCholesky cholesky, int[] order) {
        this.cholesky = cholesky;
        this.order = order;
    }

    static OrderedPivots weighted(PartialCholesky cholesky, double[] weights, RandomStream stream) {
        return new OrderedPivots(cholesky, WeightedDraw.of(weights, weights.length, stream));
    }

    private double share(int point) {
        return cholesky.share(point, cholesky.residual()[point]);
    }

    private double leastShare() {
        return Math.pow(cholesky.points.type().epsilon(), 0.25)
                * Arrays.stream(order).mapToDouble(this::share).max().orElse(0);
    }

    @Override
    public int[] propose(int count) {
        double least = leastShare();
        IntStream.Builder proposals = IntStream.builder();
        for (int looked = 0, found = 0; looked < order.length && found < count; looked++) {
            if (share(order[next]) > least) {
                proposals.add(order[next]);
                found++;
            }
            next = (next + 1) % order.length;
        }
        return proposals.build().toArray();
    }

    @Override
    public void choose(int[] proposals, Candidates candidates, int most) {
        double least = leastShare();
        for (int i = 0; i < proposals.length && candidates.count() < most; i++) {
            if (cholesky.share(proposals[i], candidates.residual(i)) > (candidates.count() == 0 ? 0 : least)) {
                candidates.take(i);
            }
        }
    }
}
