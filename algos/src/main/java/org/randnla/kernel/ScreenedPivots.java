package org.randnla.kernel;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Dense;
import org.randnla.support.RunContext;

/**
 * Randomly pivoted Cholesky that draws more points than it needs, and proposes those that would reduce the trace error
 * most. Drawing by the diagonal alone favours outlying points, where a landmark reduces little but its own residual.
 */
final class ScreenedPivots implements PivotRule {
    private static final int OVERSAMPLING = 3;

    /** The rows that are sampled to estimate how much a pivot reduces the trace. */
    private static final int MAX_SAMPLED_ROWS = 512;

    private final PartialCholesky cholesky;
    private final RandomPivots random;

    ScreenedPivots(PartialCholesky cholesky, RunContext context) {
        this.cholesky = cholesky;
        random = new RandomPivots(cholesky, context);
    }

    /**
     * Pivot i takes Σᵣ R[r, i]²/R[i, i] off the trace of the residual R. The rows r are sampled in proportion to their
     * diagonal entries.
     */
    @Override
    public int[] propose(int count) {
        int sampledRows = Math.min(MAX_SAMPLED_ROWS, 8 * count);
        int[] drawn = random.propose(sampledRows + OVERSAMPLING * count);
        int[] rows = Arrays.copyOf(drawn, sampledRows);
        int[] pool = Arrays.stream(drawn, sampledRows, drawn.length).distinct().toArray();
        double[] diagonal = cholesky.residual();
        try (Scratch scratch = Scratch.open()) {
            Matrix block = cholesky.residualAt(rows, pool, scratch);
            Dense.scaleRows(
                    Arrays.stream(rows)
                            .mapToDouble(row -> 1 / Math.sqrt(diagonal[row]))
                            .toArray(),
                    block);
            double[] norms = Columns.norms(block);
            return IntStream.range(0, pool.length)
                    .boxed()
                    .sorted(Comparator.comparingDouble(i -> -norms[i] / Math.sqrt(diagonal[pool[i]])))
                    .limit(count)
                    .mapToInt(i -> pool[i])
                    .toArray();
        }
    }

    @Override
    public void choose(int[] proposals, ResidualBlock candidates, int limit) {
        random.choose(proposals, candidates, limit);
    }
}
