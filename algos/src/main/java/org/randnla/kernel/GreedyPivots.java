package org.randnla.kernel;

import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.stream.IntStream;

/**
 * Complete pivoting: takes the largest residual diagonal entry each time (§19.2.2). A block ends when its largest entry
 * falls below that of a point outside it.
 */
final class GreedyPivots implements PivotRule {
    private final PartialCholesky cholesky;
    private double largestUnproposed;

    GreedyPivots(PartialCholesky cholesky) {
        this.cholesky = cholesky;
    }

    @Override
    public int[] propose(int count) {
        double[] residual = cholesky.residual();
        PriorityQueue<Integer> largest = new PriorityQueue<>(Comparator.comparingDouble(i -> residual[i]));
        for (int i = 0; i < residual.length; i++) {
            if (residual[i] > (largest.size() > count ? residual[largest.element()] : 0)) {
                largest.add(i);
                if (largest.size() > count + 1) {
                    largest.remove();
                }
            }
        }
        largestUnproposed = largest.size() > count ? residual[largest.remove()] : 0;
        return largest.stream().mapToInt(i -> i).sorted().toArray();
    }

    @Override
    public void choose(int[] proposals, ResidualBlock candidates, int limit) {
        while (candidates.count() < limit) {
            int best = IntStream.range(0, proposals.length)
                    .filter(i -> cholesky.relativeResidual(proposals[i], candidates.residual(i)) > 0)
                    .reduce((i, j) -> candidates.residual(j) > candidates.residual(i) ? j : i)
                    .orElse(-1);
            if (best < 0 || (candidates.count() > 0 && candidates.residual(best) < largestUnproposed)) {
                return;
            }
            candidates.eliminate(best);
        }
    }
}
