package org.randnla.internal.simd;

/**
 * The loops of clique sampling (§18.3) over the star of one vertex, which exist in the Vector API and in plain Java, and
 * give the same bits. Stars are short, so they lie in Java arrays, each with room for {@link #PADDING} more items.
 */
public interface CliqueKernels {
    /** Whole vectors may be read and written past the end. */
    int PADDING = 16;

    /** The plain Java form. */
    CliqueKernels SCALAR = new ScalarCliqueKernels();

    /** The vector form at every length, also where it loses, for tests and benchmarks. */
    static CliqueKernels vector() {
        return VectorCliqueKernels.create(false);
    }

    /** Sorts distinct keys into another array. */
    void sort(long[] keys, int count, long[] sorted);

    /**
     * The running sums of {@code scale} times the weights, each first rounded to an integer. The total must be below 2⁵²,
     * so the sums are exact in any order.
     */
    void prefixSums(double[] weights, int count, double scale, double[] sums);

    /** For each target, the first index whose running sum exceeds it, or else the last. */
    void search(double[] sums, int count, double[] targets, int targetCount, int[] indices);

    /**
     * For each i, with Rᵢ the total less running sum i: turns a uniform number into a target among the later indices, and
     * gives the edge's weight wᵢ·Rᵢ/total.
     */
    void treeEdges(double[] weights, double[] sums, int count, double[] uniforms, double[] edges);

    /** Overwrites each a with ab/(a + b), the conductance of two edges in series. */
    void inSeries(double[] a, double[] b, int count);
}
