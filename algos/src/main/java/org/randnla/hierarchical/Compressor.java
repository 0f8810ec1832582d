package org.randnla.hierarchical;

import java.lang.foreign.Arena;
import org.randnla.support.RunContext;

/** A method of compression, which keeps what it has sampled from one attempt to the next. */
interface Compressor {
    /** The samples beyond a block's rank. */
    int OVERSAMPLING = 10;

    /**
     * How ranks are chosen.
     *
     * @param max the rank that no block exceeds
     * @param expected the rank that the first samples are drawn for
     */
    record Ranks(int max, int expected) {}

    /** Compresses to about this absolute Frobenius error. The result may refer to {@code arena}. */
    CompressedMatrix attempt(double error, RunContext progress, Arena arena);

    /** Whether a block has needed more than the largest rank. */
    boolean hitRankLimit();
}
