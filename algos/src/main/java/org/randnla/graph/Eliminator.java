package org.randnla.graph;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import org.randnla.internal.NativeMemory;
import org.randnla.internal.Scratch;
import org.randnla.internal.ScratchArray;

/** Eliminates vertices on one thread, and buffers their columns until the {@link LdlFactor} takes them. */
final class Eliminator {
    private final Multigraph graph;
    private final CliqueSampler sampler;
    private final Star star;
    private final double scale;
    private final Scratch scratch;
    private ScratchArray entries;
    private long capacity;
    private final ScratchArray vertices;
    private final ScratchArray inversePivots;
    private final int maxColumns;
    private int columns;
    private int entryCount;

    /** The graph's weights are {@code scale} times the true ones. */
    Eliminator(Multigraph graph, CliqueSampler sampler, double scale, int maxColumns, Scratch scratch) {
        this.graph = graph;
        this.sampler = sampler;
        this.scale = scale;
        this.maxColumns = maxColumns;
        this.scratch = scratch;
        entries = new ScratchArray(0, Long.BYTES, scratch);
        star = new Star(sampler.kernels());
        vertices = new ScratchArray(maxColumns, Integer.BYTES, scratch);
        inversePivots = new ScratchArray(maxColumns, Double.BYTES, scratch);
    }

    /**
     * Grows the buffer to so many entries. It must be empty, and the caller must be the thread that owns the scratch.
     */
    void reserve(long count) {
        if (count > capacity) {
            capacity = Math.max(count, capacity + capacity / 2);
            entries = new ScratchArray(capacity, Long.BYTES, scratch);
        }
    }

    /**
     * The body of the loop of §18.3, which replaces the Laplacian S by an approximate Schur complement.
     *
     * <ol>
     *   <li>Pick a vertex v: {@link ApproximateElimination} has done that.
     *   <li>Remove its star: S ← S − star(v). The pivot is the star's total weight.
     *   <li>Record the column of the factor: the star's weights divided by the pivot.
     *   <li>Sample the clique: S ← S + K. Exact elimination would join every two neighbours of v; K has that clique as
     *       its mean, and no more edges than the star.
     * </ol>
     *
     * @return false, with nothing changed, if this eliminator's buffer or the editor's range of the pool is full
     */
    boolean tryEliminate(int v, Multigraph.Editor editor) {
        if (columns == maxColumns || graph.degree(v) >= capacity - entryCount || editor.isFull()) {
            return false;
        }
        graph.removeStar(v, star);
        double pivot = star.sortAndSum();
        recordColumn(v, pivot);
        sampler.sampleClique(star, pivot, editor);
        return true;
    }

    private void recordColumn(int v, double pivot) {
        int count = star.neighbours();
        double sum = 0;
        double inversePivot = 1 / pivot;
        for (int i = 0; i < count; i++) {
            long entry = FactorColumns.entry(star.neighbour(i), star.weights[i] * inversePivot);
            entries.setLong(entryCount + i, entry);
            sum += FactorColumns.multiplier(entry);
        }
        entryCount += count;
        entries.setLong(
                entryCount++,
                count == 0
                        ? FactorColumns.lastEntry(v, 0)
                        : FactorColumns.lastEntry(star.neighbour(count - 1), 1 - sum));
        vertices.setInt(columns, v);
        inversePivots.setDouble(columns++, count == 0 ? 0 : scale * inversePivot);
    }

    /** Moves the columns to an arena, and numbers their vertices from {@code first} on. */
    FactorColumns drain(int first, ScratchArray positions, Arena arena) {
        for (int column = 0; column < columns; column++) {
            positions.setInt(vertices.getInt(column), first + column);
        }
        FactorColumns drained =
                new FactorColumns(first, copy(entries, entryCount, arena), copy(inversePivots, columns, arena));
        columns = 0;
        entryCount = 0;
        return drained;
    }

    private static MemorySegment copy(ScratchArray from, long count, Arena arena) {
        return NativeMemory.allocate(count, Long.BYTES, arena)
                .copyFrom(from.segment().asSlice(0, count * Long.BYTES));
    }
}
