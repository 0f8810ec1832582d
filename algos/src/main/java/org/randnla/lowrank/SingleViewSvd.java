package org.randnla.lowrank;

import java.lang.foreign.Arena;
import java.util.Objects;
import java.util.function.IntFunction;
import org.randnla.ElementType;
import org.randnla.internal.Checks;
import org.randnla.internal.random.RandomStream;
import org.randnla.support.singleview.SketchShape;

/**
 * The settings of an SVD from one view of a matrix (§15), which need never be held.
 *
 * {@snippet :
 * StreamingSketch sketch = SingleViewSvd.rank(50).open(ElementType.FLOAT64, m, n, arena);
 * sketch.addRows(first, block); // for each block, in any order
 * Svd svd = sketch.svd(arena);
 * }
 *
 * <p>For a range size ℓ and a core size s, the sketch has at most ℓ(m + n) + s² + 16n entries. An update costs as
 * {@link Kind} says, and the SVD O((m + n)ℓ²) operations.
 *
 * <p>The result is not a projection of A. Unless the spectrum decays well within ℓ, its singular values can far exceed
 * the true ones, so look at {@link Svd#reliableValues}. Where the matrix can be read twice, {@link RandomizedSvd} is more
 * accurate. Settings are immutable and thread-safe; each method returns a new object.
 */
public final class SingleViewSvd {
    /** The kinds of test matrix, whose columns are generated from the seed when they are needed. More may be added. */
    public enum Kind {
        /** Eight random signs in each column (§15.3). An entry of A costs about 40 operations in a block, and 100 alone. */
        SPARSE_SIGN,
        /**
         * Gaussian entries, for which the error bound is proved. An entry of A costs 2ℓ + s operations in a block, and
         * s² alone.
         */
        GAUSSIAN
    }

    @FunctionalInterface
    private interface Sizing {
        SketchShape shape(ElementType type, int rows, int columns, boolean gaussian, long seed);
    }

    private final Sizing sizing;
    private final Kind kind;
    private final long seed;

    private SingleViewSvd(Sizing sizing, Kind kind, long seed) {
        this.sizing = sizing;
        this.kind = kind;
        this.seed = seed;
    }

    private static SingleViewSvd of(Sizing sizing) {
        return new SingleViewSvd(sizing, Kind.SPARSE_SIGN, RandomStream.DEFAULT_SEED);
    }

    /**
     * Sizes the sketch for a rank k (§15.2): ℓ = 4k + 8 or min(m, n) if that is less, and s from 2ℓ + 8 to 4ℓ, as far
     * as the core stays a small part of the sketch.
     *
     * @param rank k, from 1 to min(m, n); the default rank of the SVD
     * @throws IllegalArgumentException if the rank is below 1
     */
    public static SingleViewSvd rank(int rank) {
        Checks.atLeast("rank", rank, 1);
        return of((type, rows, columns, gaussian, seed) -> {
            int range = SketchShape.rangeSize(rank, rows, columns);
            return new SketchShape(
                    type, rows, columns, rank, range, SketchShape.coreSize(range, rows, columns), gaussian, seed);
        });
    }

    /**
     * The largest such sketch that fits in so many bytes. Its default rank is (ℓ − 8)/4, and at least 1.
     *
     * @param bytes a limit on {@link StreamingSketch#bytes}; computing the SVD needs about as much again. {@link #open}
     *     refuses one that is too small for rank 1.
     */
    public static SingleViewSvd memory(long bytes) {
        return of((type, rows, columns, gaussian, seed) -> {
            IntFunction<SketchShape> sized = range -> new SketchShape(
                    type,
                    rows,
                    columns,
                    Math.max(1, (range - SketchShape.EXTRA) / 4),
                    range,
                    SketchShape.coreSize(range, rows, columns),
                    gaussian,
                    seed);
            SketchShape best = sized.apply(Math.clamp(Math.min(rows, columns), 1, 4 + SketchShape.EXTRA));
            if (best.bytes() > bytes) {
                throw new IllegalArgumentException("a sketch of a " + rows + "x" + columns + " " + type
                        + " matrix needs at least " + (long) best.bytes() + " bytes, but memory is " + bytes);
            }
            for (int step = 1 << 27; step > 0; step /= 2) {
                int range = best.rangeSize() + step;
                if (range <= Math.min(rows, columns) && sized.apply(range).bytes() <= bytes) {
                    best = sized.apply(range);
                }
            }
            return best;
        });
    }

    /**
     * Gives the sizes themselves, which {@link #open} checks.
     *
     * @param rank k, at least 1; the default rank of the SVD
     * @param rangeSize ℓ, from k to min(m, n)
     * @param coreSize s, above ℓ, and best at least 2ℓ + 1
     */
    public static SingleViewSvd sizes(int rank, int rangeSize, int coreSize) {
        return of((type, rows, columns, gaussian, seed) ->
                new SketchShape(type, rows, columns, rank, rangeSize, coreSize, gaussian, seed));
    }

    /** The kind of the test matrices. The default is {@link Kind#SPARSE_SIGN}. */
    public SingleViewSvd embedding(Kind kind) {
        return new SingleViewSvd(sizing, Objects.requireNonNull(kind, "kind"), seed);
    }

    /** The seed of all randomness. The default is fixed, so sketches with the same settings merge. */
    public SingleViewSvd seed(long seed) {
        return new SingleViewSvd(sizing, kind, seed);
    }

    /**
     * Starts a sketch.
     *
     * @param type the type of every update
     * @param rows m, at least 1
     * @param columns n, at least 1
     * @return the sketch of an m×n matrix of zeros, which can be used as long as {@code arena} is open
     * @throws IllegalArgumentException if the sizes do not fit the matrix, or the sketch does not fit in memory
     */
    public StreamingSketch open(ElementType type, int rows, int columns, Arena arena) {
        return new StreamingSketch(sizing.shape(type, rows, columns, kind == Kind.GAUSSIAN, seed), arena);
    }
}
