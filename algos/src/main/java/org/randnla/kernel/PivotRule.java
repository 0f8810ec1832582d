package org.randnla.kernel;

import org.randnla.internal.Scratch;
import org.randnla.support.RankTarget;
import org.randnla.support.RunContext;

/** How a partial Cholesky factorization chooses its next block of pivots. */
interface PivotRule {
    /** Up to {@code count} points that are worth a look. There are none if the rule has no more to give. */
    int[] propose(int count);

    /** Takes up to {@code most} of them. */
    void choose(int[] proposals, Candidates candidates, int most);

    /** Adds pivots up to a rank, or until the relative trace error is within a tolerance. */
    static void run(
            PivotRule rule, PartialCholesky cholesky, RankTarget target, int block, RunContext context) {
        int rank = target.largestRank(cholesky.points.size(), cholesky.points.size());
        double tolerance = target instanceof RankTarget.Tolerance wanted ? wanted.tolerance() : 0;
        while (cholesky.rank() < rank && cholesky.relativeError() > tolerance) {
            context.advanceByDigits(cholesky.relativeError(), tolerance, (double) cholesky.rank() / rank);
            int[] proposals = rule.propose(Math.min(block, 2 * (rank - cholesky.rank()) + 8));
            if (proposals.length == 0) {
                return;
            }
            Candidates candidates = cholesky.candidates(proposals);
            for (int i = 0; i < proposals.length; i++) {
                if (cholesky.share(proposals[i], candidates.residual(i)) == 0) {
                    cholesky.drop(proposals[i]);
                }
            }
            rule.choose(proposals, candidates, rank - cholesky.rank());
            try (Scratch scratch = Scratch.open()) {
                cholesky.extend(
                        candidates.takenFrom(proposals),
                        candidates.factor(cholesky.points.type(), scratch),
                        target);
            }
        }
        if (cholesky.relativeError() == 0) {
            cholesky.checkNothingIsLeft(context.stream("columns"));
        }
    }
}
