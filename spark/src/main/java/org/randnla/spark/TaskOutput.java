package org.randnla.spark;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;
import org.randnla.support.distributed.Pass;

/**
 * One element of a task's output: a block of rows of a tall result, or, as the last element, the totals of the partition.
 * It is no record, since Spark's Kryo cannot serialize one.
 */
final class TaskOutput<T extends Serializable> implements Serializable {
    private static final long serialVersionUID = 1;

    final NumberedRow[] rows;

    /** The number of input rows that the totals account for. */
    final long rowCount;

    final @Nullable T totals;

    private TaskOutput(NumberedRow[] rows, long rowCount, @Nullable T totals) {
        this.rows = rows;
        this.rowCount = rowCount;
        this.totals = totals;
    }

    /** The identity of {@link #merge}. */
    static <T extends Serializable> TaskOutput<T> empty() {
        return ofRows(new NumberedRow[0]);
    }

    static <T extends Serializable> TaskOutput<T> ofRows(NumberedRow[] rows) {
        return new TaskOutput<>(rows, 0, null);
    }

    static <T extends Serializable> TaskOutput<T> ofTotals(long rowCount, T totals) {
        return new TaskOutput<>(new NumberedRow[0], rowCount, totals);
    }

    /** The totals of both, without their rows. A partition has one set of totals, so cached ones are never overwritten. */
    TaskOutput<T> merge(TaskOutput<T> other, Pass<T> pass) {
        if (totals == null || other.totals == null) {
            return other.totals == null ? this : other;
        }
        try (TaskThreads _ = TaskThreads.ofCurrentTask()) {
            return ofTotals(rowCount + other.rowCount, pass.merge(totals, other.totals));
        }
    }
}
