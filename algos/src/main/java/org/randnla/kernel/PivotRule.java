package org.randnla.kernel;

import org.randnla.internal.Scratch;
import org.randnla.support.RankTarget;
import org.randnla.support.RunContext;

/** How a partial Cholesky factorization chooses its next block of pivots. */
interface PivotRule {
    /** Up to {@code count} candidate pivots, or none if the rule has exhausted its points. */
    int[] propose(int count);

    /** Accepts up to {@code limit} of the proposals, by eliminating them from their residual block. */
    void choose(int[] proposals, ResidualBlock candidates, int limit);

    /** Adds blocks of pivots up to the target's rank, or until the relative trace error is within its tolerance. */
    static void run(PivotRule rule, PartialCholesky cholesky, RankTarget target, int block, RunContext context) {
        int rank = target.largestRank(cholesky.points.size(), cholesky.points.size());
        double tolerance = target instanceof RankTarget.Tolerance wanted ? wanted.tolerance() : 0;
        while (cholesky.rank() < rank && cholesky.relativeError() > tolerance) {
            context.advanceByDigits(cholesky.relativeError(), tolerance, (double) cholesky.rank() / rank);
            int[] proposals = rule.propose(Math.min(block, 2 * (rank - cholesky.rank()) + 8));
            if (proposals.length == 0) {
                return;
            }
            ResidualBlock candidates = cholesky.residualBlock(proposals);
            for (int i = 0; i < proposals.length; i++) {
                if (cholesky.relativeResidual(proposals[i], candidates.residual(i)) == 0) {
                    cholesky.clearResidual(proposals[i]);
                }
            }
            rule.choose(proposals, candidates, rank - cholesky.rank());
            try (Scratch scratch = Scratch.open()) {
                cholesky.extend(
                        candidates.pivotsAmong(proposals), candidates.factor(cholesky.points.type(), scratch), target);
            }
        }
        if (cholesky.relativeError() == 0) {
            cholesky.checkResidualIsZero(context.stream("columns"));
        }
    }
}
