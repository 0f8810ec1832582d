package org.randnla.internal.simd;

/**
 * The loops of clique sampling (§18.3) over the star of one vertex. Stars are short, so they lie in Java arrays, each
 * with {@link #PADDING} spare elements at its end.
 *
 * <p>Sorting, summing and searching exist in the Vector API and in plain Java, which give the same bits. The two
 * entrywise loops are plain Java only: the JIT vectorizes them at least as well as the Vector API does.
 */
public interface CliqueKernels {
    /** Whole vectors may be read and written past the end. */
    int PADDING = 16;

    /** The plain Java form. */
    CliqueKernels SCALAR = new ScalarCliqueKernels();

    /** The vector form at every length, also where it is slower, for tests and benchmarks. */
    static CliqueKernels vector() {
        return VectorCliqueKernels.create(false);
    }

    /** Sorts distinct keys into another array. */
    void sort(long[] keys, int count, long[] sorted);

    /**
     * The running sums of {@code scale} times the weights, each first rounded to an integer. The total must be below
     * 2⁵², so the sums are exact in any order.
     */
    void prefixSums(double[] weights, int count, double scale, double[] sums);

    /** For each target, the first index whose running sum exceeds it, or else the last. */
    void search(double[] sums, int count, double[] targets, int targetCount, int[] indices);

    /**
     * Prepares the tree edge from each neighbour i to a later one. With Rᵢ = total − {@code sums[i]}, it maps
     * {@code uniforms[i]} from [0, 1) to a target for {@link #search} in [{@code sums[i]}, total), and sets
     * {@code edges[i]} to the edge's weight wᵢ·Rᵢ/total.
     */
    static void treeEdges(double[] weights, double[] sums, int count, double[] uniforms, double[] edges) {
        double total = sums[count - 1];
        double inverseTotal = 1 / total;
        for (int i = 0; i < count; i++) {
            double rest = total - sums[i];
            uniforms[i] = uniforms[i] * rest + sums[i];
            edges[i] = rest * inverseTotal * weights[i];
        }
    }

    /** Overwrites each a with ab/(a + b), the conductance of two edges in series. */
    static void inSeries(double[] a, double[] b, int count) {
        for (int i = 0; i < count; i++) {
            a[i] = a[i] * b[i] / (a[i] + b[i]);
        }
    }
}
