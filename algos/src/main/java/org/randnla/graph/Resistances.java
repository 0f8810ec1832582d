package org.randnla.graph;

import org.randnla.Matrix;

/**
 * A sketch of a graph's effective resistances, from {@link EffectiveResistances}. It lives in the arena of the call
 * that made it, and reads the graph, which must stay alive.
 */
public final class Resistances {
    private final Graph graph;
    private final Matrix points;
    private final OffHeapDoubles coordinates;

    Resistances(Graph graph, Matrix points) {
        this.graph = graph;
        this.points = points;
        coordinates = new OffHeapDoubles(points.segment());
    }

    /**
     * The estimated effective resistance between two vertices, adjacent or not, in O(k) time for k samples.
     *
     * @return 0 if u is v, and infinity if they lie in different components
     * @throws IllegalArgumentException if a vertex is not from 0 to n − 1
     */
    public double between(int u, int v) {
        if (graph.componentOf(u) != graph.componentOf(v)) {
            return Double.POSITIVE_INFINITY;
        }
        int samples = points.columns();
        double sum = 0;
        for (int j = 0; j < samples; j++) {
            double difference = coordinates.get((long) u * samples + j) - coordinates.get((long) v * samples + j);
            sum += difference * difference;
        }
        return sum;
    }

    /**
     * The n×k sketch, as a read-only, row-major float64 view. Within a component, the squared distance between two rows
     * is the estimate for their vertices.
     */
    public Matrix points() {
        return points.asReadOnly();
    }
}
