package org.randnla.kernel;

import java.lang.foreign.Arena;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Selection;
import org.randnla.support.RankTarget;
import org.randnla.support.RunContext;

/** Which landmarks a problem is restricted to: a given number, or those at given indices. */
final class LandmarkSelection {
    /**
     * The factor of all n points would not fit in memory, so landmarks are chosen among this many times their number.
     */
    private static final int POOL_FACTOR = 20;

    private static final int MIN_POOL = 50_000;

    private final int count;
    private final int @Nullable [] given;

    private LandmarkSelection(int count, int @Nullable [] given) {
        this.count = Checks.atLeast("landmarks", count, 1);
        this.given = given;
    }

    static LandmarkSelection to(int count) {
        return new LandmarkSelection(count, null);
    }

    static LandmarkSelection to(int[] indices) {
        return new LandmarkSelection(indices.length, indices.clone());
    }

    /** Landmarks, with their indices among the points. */
    static final class Choice {
        final Landmarks landmarks;
        final int[] indices;

        Choice(Landmarks landmarks, int[] indices) {
            this.landmarks = landmarks;
            this.indices = indices;
        }
    }

    /** The most landmarks that may be chosen. */
    int count() {
        return count;
    }

    /** The indices of the points among which they are chosen. */
    int[] pool(int n, RunContext context) {
        if (given != null) {
            Arrays.stream(given).forEach(index -> Checks.between("a landmark", index, 0, n - 1));
            return given;
        }
        int size = (int) Math.min(n, Math.max(MIN_POOL, (long) POOL_FACTOR * count));
        return Arrays.copyOf(context.stream("pool").cursor().shuffle(Selection.range(0, n), size), size);
    }

    /** Chooses by {@link ScreenedPivots}, which also drops given landmarks that depend linearly on the others. */
    Choice choose(Points points, RunContext context, Arena arena) {
        int[] indices = pool(points.size(), context);
        int rank = Math.min(count, indices.length);
        try (Scratch scratch = Scratch.open()) {
            PartialCholesky cholesky = new PartialCholesky(points.select(indices, scratch), rank, scratch);
            PivotRule.run(
                    new ScreenedPivots(cholesky, context),
                    cholesky,
                    new RankTarget.Fixed(rank),
                    KernelNystrom.BLOCK,
                    context);
            return new Choice(
                    cholesky.landmarks(arena),
                    Arrays.stream(cholesky.pivots()).map(i -> indices[i]).toArray());
        }
    }
}
