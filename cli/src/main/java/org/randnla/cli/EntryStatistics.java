package org.randnla.cli;

import java.util.Arrays;
import org.randnla.StoredMatrix;
import org.randnla.internal.matrix.SparseStorage;

/** The signs and magnitudes of a matrix's entries on and off its diagonal. */
final class EntryStatistics {
    boolean hasPositiveOffDiagonal;
    boolean hasNegativeOffDiagonal;

    /** The sums of the magnitudes. */
    double diagonalSum;

    double offDiagonalSum;

    /** For each row, its diagonal entry less the magnitudes of the others, with an allowance for rounding. */
    private final double[] margins;

    private final double roundingFactor;

    private EntryStatistics(StoredMatrix a) {
        margins = new double[a.rows()];
        roundingFactor = 1 + 100 * a.type().epsilon();
    }

    static EntryStatistics of(StoredMatrix a) {
        EntryStatistics statistics = new EntryStatistics(a);
        SparseStorage.forEach(a, (i, j, value, _) -> statistics.add(i, j, value));
        return statistics;
    }

    private void add(int i, int j, double value) {
        if (i == j) {
            diagonalSum += Math.abs(value);
            margins[i] += roundingFactor * value;
        } else {
            hasPositiveOffDiagonal |= value > 0;
            hasNegativeOffDiagonal |= value < 0;
            offDiagonalSum += Math.abs(value);
            margins[i] -= Math.abs(value);
        }
    }

    boolean isDiagonallyDominant() {
        return Arrays.stream(margins).allMatch(margin -> margin >= 0);
    }
}
