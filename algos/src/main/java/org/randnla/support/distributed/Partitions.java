package org.randnla.support.distributed;

import java.io.Serializable;

/** The rows of a finite float64 matrix, wherever they are stored. */
public interface Partitions {
    /** The totals of a pass, and the number of rows that it saw. */
    record Result<T>(long rows, T totals) {}

    int columns();

    /** Gives each row once to a worker of the pass, and merges the workers' totals. There is at least one row. */
    <T extends Serializable> Result<T> run(Pass<T> pass, BroadcastData broadcast);
}
