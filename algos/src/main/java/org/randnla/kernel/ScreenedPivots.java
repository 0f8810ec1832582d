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
 * Randomly pivoted Cholesky that draws more points than it needs, and proposes those that would explain the most. Drawing
 * by the diagonal alone favours the fringe of a cloud, where a landmark explains little but itself.
 */
final class ScreenedPivots implements PivotRule {
    private static final int SURPLUS = 3;

    /** The rows that stand for all in a pivot's gain. */
    private static final int JUDGES = 512;

    private final PartialCholesky cholesky;
    private final RandomPivots random;

    ScreenedPivots(PartialCholesky cholesky, RunContext context) {
        this.cholesky = cholesky;
        random = new RandomPivots(cholesky, context);
    }

    /** Pivot i takes Σᵣ R[r, i]²/R[i, i] off the trace of the residual R. The rows r are drawn by their own diagonal. */
    @Override
    public int[] propose(int count) {
        int judges = Math.min(JUDGES, 8 * count);
        int[] drawn = random.propose(judges + SURPLUS * count);
        int[] rows = Arrays.copyOf(drawn, judges);
        int[] pool = Arrays.stream(drawn, judges, drawn.length).distinct().toArray();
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
    public void choose(int[] proposals, Candidates candidates, int most) {
        random.choose(proposals, candidates, most);
    }
}
