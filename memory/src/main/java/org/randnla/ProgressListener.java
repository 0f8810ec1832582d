package org.randnla;

/** Hears how far a long computation has come, on the thread that started it. An exception from it ends the work. */
@FunctionalInterface
public interface ProgressListener {
    /**
     * Called between blocks of work.
     *
     * @param fraction an estimate of the share that is done, which never falls and ends at 1
     */
    void advanced(double fraction);
}
