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

/**
 * The outer loop of §18.3: picks each vertex in turn, in one of two orders, and has an {@link Eliminator} eliminate it.
 * The columns go into an {@link LdlFactor}.
 */
final class ApproximateElimination {
    /** The most bins in the histogram of degrees. The last bin counts all larger degrees too. */
    private static final int HISTOGRAM_BINS = 4096;

    /** A sweep eliminates degrees up to this quantile. Fill and iterations hardly depend on it. */
    private static final double LOW_DEGREE_FRACTION = 0.3;

    /** The columns, and below the entries, that an eliminator buffers before they move to the factor. */
    private static final int BATCH_COLUMNS = 1 << 16;

    private static final int BATCH_ENTRIES = 1 << 19;

    private final Multigraph graph;
    private final IntFunction<CliqueSampler> samplers;
    private final double scale;
    private final RunContext context;
    private final Scratch scratch;
    private final Arena arena;
    private final LdlFactor factor;
    private final Eliminator sequential;

    /** The vertices that are left, in order, at the start of their part's range. */
    private final ScratchArray remaining;

    private final List<Part> parts;

    /**
     * The factor goes into {@code arena}.
     *
     * @param samplers gives a sampler for each part, and for −1 that of the sequential eliminations
     * @param scale the graph's weights divided by the matrix's entries
     */
    ApproximateElimination(
            Multigraph graph,
            IntFunction<CliqueSampler> samplers,
            double scale,
            RunContext context,
            Scratch scratch,
            Arena arena) {
        this.graph = graph;
        this.samplers = samplers;
        this.scale = scale;
        this.context = context;
        this.scratch = scratch;
        this.arena = arena;
        factor = new LdlFactor(graph.ground(), graph.parts(), scratch);
        sequential = eliminator(-1);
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
                new Eliminator(graph, samplers.apply(part), scale, Math.min(graph.ground(), BATCH_COLUMNS), scratch);
        eliminator.reserve(Math.min(BATCH_ENTRIES, HISTOGRAM_BINS + 16L * graph.ground()));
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

        /** Continues to the end of the part, or pauses at an eligible vertex that cannot be eliminated yet. */
        void sweep(IntPredicate eligible, IntPredicate tryEliminate) {
            if (isSwept()) {
                return;
            }
            // Locals, since the fields of neighbouring parts may lie in one cache line.
            int at = next;
            int position = kept;
            for (; at < end; at++) {
                int v = remaining.getInt(at);
                if (!eligible.test(v)) {
                    remaining.setInt(position++, v);
                } else if (!tryEliminate.test(v)) {
                    break;
                }
            }
            next = at;
            kept = position;
            end = isSwept() ? position : end;
        }
    }

    /**
     * Uniformly at random, as the proof needs (§18.3). On a 70³ grid, factoring and solving then take nearly twice as
     * long.
     */
    LdlFactor atRandom() {
        RandomStream.Cursor random = context.stream("order").cursor();
        for (int left = graph.ground(); left > 0; left--) {
            int position = random.below(left);
            eliminateSequentially(remaining.getInt(position));
            remaining.setInt(position, remaining.getInt(left - 1));
        }
        return finish();
    }

    /**
     * By approximate minimum degree. Each sweep eliminates the vertices whose degrees are among the least when it
     * visits them: first those in the interior of the parts, in parallel, and then the others. Unlike a priority queue,
     * a sweep accesses memory in order, and so does the solve with the factor.
     */
    LdlFactor byMinimumDegree() {
        List<Eliminator> eliminators = IntStream.range(0, parts.size() > 1 ? parts.size() : 0)
                .mapToObj(this::eliminator)
                .toList();
        while (remainingCount() > 0) {
            int limit = lowDegree();
            boolean parallel = !eliminators.isEmpty()
                    && (long) remainingCount() * limit >= BATCH_COLUMNS
                    && limit < HISTOGRAM_BINS;
            if (parallel) {
                sweepInParallel(eliminators, v -> graph.degree(v) <= limit && graph.isInterior(v));
            }
            for (Part part : parts) {
                part.rewind();
                part.sweep(
                        v -> graph.degree(v) <= limit && !(parallel && graph.isInterior(v)),
                        this::eliminateSequentially);
            }
        }
        return finish();
    }

    /** Only the calling thread can allocate, so the parts pause whenever their buffers are full. */
    private void sweepInParallel(List<Eliminator> eliminators, IntPredicate eligible) {
        flush(List.of(sequential));
        parts.forEach(Part::rewind);
        while (!parts.stream().allMatch(Part::isSwept)) {
            List<Multigraph.Editor> editors = graph.editorsOfParts();
            Parallel.run(
                    Parallel.workers(parts.size(), Long.MAX_VALUE),
                    parts.size(),
                    (_, part) -> parts.get(part)
                            .sweep(eligible, v -> eliminators.get(part).tryEliminate(v, editors.get(part))));
            graph.reclaim(editors);
            flush(eliminators);
        }
    }

    private int remainingCount() {
        return parts.stream().mapToInt(part -> part.end - part.start).sum();
    }

    /** The {@link #LOW_DEGREE_FRACTION} quantile of the remaining degrees. */
    private int lowDegree() {
        int count = remainingCount();
        int[] histogram = new int[Math.min(HISTOGRAM_BINS, 64 + 8 * Math.min(count, HISTOGRAM_BINS))];
        int largest = 0;
        for (Part part : parts) {
            for (int i = part.start; i < part.end; i++) {
                int degree = graph.degree(remaining.getInt(i));
                histogram[Math.min(degree, histogram.length - 1)]++;
                largest = Math.max(largest, degree);
            }
        }
        int limit = 0;
        for (long within = histogram[0]; within < LOW_DEGREE_FRACTION * count; within += histogram[limit]) {
            limit++;
        }
        return limit == histogram.length - 1 ? largest : limit;
    }

    private boolean eliminateSequentially(int v) {
        while (!sequential.tryEliminate(v, graph.editor())) {
            flush(List.of(sequential));
            sequential.reserve(graph.degree(v) + 1L);
        }
        return true;
    }

    private void flush(List<Eliminator> eliminators) {
        factor.addStage(eliminators, arena);
        context.advance((double) factor.columns() / Math.max(1, graph.ground()));
    }

    private LdlFactor finish() {
        flush(List.of(sequential));
        factor.finish();
        return factor;
    }
}
