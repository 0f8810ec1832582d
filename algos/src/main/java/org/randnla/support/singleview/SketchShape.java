package org.randnla.support.singleview;

import org.randnla.ElementType;
import org.randnla.internal.Checks;
import org.randnla.internal.random.SignMatrix;

/**
 * All that determines the linear map of the single-view sketch, and its default rank.
 *
 * @param rangeSize ℓ, at most min(m, n)
 * @param coreSize s, above ℓ
 * @param gaussian whether the maps are Gaussian, and not sparse signs
 */
public record SketchShape(
        ElementType type, int rows, int columns, int rank, int rangeSize, int coreSize, boolean gaussian, long seed) {
    /** The rows of the error sketch. */
    public static final int PROBES = 16;

    /** A few samples more than the theory's 4k and 2ℓ make small ranks reliable. */
    public static final int EXTRA = 8;

    public SketchShape {
        Checks.atLeast("rows", rows, 1);
        Checks.atLeast("columns", columns, 1);
        Checks.rankFits(rank, rows, columns);
        Checks.between("rangeSize", rangeSize, Checks.atLeast("rank", rank, 1), Math.min(rows, columns));
        Checks.between("coreSize", coreSize, rangeSize + 1, SignMatrix.MAX_ROWS);
    }

    /** The range size that suits a rank. */
    public static int rangeSize(int rank, int rows, int columns) {
        return (int) Math.min(4L * rank + EXTRA, Math.min(rows, columns));
    }

    /** The core size that suits a range size. */
    public static int coreSize(int range, int rows, int columns) {
        double modest = Math.sqrt(range * ((double) rows + columns) / 2);
        return (int) Math.max(2.0 * range + EXTRA, Math.min(4.0 * range, modest));
    }

    public boolean hasSameMap(SketchShape other) {
        return atRankOne().equals(other.atRankOne());
    }

    private SketchShape atRankOne() {
        return new SketchShape(type, rows, columns, 1, rangeSize, coreSize, gaussian, seed);
    }

    /** The memory of the four sketches. */
    public double bytes() {
        double core = (double) Math.min(coreSize, rows) * Math.min(coreSize, columns);
        return type.bytes() * (rangeSize * ((double) rows + columns) + core + (double) PROBES * columns);
    }

    @Override
    public String toString() {
        return rows + "x" + columns + " " + type + " with sizes " + rangeSize + " and " + coreSize + ", "
                + (gaussian ? "GAUSSIAN" : "SPARSE_SIGN") + " and seed " + seed;
    }
}
