package org.randnla.internal;

/**
 * A range of indices in nearly equal parts, for the tasks of a parallel loop over BLAS.
 *
 * @param length the number of indices
 */
public record Partition(int length, int parts) {
    /** About 20 µs of {@code gemm}, from which on a thread that is polling repays the hand-over. */
    private static final double FLOPS_PER_WORKER = 2e6;

    /** Parts start at multiples of this, so that only the last has a partial register tile. */
    private static final int ALIGNMENT = 8;

    /** How many workers suit so many operations at the speed of {@code gemm}. */
    public static int workers(double flops) {
        return flops < 2 * FLOPS_PER_WORKER ? 1 : (int) Math.min(flops / FLOPS_PER_WORKER, Parallel.available());
    }

    /**
     * One part for each worker, or up to four where they stay {@code efficientLength} long, so that a thread that starts
     * late or runs slowly does less.
     */
    public static Partition among(int workers, int length, int efficientLength) {
        int parts = workers * Math.clamp(length / ((long) workers * efficientLength), 1, workers == 1 ? 1 : 4);
        return new Partition(length, Math.clamp(length / ALIGNMENT, 1, parts));
    }

    public int start(int part) {
        return part == parts ? length : (int) ((long) (length / ALIGNMENT) * part / parts) * ALIGNMENT;
    }

    public int size(int part) {
        return start(part + 1) - start(part);
    }
}
