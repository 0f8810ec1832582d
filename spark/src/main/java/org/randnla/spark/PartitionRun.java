package org.randnla.spark;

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
 * A pass over one partition, a block for each piece. Its native memory is freed after the last piece, or else when the
 * task ends, which Spark reports on the task's own thread.
 */
final class PartitionRun implements Iterator<Piece> {
    private final Deque<Runnable> releases = new ArrayDeque<>();
    private final boolean yieldsRows;
    private final Packer packer;
    private final Pass.Worker worker;
    private long covered;

    private PartitionRun(Iterator<NumberedRow> rows, Pass pass, BroadcastData shipment, boolean yieldsRows) {
        this.yieldsRows = yieldsRows;
        TaskCompletionListener listener = _ -> release();
        TaskContext.get().addTaskCompletionListener(listener);
        releases.push(TaskThreads.follow()::close);
        Scratch scratch = Scratch.open();
        releases.push(scratch::close);
        BroadcastData.Opened opened = shipment.open(scratch);
        packer = new Packer(rows, opened.columns(), pass);
        releases.push(packer::close);
        worker = pass.start(opened, scratch);
    }

    /** An empty partition costs nothing, and gives nothing. */
    static Iterator<Piece> over(Iterator<NumberedRow> rows, Pass pass, BroadcastData shipment, boolean yieldsRows) {
        return rows.hasNext() ? new PartitionRun(rows, pass, shipment, yieldsRows) : Collections.emptyIterator();
    }

    @Override
    public boolean hasNext() {
        return !releases.isEmpty();
    }

    @Override
    public Piece next() {
        if (!hasNext()) {
            throw new NoSuchElementException();
        }
        while (packer.hasNext()) {
            RowBlock block = packer.next();
            covered += block.entries().rows();
            try (Scratch scratch = Scratch.open()) {
                Matrix result = worker.visit(block, scratch);
                if (yieldsRows && result != null) {
                    return Piece.ofRows(rowsOf(result, block));
                }
            }
        }
        Piece last = Piece.ofTotals(covered, worker.totals());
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
        while (!releases.isEmpty()) {
            releases.pop().run();
        }
    }
}
