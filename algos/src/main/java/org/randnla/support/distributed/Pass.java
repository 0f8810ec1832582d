package org.randnla.support.distributed;

import java.io.Serializable;
import java.lang.foreign.Arena;
import org.jspecify.annotations.Nullable;
import org.randnla.Matrix;

/**
 * One view of all rows. A pass holds only sizes and seeds; any matrix that it needs comes in a {@link BroadcastData}. Totals
 * are plain arrays, which every serializer takes.
 */
public interface Pass extends Serializable {
    /** The work on one partition, which lives in the arena that it started in. */
    interface Worker {
        /** Adds a block to the totals, and returns its rows of a tall result, if there is one. */
        @Nullable
        Matrix visit(RowBlock block, Arena arena);

        default double[][] totals() {
            return new double[0][];
        }
    }

    Worker start(BroadcastData.Opened shipment, Arena arena);

    /** The totals of two sets of rows together. It may overwrite the first. */
    default double[][] merge(double[][] totals, double[][] more) {
        for (int i = 0; i < totals.length; i++) {
            for (int e = 0; e < totals[i].length; e++) {
                totals[i][e] += more[i][e];
            }
        }
        return totals;
    }

    /** The most columns of a dense matrix that a worker forms for the rows of a block. */
    int width();

    /** How many numbers the totals hold. A worker touches all of them for each block. */
    long totalsSize(int columns);
}
