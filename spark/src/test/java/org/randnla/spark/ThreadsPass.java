package org.randnla.spark;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.randnla.Matrix;
import org.randnla.Threads;
import org.randnla.support.distributed.BroadcastData;
import org.randnla.support.distributed.Pass;
import org.randnla.support.distributed.PreparedPass;
import org.randnla.support.distributed.RowBlock;

/** Gives the thread count of a task, and in a local session shows its arena. It may fail instead. */
record ThreadsPass(boolean fails) implements Pass<Pass.NoTotals> {
    static final List<MemorySegment.Scope> SCOPES = Collections.synchronizedList(new ArrayList<>());

    @Override
    public Worker<NoTotals> start(BroadcastData.OffHeap broadcast, Arena arena) {
        return new Worker<>() {
            @Override
            public Matrix visit(RowBlock block, Arena scratch) {
                SCOPES.addAll(List.of(
                        arena.scope(),
                        scratch.scope(),
                        ((Matrix) block.entries()).segment().scope()));
                if (fails) {
                    throw new IllegalStateException("on purpose");
                }
                return Matrix.copyOf(new double[][] {{Threads.count()}}, scratch);
            }

            @Override
            public NoTotals totals() {
                return NoTotals.NONE;
            }
        };
    }

    @Override
    public NoTotals merge(NoTotals totals, NoTotals other) {
        return totals;
    }

    /** Reads one row, and leaves the rest of its partition unread. */
    static double threadsIn(SparkMatrix a) {
        return RddPartitions.rowsOf(a.read(a.columns())
                        .outputs(new PreparedPass<>(new ThreadsPass(false), BroadcastData.of(a.columns()))))
                .first()
                .values[0];
    }

    @Override
    public int width() {
        return 1;
    }

    @Override
    public long totalsSize(int columns) {
        return 0;
    }
}
