package org.randnla.support.distributed;

import java.io.Serializable;
import java.lang.foreign.Arena;
import org.jspecify.annotations.Nullable;
import org.randnla.Matrix;

/**
 * One pass over all rows, as a map and a reduction. It holds only sizes and seeds; any matrix that it needs comes in a
 * {@link BroadcastData}.
 *
 * <p>A pass is sent by Java serialization, so it may be a record. Its totals and the broadcast data may be sent by Spark's
 * Kryo, which can serialize neither records nor immutable lists, so they are plain classes of arrays.
 *
 * @param <T> the totals: what the pass accumulates over a set of rows
 */
public interface Pass<T extends Serializable> extends Serializable {
    /** The totals of a pass that only yields rows. */
    enum NoTotals {
        NONE
    }

    /** The state of the pass on one partition. It lives in the arena that was given to {@link #start}. */
    interface Worker<T> {
        /** Adds a block to the totals, and returns its rows of a tall result, if there is one. */
        @Nullable
        Matrix visit(RowBlock block, Arena arena);

        T totals();
    }

    Worker<T> start(BroadcastData.OffHeap broadcast, Arena arena);

    /** The totals of two sets of rows together. It may overwrite the first. */
    T merge(T totals, T other);

    /** The largest number of columns of a dense matrix that a worker forms for the rows of a block. */
    int width();

    /** How many numbers the totals hold. A worker touches all of them for each block. */
    long totalsSize(int columns);
}
