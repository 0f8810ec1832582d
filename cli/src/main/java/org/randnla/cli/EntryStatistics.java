package org.randnla.cli;

import java.util.Arrays;
import org.randnla.StoredMatrix;
import org.randnla.internal.matrix.SparseStorage;

/** The signs and sizes of a matrix's entries on and off its diagonal. */
final class EntryStatistics {
    /** Whether there is such an entry off the diagonal. */
    boolean positive;

    boolean negative;

    /** The sums of the sizes. */
    double diagonal;

    double offDiagonal;

    /** For each row, its diagonal entry less the sizes of the others, with an allowance for rounding. */
    private final double[] margins;

    private final double allowance;

    private EntryStatistics(StoredMatrix a) {
        margins = new double[a.rows()];
        allowance = 1 + 100 * a.type().epsilon();
    }

    static EntryStatistics of(StoredMatrix a) {
        EntryStatistics survey = new EntryStatistics(a);
        SparseStorage.forEach(a, (i, j, value, _) -> survey.take(i, j, value));
        return survey;
    }

    private void take(int i, int j, double value) {
        if (i == j) {
            diagonal += Math.abs(value);
            margins[i] += allowance * value;
        } else {
            positive |= value > 0;
            negative |= value < 0;
            offDiagonal += Math.abs(value);
            margins[i] -= Math.abs(value);
        }
    }

    boolean isDominant() {
        return Arrays.stream(margins).allMatch(margin -> margin >= 0);
    }
}
