package org.randnla.testing;

import java.lang.foreign.Arena;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.randnla.Matrix;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.Selection;

/** Changes to a problem whose effect on its answer is known. Each returns a column-major copy. */
public final class Transformations {
    private Transformations() {}

    /** Log-uniform over so many decades around 1, with both ends present. They are powers of two, so scaling is exact. */
    public static double[] scales(int count, double decades, long seed) {
        int half = (int) Math.round(decades / 2 / Math.log10(2));
        Random random = new Random(seed);
        return IntStream.of(permutation(count, seed))
                .mapToDouble(i -> Math.scalb(1.0, i == 0 ? -half : i == 1 ? half : random.nextInt(-half, half + 1)))
                .toArray();
    }

    public static int[] permutation(int count, long seed) {
        List<Integer> indices =
                new ArrayList<>(IntStream.range(0, count).boxed().toList());
        Collections.shuffle(indices, new Random(seed));
        return indices.stream().mapToInt(i -> i).toArray();
    }

    /** DA. */
    public static Matrix scaleRows(double[] d, Matrix a, Arena arena) {
        Matrix copy = a.toDense(arena);
        Dense.scaleRows(d, copy);
        return copy;
    }

    /** AD. */
    public static Matrix scaleColumns(Matrix a, double[] d, Arena arena) {
        Matrix copy = a.toDense(arena);
        Dense.scaleRows(d, copy.transpose());
        return copy;
    }

    /** DAD. */
    public static Matrix scaleSymmetrically(double[] d, Matrix a, Arena arena) {
        return scaleColumns(scaleRows(d, a, arena), d, arena);
    }

    /** A[permutation, permutation]. */
    public static Matrix permuteSymmetrically(int[] permutation, Matrix a, Arena arena) {
        return Selection.columns(Selection.rows(a, permutation, arena), permutation, arena);
    }

    /** [A; A; …]. */
    public static Matrix repeatRows(Matrix a, int times, Arena arena) {
        return Selection.rows(
                a, IntStream.range(0, times * a.rows()).map(i -> i % a.rows()).toArray(), arena);
    }
}
