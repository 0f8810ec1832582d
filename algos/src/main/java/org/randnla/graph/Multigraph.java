package org.randnla.graph;

import java.util.ArrayList;
import java.util.List;
import org.randnla.internal.Scratch;
import org.randnla.internal.ScratchArray;

/**
 * The graph that is being eliminated: an adjacency list of {@link PackedEntry} words for each vertex, all in one pool
 * of fixed size. The last vertex is the ground, which has no list and is never eliminated.
 *
 * <p>An eliminated vertex stays in its neighbours' lists until they fill up. A list that is still too full without
 * those entries moves to the free end of the pool, and a full pool is compacted, so the storage of deleted edges is
 * reused. Elimination never adds more edges than it removes, so compaction always frees enough.
 *
 * <p>The vertices are cut into parts of consecutive numbers. Eliminating a vertex that has no edge to another part
 * changes only its own part, so each part can have an {@link Editor} on a thread of its own.
 */
final class Multigraph {
    /** The most initial entries for which indices into the pool fit in 31 bits. */
    static final long MAX_ENTRIES = 600_000_000;

    // The fields of a vertex, which share a cache line.
    private static final int START = 0;
    private static final int LENGTH = 1;
    private static final int CAPACITY = 2;
    private static final int DEGREE = 3;
    private static final int FIELDS = 4;

    private static final int ELIMINATED = -1;

    private final int ground;
    private final int partSize;
    private final ScratchArray vertices;

    /** {@link #ELIMINATED}, or else the slot that {@link Star#add} last gave the vertex. */
    private final ScratchArray marks;

    /** 1 for a vertex that has had an edge to another part. */
    private final ScratchArray onCut;

    /** Each list follows a header word that holds its vertex and its capacity. */
    private final ScratchArray pool;

    private final int poolSize;
    private final Editor global;

    /** For so many vertices beside the ground, and at most so many entries between them. */
    Multigraph(int count, int parts, long entries, Scratch scratch) {
        ground = count;
        partSize = Math.max(1, Math.ceilDiv(count, parts));
        vertices = new ScratchArray(FIELDS * (count + 1L), Integer.BYTES, scratch);
        marks = new ScratchArray(count + 1L, Integer.BYTES, scratch);
        onCut = new ScratchArray(count, Integer.BYTES, scratch);
        poolSize = Math.toIntExact(poolSize(count, entries));
        pool = new ScratchArray(poolSize, Long.BYTES, scratch);
        global = new Editor(true);
        global.limit = (int) Math.min(poolSize, 7 * entries / 4 + 3L * count + 16);
    }

    /**
     * Enough for all lists, and for one that holds half of the entries to move. The end of the pool stays untouched
     * until compaction frees too little.
     */
    static long poolSize(long count, long entries) {
        return 9 * entries / 4 + 3 * count + 16;
    }

    private static int capacityFor(int length) {
        return length + length / 2 + 2;
    }

    /** The number of vertices, and the index of the ground. */
    int ground() {
        return ground;
    }

    int parts() {
        return Math.ceilDiv(ground, partSize);
    }

    /** The first vertex of a part. */
    int start(int part) {
        return (int) Math.min(ground, (long) part * partSize);
    }

    /** The edges at a vertex, with their multiplicities. */
    int degree(int v) {
        return field(v, DEGREE);
    }

    boolean isInterior(int v) {
        return onCut.getInt(v) == 0;
    }

    /** The editor of the whole graph, for use while no part's editor is. */
    Editor editor() {
        return global;
    }

    /** Divides the free end of the pool among editors of the parts. {@link #reclaim} must follow their work. */
    List<Editor> editorsOfParts() {
        if (global.limit - global.top < global.limit / 16) {
            compact(0);
        }
        int rangeSize = (global.limit - global.top) / parts();
        List<Editor> editors = new ArrayList<>();
        for (int part = 0; part < parts(); part++) {
            Editor editor = new Editor(false);
            editor.top = global.top + part * rangeSize;
            editor.limit = editor.top + rangeSize;
            editors.add(editor);
        }
        return editors;
    }

    /** Takes back the editors' ranges of the pool, and appends the entries that did not fit in them. */
    void reclaim(List<Editor> editors) {
        for (Editor editor : editors) {
            if (editor != editors.getLast() && editor.top < editor.limit) {
                set(editor.top, header(ground, editor.limit - editor.top - 1));
            }
            global.top = editor.top;
        }
        editors.forEach(editor -> editor.deferred.forEach(pending -> global.append(pending.vertex(), pending.entry())));
    }

