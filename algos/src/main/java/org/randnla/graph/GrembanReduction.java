package org.randnla.graph;

import java.util.Locale;
import java.util.function.IntUnaryOperator;
import org.randnla.internal.NativeMemory;
import org.randnla.internal.Scratch;
import org.randnla.internal.simd.CompressedStorage;

/**
 * The standard reduction of a {@link SddMatrix} matrix to a grounded Laplacian. With positive entries it is Gremban's double
 * cover: each vertex has a twin, a positive entry joins each end to the other's twin, and Ax = b becomes the system for
 * (x, −x) and (b, −b).
 */
final class GrembanReduction {
    /** The largest diagonal becomes about 2 to this power, which leaves single precision some sixty decades below it. */
    private static final int TOP_EXPONENT = 90;

    /** The share of the vertices that may lie on the cuts between parts, where they are eliminated by one thread. */
    private static final double CUT_SHARE = 0.04;

    private static final int MOST_PARTS = 16;
    private static final int EDGES_PER_PART = 50_000;
    private static final int SAMPLED_ROWS = 1009;

    private final SddMatrix a;
    private final int parts;

    /** Whether the breadth-first order keeps neighbours far closer than the given one. */
    private final boolean renumbered;

    private final int sheets;
    private final double unit;

    /** For each row of the matrix, its vertex on the first sheet. Its twin is the next. */
    private final Ints vertices;

    GrembanReduction(SddMatrix a, Scratch scratch) {
        this.a = a;
        sheets = a.hasPositiveEntries() ? 2 : 1;
        unit = Math.scalb(1.0, Math.min(1000, TOP_EXPONENT - Math.getExponent(a.largestDiagonal())));
        vertices = Ints.zeros(a.order(), scratch);
        for (int place = 0; place < a.order(); place++) {
            vertices.set(a.order.get(place), sheets * place);
        }
        double given = reach(row -> row);
        double searched = reach(row -> vertices.get(row) / sheets);
        // Renumbering scatters every application of the factor, so it must gain a lot.
        renumbered = 4 * searched < given;
        for (int row = 0; row < a.order() && !renumbered; row++) {
            vertices.set(row, sheets * row);
        }
        int cuts = (int) Math.min(
                CUT_SHARE * a.order() / (2 * (renumbered ? searched : given) + 1), (double) a.edges() / EDGES_PER_PART);
        parts = Integer.highestOneBit(Math.min(MOST_PARTS, cuts + 1));
    }

    /** How far the furthest neighbour of a row typically lies in a numbering. */
    private double reach(IntUnaryOperator number) {
        int samples = Math.min(a.order(), SAMPLED_ROWS);
        double sum = 0;
        for (int sample = 0; sample < samples; sample++) {
            int row = (int) ((long) sample * a.order() / samples);
            int furthest = 0;
            for (long e = a.lines.start(row); e < a.lines.start(row + 1L); e++) {
                furthest = Math.max(furthest, Math.abs(number.applyAsInt(a.lines.index(e)) - number.applyAsInt(row)));
            }
            sum += furthest;
        }
        return sum / Math.max(1, samples);
    }

    private int row(int place) {
        return renumbered ? a.order.get(place) : place;
    }

    int sheets() {
        return sheets;
    }

    /** The factor from the matrix's entries to the graph's weights. */
    double unit() {
        return unit;
    }

    int vertexOf(int row) {
        return vertices.get(row);
    }

    /** The graph, with each edge split into so many copies. */
    Multigraph graph(int copies, Scratch scratch) {
        double entries = (double) sheets * copies * (2.0 * a.edges() + 2.0 * a.groundedRows());
        if (entries + 2.0 * sheets * a.order() > Multigraph.MOST_ENTRIES) {
            throw new IllegalArgumentException(String.format(
                    Locale.ROOT,
                    "with %d copies of each edge there are %.0f edges and vertices, past the limit of %d",
                    copies,
                    entries / 2 + (double) sheets * a.order(),
                    Multigraph.MOST_ENTRIES / 2));
        }
        NativeMemory.checkAvailable(
                Long.BYTES * (Multigraph.poolSize((long) sheets * a.order(), (long) entries) + entries));
        Multigraph graph = new Multigraph(sheets * a.order(), parts, (long) entries, scratch);
        for (int place = 0; place < a.order(); place++) {
            for (int sheet = 0; sheet < sheets; sheet++) {
                addVertex(graph, row(place), sheet, copies);
            }
        }
        return graph;
    }

    private void addVertex(Multigraph graph, int row, int sheet, int copies) {
        CompressedStorage lines = a.lines;
        long start = lines.start(row);
        long end = lines.start(row + 1L);
        int v = vertices.get(row) + sheet;
        int count = 0;
        double diagonal = 0;
        double sum = 0;
        for (long e = start; e < end; e++) {
            double value = lines.real(e);
            if (lines.index(e) == row) {
                diagonal = value;
            } else if (value != 0) {
                sum += Math.abs(value);
                count++;
            }
        }
        boolean grounded = diagonal > sum && !a.components.isSingular(a.components.of(row));
        graph.editor().open(v, copies * (grounded ? count + 1 : count));
        double scale = unit / copies;
        for (int copy = 0; copy < copies; copy++) {
            for (long e = start; e < end; e++) {
                double value = lines.real(e);
                if (lines.index(e) != row && value != 0) {
                    graph.editor()
                            .append(
                                    v,
                                    Entries.of(
                                            vertices.get(lines.index(e)) + (value > 0 ? 1 - sheet : sheet),
                                            Math.abs(value) * scale));
                }
            }
            if (grounded) {
                graph.editor().append(v, Entries.of(graph.ground(), (diagonal - sum) * scale));
            }
        }
    }
}
