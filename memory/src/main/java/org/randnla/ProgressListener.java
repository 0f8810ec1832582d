package org.randnla;

/**
 * Receives the progress of a long computation, on the thread that started it. An exception from it ends the computation
 * and reaches the caller.
 */
@FunctionalInterface
public interface ProgressListener {
    /**
     * Called between blocks of work.
     *
     * @param fraction an estimate, from 0 to 1, of how much is done; it never decreases, and ends at 1 on success
     */
    void advanced(double fraction);
}
