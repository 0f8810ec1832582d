package org.randnla.kernel;

import java.util.stream.IntStream;
import org.randnla.internal.random.DiscreteDistribution;
import org.randnla.internal.random.RandomStream;
import org.randnla.support.RunContext;

/**
 * Accelerated randomly pivoted Cholesky (Epperly, Tropp and Webber, arXiv:2410.03969). A block is drawn from the
 * residual diagonal, and thinned by rejection, so that the pivots have the same distribution as if they were drawn one
 * at a time.
 */
final class RandomPivots implements PivotRule {
    private final PartialCholesky cholesky;
    private final RandomStream stream;
    private final RandomStream.Cursor uniforms;
    private long round;

    RandomPivots(PartialCholesky cholesky, RunContext context) {
        this.cholesky = cholesky;
        stream = context.stream("proposals");
        uniforms = context.stream("rejection").cursor();
    }

    @Override
    public int[] propose(int count) {
        return new DiscreteDistribution(cholesky.residual()).draw(stream.child(round++), count);
    }

    @Override
    public void choose(int[] proposals, ResidualBlock candidates, int limit) {
        double[] before = IntStream.range(0, proposals.length)
                .mapToDouble(candidates::residual)
                .toArray();
        for (int i = 0; i < proposals.length && candidates.count() < limit; i++) {
            double current = candidates.residual(i);
            if (uniforms.uniform() * before[i] < current && cholesky.relativeResidual(proposals[i], current) > 0) {
                candidates.eliminate(i);
            }
        }
    }
}
