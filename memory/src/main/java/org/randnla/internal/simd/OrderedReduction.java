package org.randnla.internal.simd;

import org.randnla.internal.Parallel;

/** A sum whose terms are computed in parallel and added in order, so that the thread count changes no bit. */
final class OrderedReduction {
    private OrderedReduction() {}

    /** Both steps are given a slot, below {@code slots}, to hold the term in, and the term's number. */
    static void run(int slots, int terms, Parallel.Task compute, Parallel.Task add) {
        for (int done = 0; done < terms; done += slots) {
            int first = done;
            int count = Math.min(slots, terms - done);
            Parallel.run(count, count, (_, slot) -> compute.run(slot, first + slot));
            for (int slot = 0; slot < count; slot++) {
                add.run(slot, first + slot);
            }
        }
    }
}
