package org.randnla.graph;

import org.randnla.internal.simd.CliqueKernels;

/**
 * The edges at the vertex that is being eliminated: each one, and their sums by neighbour in order of increasing
 * weight.
 */
final class Star {
    private final CliqueKernels kernels;
    private int capacity;
    private int edges;
    private int neighbours;

    /** For each edge, its neighbour's slot and its weight. */
    int[] edgeSlots;

    double[] edgeWeights;

    /** For each slot, in order of first appearance: the neighbour, its edges and their weight. */
    private int[] slotVertices;

    private int[] slotEdges;
    private double[] slotWeights;
    private long[] keys;
    private long[] sorted;

    /** The weights by neighbour, in increasing order, once {@link #sortAndSum} has been called. */
    double[] weights;

    // Workspace for CliqueSampler.
    double[] sums;
    double[] targets;
    double[] results;
    int[] picks;
    int[] partners;

    @SuppressWarnings("NullAway") // reserve() sets the arrays.
    Star(CliqueKernels kernels) {
        this.kernels = kernels;
        reserve(64);
    }

    private void reserve(int count) {
        capacity = Math.max(count, capacity + capacity / 2);
        int padded = capacity + CliqueKernels.PADDING;
        edgeSlots = new int[padded];
        edgeWeights = new double[padded];
        slotVertices = new int[padded];
        slotEdges = new int[padded];
        slotWeights = new double[padded];
        keys = new long[padded];
        sorted = new long[padded];
        weights = new double[padded];
        sums = new double[padded];
        targets = new double[padded];
        results = new double[padded];
        picks = new int[padded];
        partners = new int[padded];
    }

    /** Empties the star, for so many edges. */
    void begin(int degree) {
        if (degree > capacity) {
            reserve(degree);
        }
        edges = 0;
        neighbours = 0;
    }

    /** Takes an edge, and returns its neighbour's slot. {@code hint} is what it last returned for that neighbour, or anything. */
    int add(int vertex, double weight, int hint) {
        int slot = hint;
        if (hint < neighbours && slotVertices[hint] == vertex) {
            slotEdges[slot] = slotEdges[slot] + 1;
            slotWeights[slot] = slotWeights[slot] + weight;
        } else {
            slot = neighbours++;
            slotVertices[slot] = vertex;
            slotEdges[slot] = 1;
            slotWeights[slot] = weight;
        }
        edgeSlots[edges] = slot;
        edgeWeights[edges++] = weight;
        return slot;
    }

    /** Sorts the neighbours, and returns the total weight. */
    double sortAndSum() {
        for (int slot = 0; slot < neighbours; slot++) {
            keys[slot] = PackedEntry.of(slot, slotWeights[slot]);
        }
        kernels.sort(keys, neighbours, sorted);
        double total = 0;
        for (int i = 0; i < neighbours; i++) {
            double weight = PackedEntry.weight(sorted[i]);
            weights[i] = weight;
            total += weight;
        }
        return total;
    }

    int edges() {
        return edges;
    }

    int neighbours() {
        return neighbours;
    }

    /** The neighbour of the i-th least weight. */
    int neighbour(int i) {
        return slotVertices[slot(i)];
    }

    /** The number of edges to that neighbour. */
    int multiplicity(int i) {
        return slotEdges[slot(i)];
    }

    /** The neighbour at the end of an edge. */
    int endOf(int edge) {
        return slotVertices[edgeSlots[edge]];
    }

    private int slot(int i) {
        return PackedEntry.vertex(sorted[i]);
    }
}
