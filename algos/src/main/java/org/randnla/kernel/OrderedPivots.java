package org.randnla.kernel;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.randnla.internal.random.RandomStream;
import org.randnla.internal.random.WeightedDraw;

/**
 * Takes points in a given order. A pivot whose residual is tiny compared with the largest would amplify rounding
 * errors, so it waits for the next pass.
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

    private double relativeResidual(int point) {
        return cholesky.relativeResidual(point, cholesky.residual()[point]);
    }

    private double threshold() {
        return Math.pow(cholesky.points.type().epsilon(), 0.25)
                * Arrays.stream(order).mapToDouble(this::relativeResidual).max().orElse(0);
    }

    @Override
    public int[] propose(int count) {
        double threshold = threshold();
        IntStream.Builder proposals = IntStream.builder();
        for (int scanned = 0, found = 0; scanned < order.length && found < count; scanned++) {
            if (relativeResidual(order[next]) > threshold) {
                proposals.add(order[next]);
                found++;
            }
            next = (next + 1) % order.length;
        }
        return proposals.build().toArray();
    }

    @Override
    public void choose(int[] proposals, ResidualBlock candidates, int limit) {
        double threshold = threshold();
        for (int i = 0; i < proposals.length && candidates.count() < limit; i++) {
            if (cholesky.relativeResidual(proposals[i], candidates.residual(i))
                    > (candidates.count() == 0 ? 0 : threshold)) {
                candidates.eliminate(i);
            }
        }
    }
}
