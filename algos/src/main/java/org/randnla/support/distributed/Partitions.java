package org.randnla.support.distributed;

/** The rows of a finite float64 matrix, wherever they lie. */
public interface Partitions {
    /** What a pass has gathered, and from how many rows. */
    final class Totals {
        final long rows;
        final double[][] arrays;

        public Totals(long rows, double[][] arrays) {
            this.rows = rows;
            this.arrays = arrays;
        }
    }

    int columns();

    /** Shows each row once to a worker of the pass, and merges the workers' totals. There is at least one row. */
    Totals run(Pass pass, BroadcastData shipment);
}
