package org.randnla.graph;

import java.util.Locale;
import java.util.function.IntUnaryOperator;
import org.randnla.internal.NativeMemory;
import org.randnla.internal.Scratch;
import org.randnla.internal.simd.CompressedStorage;

/**
 * The standard reduction of an {@link SddMatrix} to a grounded Laplacian. With positive entries it is Gremban's double
 * cover: each vertex has a twin, a positive entry joins each end to the other's twin, and Ax = b becomes the system for
 * (x, −x) and (b, −b).
 */
final class GrembanReduction {
    /** The largest diagonal becomes about 2 to this power, so that a product of two weights does not overflow. */
    private static final int TOP_EXPONENT = 480;

    /** The fraction of the vertices that may lie on the cuts between parts, where one thread eliminates them. */
    private static final double CUT_FRACTION = 0.04;

    private static final int MAX_PARTS = 16;
    private static final int EDGES_PER_PART = 50_000;
    private static final int SAMPLED_ROWS = 1009;

    private final SddMatrix a;
    private final int parts;

    /** Whether the breadth-first order keeps neighbours far closer than the given one. */
    private final boolean renumbered;

    private final int sheets;
    private final double scale;

    /** For each row of the matrix, its vertex on the first sheet. Its twin is the next. */
    private final OffHeapInts vertices;

    GrembanReduction(SddMatrix a, Scratch scratch) {
        this.a = a;
        sheets = a.hasPositiveEntries() ? 2 : 1;
        scale = Math.scalb(1.0, Math.min(1000, TOP_EXPONENT - Math.getExponent(a.largestDiagonal())));
        vertices = OffHeapInts.zeros(a.order(), scratch);
        for (int position = 0; position < a.order(); position++) {
            vertices.set(a.breadthFirstOrder.get(position), sheets * position);
        }
        double given = meanBandwidth(row -> row);
        double breadthFirst = meanBandwidth(row -> vertices.get(row) / sheets);
        // Renumbering adds a scattered permutation to every solve, so it must reduce the bandwidth a lot.
        renumbered = 4 * breadthFirst < given;
        for (int row = 0; row < a.order() && !renumbered; row++) {
            vertices.set(row, sheets * row);
        }
        int cuts = (int) Math.min(
                CUT_FRACTION * a.order() / (2 * (renumbered ? breadthFirst : given) + 1),
                (double) a.edges() / EDGES_PER_PART);
        parts = Integer.highestOneBit(Math.min(MAX_PARTS, cuts + 1));
    }

    /** The mean distance from a row to its furthest neighbour in a numbering, over a sample of the rows. */
    private double meanBandwidth(IntUnaryOperator number) {
        int samples = Math.min(a.order(), SAMPLED_ROWS);
        double sum = 0;
        for (int sample = 0; sample < samples; sample++) {
            int row = (int) ((long) sample * a.order() / samples);
            int furthest = 0;
            for (long e = a.rows.start(row); e < a.rows.start(row + 1L); e++) {
                furthest = Math.max(furthest, Math.abs(number.applyAsInt(a.rows.index(e)) - number.applyAsInt(row)));
            }
            sum += furthest;
        }
        return sum / Math.max(1, samples);
    }

    private int row(int position) {
        return renumbered ? a.breadthFirstOrder.get(position) : position;
    }

    /** The vertices for each row: 2 in the double cover, and otherwise 1. */
    int sheets() {
        return sheets;
    }

    /** The graph's weights divided by the matrix's entries: a power of two. */
    double scale() {
        return scale;
    }

    int vertexOf(int row) {
        return vertices.get(row);
    }

    /** The graph, with each edge split into so many copies. */
    Multigraph graph(int copies, Scratch scratch) {
        double entries = (double) sheets * copies * (2.0 * a.edges() + 2.0 * a.groundedRows());
        if (entries + 2.0 * sheets * a.order() > Multigraph.MAX_ENTRIES) {
            throw new IllegalArgumentException(String.format(
                    Locale.ROOT,
                    "with %d copies of each edge there are %.0f edges and vertices, past the limit of %d",
                    copies,
                    entries / 2 + (double) sheets * a.order(),
                    Multigraph.MAX_ENTRIES / 2));
        }
        NativeMemory.checkAvailable(
                Long.BYTES * (Multigraph.poolSize((long) sheets * a.order(), (long) entries) + entries));
        Multigraph graph = new Multigraph(sheets * a.order(), parts, (long) entries, scratch);
        for (int position = 0; position < a.order(); position++) {
            for (int sheet = 0; sheet < sheets; sheet++) {
                addVertex(graph, row(position), sheet, copies);
            }
        }
        return graph;
    }

    private void addVertex(Multigraph graph, int row, int sheet, int copies) {
        CompressedStorage rows = a.rows;
        long start = rows.start(row);
        long end = rows.start(row + 1L);
        int v = vertices.get(row) + sheet;
        int count = 0;
        double sum = 0;
        for (long e = start; e < end; e++) {
            double value = rows.real(e);
            if (rows.index(e) != row && value != 0) {
                sum += Math.abs(value);
                count++;
            }
        }
        double groundWeight = a.groundWeight(row, sum);
        boolean grounded = groundWeight > 0;
        graph.editor().open(v, copies * (grounded ? count + 1 : count));
        double copyScale = scale / copies;
        for (int copy = 0; copy < copies; copy++) {
            for (long e = start; e < end; e++) {
                double value = rows.real(e);
                if (rows.index(e) != row && value != 0) {
                    graph.editor()
                            .append(
                                    v,
                                    PackedEntry.of(
                                            vertices.get(rows.index(e)) + (value > 0 ? 1 - sheet : sheet),
                                            Math.abs(value) * copyScale));
                }
            }
            if (grounded) {
                graph.editor().append(v, PackedEntry.of(graph.ground(), groundWeight * copyScale));
            }
        }
    }
}