    private record DeferredEntry(int vertex, long entry) {}

    /** Changes lists, and owns a range of the pool to move them to. */
    final class Editor {
        private final boolean sequential;
        private final List<DeferredEntry> deferred = new ArrayList<>();
        private int top;
        private int limit;

        private Editor(boolean sequential) {
            this.sequential = sequential;
        }

        /** Whether a part's editor has used up its range of the pool, and must stop. */
        boolean isFull() {
            return !deferred.isEmpty();
        }

        /** Starts the list of a vertex, for so many entries. */
        void open(int v, int entries) {
            allocate(v, capacityFor(entries));
        }

        private void allocate(int v, int capacity) {
            set(top++, header(v, capacity));
            field(v, START, top);
            field(v, CAPACITY, capacity);
            top += capacity;
        }

        void addEdge(int u, int v, double weight) {
            long entry = PackedEntry.of(v, weight);
            append(u, entry);
            append(v, PackedEntry.withVertex(entry, u));
        }

        /** Adds one end of an edge. */
        void append(int v, long entry) {
            if (v == ground) {
                return;
            }
            if (field(v, LENGTH) == field(v, CAPACITY) && !ensureCapacity(v)) {
                deferred.add(new DeferredEntry(v, entry));
                return;
            }
            int length = field(v, LENGTH);
            set(field(v, START) + length, entry);
            field(v, LENGTH, length + 1);
            field(v, DEGREE, field(v, DEGREE) + 1);
            if (sequential
                    && partSize < ground
                    && PackedEntry.vertex(entry) != ground
                    && PackedEntry.vertex(entry) / partSize != v / partSize) {
                onCut.setInt(v, 1);
            }
        }

        private boolean ensureCapacity(int v) {
            int degree = degree(v);
            if (degree + degree / 4 < field(v, CAPACITY)) {
                moveLive(v, field(v, START), field(v, START));
                return true;
            }
            int capacity = capacityFor(degree);
            if (top > limit - capacity - 1) {
                if (!sequential) {
                    return false;
                }
                compact(capacity);
            }
            int from = field(v, START);
            allocate(v, capacity);
            moveLive(v, from, field(v, START));
            return true;
        }
    }

    private static long header(int v, int capacity) {
        return (long) capacity << 32 | v;
    }

    /** Copies the entries of a list whose vertices remain. The target may overlap the list only from below. */
    private void moveLive(int v, int from, int to) {
        int next = to;
        for (int at = from, end = from + field(v, LENGTH); at < end; at++) {
            long entry = get(at);
            set(next, entry);
            // The word is overwritten if its vertex is gone, which spares a branch that is hard to predict.
            next += 1 + (marks.getInt(PackedEntry.vertex(entry)) >> 31);
        }
        field(v, LENGTH, next - to);
    }

    /** Moves all lists to the start of the pool, which frees at least {@code wanted} words. */
    private void compact(int wanted) {
        int end = global.top;
        global.top = 0;
        for (int at = 0; at < end; ) {
            int v = (int) get(at);
            int capacity = (int) (get(at) >>> 32);
            if (marks.getInt(v) != ELIMINATED && field(v, START) == at + 1) {
                global.allocate(v, Math.min(capacity, capacityFor(degree(v))));
                moveLive(v, at + 1, field(v, START));
            }
            at += capacity + 1;
        }
        if (global.limit - global.top - wanted < global.limit / 8) {
            global.limit = poolSize;
        }
    }

    /** Removes a vertex, and moves its edges to {@code star}. */
    void removeStar(int u, Star star) {
        star.begin(degree(u));
        marks.setInt(u, ELIMINATED);
        int groundHint = 0;
        int start = field(u, START);
        moveLive(u, start, start);
        for (int at = start, end = start + field(u, LENGTH); at < end; at++) {
            long entry = get(at);
            int v = PackedEntry.vertex(entry);
            if (v == ground) {
                groundHint = star.add(v, PackedEntry.weight(entry), groundHint);
            } else {
                marks.setInt(v, star.add(v, PackedEntry.weight(entry), marks.getInt(v)));
                field(v, DEGREE, field(v, DEGREE) - 1);
            }
        }
    }

    private int field(int v, int field) {
        return vertices.getInt((long) FIELDS * v + field);
    }

    private void field(int v, int field, int value) {
        vertices.setInt((long) FIELDS * v + field, value);
    }

    private long get(int at) {
        return pool.getLong(at);
    }

    private void set(int at, long word) {
        pool.setLong(at, word);
    }
}
