package org.randnla.solve;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.randnla.Matrix;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Dense;

/** Scales the rows and then the columns of a square matrix by powers of two, where their norms differ widely. */
final class Equilibration {
    /** Norms are left alone if they are within this ratio of each other, and within the next ratio of 1. */
    private static final double MAX_SPREAD = 16;

    private static final double MAX_MAGNITUDE = 0x1p10;

    private final double @Nullable [] rows;
    private final double @Nullable [] columns;
    private final double norm;

    /** Scales A in place. */
    Equilibration(Matrix a) {
        rows = scaling(Columns.norms(a.transpose()));
        scaleRows(a);
        columns = scaling(Columns.norms(a));
        scaleColumns(a.transpose());
        norm = a.frobeniusNorm();
    }

    private static double @Nullable [] scaling(double[] norms) {
        double least = Arrays.stream(norms).min().orElse(1);
        double largest = Arrays.stream(norms).max().orElse(1);
        return largest <= MAX_SPREAD * least && largest <= MAX_MAGNITUDE && least >= 1 / MAX_MAGNITUDE
                ? null
                : Columns.powerOfTwoScale(norms);
    }

    /** The Frobenius norm of the scaled matrix. */
    double norm() {
        return norm;
    }

    /** Multiplies the rows of a block as A's rows were. */
    void scaleRows(Matrix block) {
        if (rows != null) {
            Dense.scaleRows(rows, block);
        }
    }

    /** Multiplies the rows of a block as A's columns were. */
    void scaleColumns(Matrix block) {
        if (columns != null) {
            Dense.scaleRows(columns, block);
        }
    }
}
