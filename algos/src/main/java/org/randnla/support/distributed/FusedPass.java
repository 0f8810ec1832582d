package org.randnla.support.distributed;

import java.io.Serializable;
import java.lang.foreign.Arena;
import org.jspecify.annotations.Nullable;
import org.randnla.Matrix;

/** Two passes that read the rows together. It yields the rows of the second. */
record FusedPass<A extends Serializable, B extends Serializable>(Pass<A> first, Pass<B> second)
        implements Pass<FusedPass.Totals<A, B>> {
    static final class Totals<A extends Serializable, B extends Serializable> implements Serializable {
        private static final long serialVersionUID = 1;

        final A first;
        final B second;

        Totals(A first, B second) {
            this.first = first;
            this.second = second;
        }
    }

    @Override
    public Worker<Totals<A, B>> start(BroadcastData.OffHeap broadcast, Arena arena) {
        Worker<A> firstWorker = first.start(broadcast, arena);
        Worker<B> secondWorker = second.start(broadcast, arena);
        return new Worker<>() {
            @Override
            public @Nullable Matrix visit(RowBlock block, Arena scratch) {
                firstWorker.visit(block, scratch);
                return secondWorker.visit(block, scratch);
            }

            @Override
            public Totals<A, B> totals() {
                return new Totals<>(firstWorker.totals(), secondWorker.totals());
            }
        };
    }

    @Override
    public Totals<A, B> merge(Totals<A, B> totals, Totals<A, B> other) {
        return new Totals<>(first.merge(totals.first, other.first), second.merge(totals.second, other.second));
    }

    @Override
    public int width() {
        return Math.max(first.width(), second.width());
    }

    @Override
    public long totalsSize(int columns) {
        return first.totalsSize(columns) + second.totalsSize(columns);
    }
}
