package org.randnla.spark;

import java.io.Serializable;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.Iterator;
import java.util.NoSuchElementException;
import org.apache.spark.TaskContext;
import org.apache.spark.util.TaskCompletionListener;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.support.distributed.BroadcastData;
import org.randnla.support.distributed.Pass;
import org.randnla.support.distributed.RowBlock;

/**
 * Runs a pass over one partition lazily, a block of rows at a time. Its native memory is freed after the last output, or
 * else when the task ends, which Spark reports on the task's own thread.
 */
final class PassOverPartition<T extends Serializable> implements Iterator<TaskOutput<T>> {
    private final Deque<Runnable> cleanups = new ArrayDeque<>();
    private final boolean yieldsRows;
    private final RowBlockPacker packer;
    private final Pass.Worker<T> worker;
    private long rowCount;

    private PassOverPartition(Iterator<NumberedRow> rows, Pass<T> pass, BroadcastData broadcast, boolean yieldsRows) {
        this.yieldsRows = yieldsRows;
        TaskCompletionListener listener = _ -> release();
        TaskContext.get().addTaskCompletionListener(listener);
        cleanups.push(TaskThreads.ofCurrentTask()::close);
        Scratch scratch = Scratch.open();
        cleanups.push(scratch::close);
        BroadcastData.OffHeap offHeap = broadcast.copyTo(scratch);
        packer = new RowBlockPacker(rows, offHeap.columns(), pass);
        cleanups.push(packer::close);
        worker = pass.start(offHeap, scratch);
    }

    /** An empty partition costs nothing, and has no output. */
    static <T extends Serializable> Iterator<TaskOutput<T>> over(
            Iterator<NumberedRow> rows, Pass<T> pass, BroadcastData broadcast, boolean yieldsRows) {
        return rows.hasNext()
                ? new PassOverPartition<>(rows, pass, broadcast, yieldsRows)
                : Collections.emptyIterator();
    }

    @Override
    public boolean hasNext() {
        return !cleanups.isEmpty();
    }

    @Override
    public TaskOutput<T> next() {
        if (!hasNext()) {
            throw new NoSuchElementException();
        }
        while (packer.hasNext()) {
            RowBlock block = packer.next();
            rowCount += block.entries().rows();
            try (Scratch scratch = Scratch.open()) {
                Matrix result = worker.visit(block, scratch);
                if (yieldsRows && result != null) {
                    return TaskOutput.ofRows(rowsOf(result, block));
                }
            }
        }
        TaskOutput<T> last = TaskOutput.ofTotals(rowCount, worker.totals());
        release();
        return last;
    }

    private static NumberedRow[] rowsOf(Matrix result, RowBlock block) {
        double[][] values = result.toArray();
        NumberedRow[] rows = new NumberedRow[values.length];
        Arrays.setAll(rows, i -> new NumberedRow(block.positions().applyAsLong(i), result.columns(), null, values[i]));
        return rows;
    }

    private void release() {
        while (!cleanups.isEmpty()) {
            cleanups.pop().run();
        }
    }
}
