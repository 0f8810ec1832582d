package org.randnla.graph;

import java.lang.foreign.Arena;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.randnla.internal.Parallel;
import org.randnla.internal.Scratch;
import org.randnla.internal.ScratchArray;
import org.randnla.internal.random.RandomStream;
import org.randnla.support.RunContext;

/** Eliminates all the vertices of a graph into a {@link Factor}, in one of two orders. */
final class ApproximateElimination {
    /** Degrees from this one on share a place in the histogram. */
    private static final int COUNTED_DEGREES = 4096;

    /** The share of the remaining vertices whose degrees count as least. Fill and iterations hardly depend on it. */
    private static final double LOW = 0.3;

    /** What an eliminator keeps at a time. */
    private static final int BATCH_COLUMNS = 1 << 16;

    private static final int BATCH_ENTRIES = 1 << 19;

    private final Multigraph graph;
    private final IntFunction<CliqueSampler> samplers;
    private final double unit;
    private final RunContext context;
    private final Scratch scratch;
    private final Arena arena;
    private final Factor factor;
    private final Eliminator alone;

    /** The vertices that are left, in order, at the start of their part's range. */
    private final ScratchArray remaining;

    private final List<Part> parts;

    /** {@code samplers} gives one for each part, and for -1 the one for work alone. The factor goes into {@code arena}. */
    ApproximateElimination(
            Multigraph graph,
            IntFunction<CliqueSampler> samplers,
            double unit,
            RunContext context,
            Scratch scratch,
            Arena arena) {
        this.graph = graph;
        this.samplers = samplers;
        this.unit = unit;
        this.context = context;
        this.scratch = scratch;
        this.arena = arena;
        factor = new Factor(graph.ground(), graph.parts(), scratch);
        alone = eliminator(-1);
        remaining = new ScratchArray(graph.ground(), Integer.BYTES, scratch);
        for (int v = 0; v < graph.ground(); v++) {
            remaining.setInt(v, v);
        }
        parts = IntStream.range(0, graph.parts())
                .mapToObj(part -> new Part(graph.start(part), graph.start(part + 1)))
                .toList();
    }

    private Eliminator eliminator(int part) {
        Eliminator eliminator =
                new Eliminator(graph, samplers.apply(part), unit, Math.min(graph.ground(), BATCH_COLUMNS), scratch);
        eliminator.reserve(Math.min(BATCH_ENTRIES, COUNTED_DEGREES + 16L * graph.ground()));
        return eliminator;
    }

    /** The remaining vertices of one part, and how far a sweep over them has come. */
    private final class Part {
        private final int start;
        private int end;
        private int next;
        private int kept;

        Part(int start, int end) {
            this.start = start;
            this.end = end;
            this.next = end;
        }

        void rewind() {
            next = start;
            kept = start;
        }

        boolean isSwept() {
            return next >= end;
        }

        /** Goes on until the end, or until a vertex that is due is not taken. */
        void sweep(IntPredicate due, IntPredicate take) {
            if (isSwept()) {
                return;
            }
            // Fields of neighbouring parts would share a cache line.
            int at = next;
            int place = kept;
            for (; at < end; at++) {
                int v = remaining.getInt(at);
                if (!due.test(v)) {
                    remaining.setInt(place++, v);
                } else if (!take.test(v)) {
                    break;
                }
            }
            next = at;
            kept = place;
            end = isSwept() ? place : end;
        }
    }

    /** Uniformly at random, as the proof needs (§18.3). */
    Factor atRandom() {
        RandomStream.Cursor random = context.stream("order").cursor();
        for (int left = graph.ground(); left > 0; left--) {
            int place = random.below(left);
            eliminateAlone(remaining.getInt(place));
            remaining.setInt(place, remaining.getInt(left - 1));
        }
        return finish();
    }

    /**
     * By approximate minimum degree. Each sweep takes the vertices whose degrees are among the least when it reaches
     * them: first those inside the parts, side by side, and then the others. Unlike a priority queue, that walks through
     * memory, and so does the solve with the factor.
     */
    Factor byMinimumDegree() {
        List<Eliminator> eliminators = IntStream.range(0, parts.size() > 1 ? parts.size() : 0)
                .mapToObj(this::eliminator)
                .toList();
        while (left() > 0) {
            int limit = lowDegree();
            boolean shared =
                    !eliminators.isEmpty() && (long) left() * limit >= BATCH_COLUMNS && limit < COUNTED_DEGREES;
            if (shared) {
                sweepSideBySide(eliminators, v -> graph.degree(v) <= limit && graph.isInterior(v));
            }
            for (Part part : parts) {
                part.rewind();
                part.sweep(v -> graph.degree(v) <= limit && !(shared && graph.isInterior(v)), this::eliminateAlone);
            }
        }
        return finish();
    }

    /** Only the owner's thread can allocate, so the parts pause whenever they have filled their room. */
    private void sweepSideBySide(List<Eliminator> eliminators, IntPredicate due) {
        commit(List.of(alone));
        parts.forEach(Part::rewind);
        while (!parts.stream().allMatch(Part::isSwept)) {
            List<Multigraph.Editor> editors = graph.editorsOfParts();
            Parallel.run(
                    Parallel.lanes(parts.size(), Long.MAX_VALUE),
                    parts.size(),
                    (_, part) -> parts.get(part)
                            .sweep(due, v -> eliminators.get(part).tryEliminate(v, editors.get(part))));
            graph.reclaim(editors);
            commit(eliminators);
        }
    }

    private int left() {
        return parts.stream().mapToInt(part -> part.end - part.start).sum();
    }

    private int lowDegree() {
        int count = left();
        int[] histogram = new int[Math.min(COUNTED_DEGREES, 64 + 8 * Math.min(count, COUNTED_DEGREES))];
        int largest = 0;
        for (Part part : parts) {
            for (int i = part.start; i < part.end; i++) {
                int degree = graph.degree(remaining.getInt(i));
                histogram[Math.min(degree, histogram.length - 1)]++;
                largest = Math.max(largest, degree);
            }
        }
        int limit = 0;
        for (long within = histogram[0]; within < LOW * count; within += histogram[limit]) {
            limit++;
        }
        return limit == histogram.length - 1 ? largest : limit;
    }

    private boolean eliminateAlone(int v) {
        while (!alone.tryEliminate(v, graph.editor())) {
            commit(List.of(alone));
            alone.reserve(graph.degree(v) + 1L);
        }
        return true;
    }

    private void commit(List<Eliminator> eliminators) {
        factor.addStage(eliminators, arena);
        context.advance((double) factor.columns() / Math.max(1, graph.ground()));
    }

    private Factor finish() {
        commit(List.of(alone));
        factor.finish();
        return factor;
    }
}
