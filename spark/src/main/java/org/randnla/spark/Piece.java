package org.randnla.spark;

import java.io.Serializable;
import org.randnla.support.distributed.Pass;

/** What a task gives: some rows of a tall result, or at its end the totals and the number of rows that they cover. */
final class Piece implements Serializable {
    private static final long serialVersionUID = 1;

    static final Piece NOTHING = ofRows(new NumberedRow[0]);

    final NumberedRow[] rows;
    final long covered;
    final double[][] totals;

    private Piece(NumberedRow[] rows, long covered, double[][] totals) {
        this.rows = rows;
        this.covered = covered;
        this.totals = totals;
    }

    static Piece ofRows(NumberedRow[] rows) {
        return new Piece(rows, 0, new double[0][]);
    }

    static Piece ofTotals(long covered, double[][] totals) {
        return new Piece(NOTHING.rows, covered, totals);
    }

    /** The totals of both, without their rows. A partition has one set of totals, so cached ones are never overwritten. */
    Piece plus(Piece other, Pass pass) {
        if (covered == 0 || other.covered == 0) {
            return other.covered == 0 ? this : other;
        }
        try (TaskThreads _ = TaskThreads.follow()) {
            return ofTotals(covered + other.covered, pass.merge(totals, other.totals));
        }
    }
}
