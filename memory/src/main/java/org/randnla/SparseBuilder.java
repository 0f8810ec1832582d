package org.randnla;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Objects;
import org.randnla.internal.Checks;
import org.randnla.internal.NativeMemory;
import org.randnla.internal.Scratch;
import org.randnla.internal.simd.CompressedStorage;

/**
 * Collects the entries of a {@link SparseMatrix} in any order, off the heap. Entries at the same position are summed in
 * float64, and zeros are stored like any other value. {@link SparseMatrix#builder} makes one.
 *
 * <p>A builder belongs to the thread that made it. Until it is closed, it holds 16 bytes for each call of {@code add},
 * or 24 if complex, in a buffer that grows by doubling.
 */
public final class SparseBuilder implements AutoCloseable {
    // The fields of a collected entry, by offset.
    private static final int ROW = 0;
    private static final int COLUMN = 4;
    private static final int REAL = 8;
    private static final int IMAGINARY = 16;

    private final ElementType type;
    private final int rows;
    private final int columns;
    private final int entryBytes;
    private Scratch bufferArena;
    private MemorySegment collected;
    private long count;

    SparseBuilder(ElementType type, int rows, int columns) {
        this.type = type;
        this.rows = Checks.atLeast("rows", rows, 0);
        this.columns = Checks.atLeast("columns", columns, 0);
        entryBytes = REAL + type.toDouble().bytes();
        bufferArena = Scratch.open();
        collected = NativeMemory.allocate(64, entryBytes, bufferArena);
    }

    /**
     * Adds a real number to an entry.
     *
     * @return this builder
     * @throws IllegalArgumentException if the position is outside the matrix, or a finite value overflows its type
     */
    public SparseBuilder add(int row, int column, double value) {
        return add(row, column, value, 0);
    }

    /**
     * Adds a complex number to an entry.
     *
     * @return this builder
     * @throws IllegalArgumentException if the position is outside the matrix, a finite part overflows its type, or the
     *     type is real and {@code imaginary} is not 0
     */
    public SparseBuilder add(int row, int column, double real, double imaginary) {
        Checks.between("row", row, 0, rows - 1);
        Checks.between("column", column, 0, columns - 1);
        type.checkHolds(real, imaginary);
        long at = count * entryBytes;
        if (at == collected.byteSize()) {
            grow();
        }
        collected.set(JAVA_INT, at + ROW, row);
        collected.set(JAVA_INT, at + COLUMN, column);
        collected.set(JAVA_DOUBLE, at + REAL, real);
        if (type.isComplex()) {
            collected.set(JAVA_DOUBLE, at + IMAGINARY, imaginary);
        }
        count++;
        return this;
    }

    private void grow() {
        Scratch spare = Scratch.open();
        try {
            collected = NativeMemory.allocate(2 * count, entryBytes, spare).copyFrom(collected);
            Scratch old = bufferArena;
            bufferArena = spare;
            spare = old;
        } finally {
            spare.close();
        }
    }

    /**
     * The matrix of the entries so far, in time linear in the entries and the dimensions. The builder keeps its
     * entries, and may take more and build again.
     *
     * @return a CSR matrix in {@code arena}, independent of the builder
     * @throws IllegalArgumentException if a sum of entries overflows the type, or the machine lacks the memory
     */
    public SparseMatrix build(Arena arena) {
        Objects.requireNonNull(arena, "arena");
        NativeMemory.checkAvailable(Long.BYTES * (2.0 * rows + columns) + (double) count * entryBytes * 2);
        try (Scratch scratch = Scratch.open()) {
            // Two stable counting sorts order the entries by row, and by column within a row.
            MemorySegment byColumn = scratch.allocate(count * entryBytes);
            sortBy(COLUMN, columns, collected, byColumn);
            sortBy(ROW, rows, byColumn, collected);
        }
        return compress(arena);
    }

    private void sortBy(int field, int keys, MemorySegment from, MemorySegment to) {
        try (Scratch scratch = Scratch.open()) {
            MemorySegment next = NativeMemory.allocate(keys + 1L, Long.BYTES, scratch);
            for (long e = 0; e < count; e++) {
                increment(next, from.get(JAVA_INT, e * entryBytes + field) + 1L);
            }
            accumulate(next);
            for (long e = 0; e < count; e++) {
                long destination = increment(next, from.get(JAVA_INT, e * entryBytes + field));
                MemorySegment.copy(from, e * entryBytes, to, destination * entryBytes, entryBytes);
            }
        }
    }

    private SparseMatrix compress(Arena arena) {
        MemorySegment pointers = NativeMemory.allocate(rows + 1L, Long.BYTES, arena);
        for (long e = 0; e < count; e++) {
            if (isLastAtItsPosition(e)) {
                increment(pointers, collected.get(JAVA_INT, e * entryBytes + ROW) + 1L);
            }
        }
        long distinct = accumulate(pointers);
        MemorySegment indices = NativeMemory.allocate(distinct, Integer.BYTES, arena);
        CompressedStorage storage = new CompressedStorage(
                pointers, indices, type.scalars(NativeMemory.allocate(distinct, type.bytes(), arena)), false);
        double real = 0;
        double imaginary = 0;
        long next = 0;
        for (long e = 0; e < count; e++) {
            real = addPart(real, e, REAL);
            imaginary = type.isComplex() ? addPart(imaginary, e, IMAGINARY) : 0;
            if (isLastAtItsPosition(e)) {
                type.checkHolds(real, imaginary);
                indices.setAtIndex(JAVA_INT, next, collected.get(JAVA_INT, e * entryBytes + COLUMN));
                storage.values().set(next * storage.values().parts(), real);
                if (type.isComplex()) {
                    storage.values().set(2 * next + 1, imaginary);
                }
                next++;
                real = 0;
                imaginary = 0;
            }
        }
        return new SparseMatrix(type, rows, columns, Order.ROW_MAJOR, storage);
    }

    private double addPart(double sum, long e, int part) {
        double term = collected.get(JAVA_DOUBLE, e * entryBytes + part);
        if (Double.isInfinite(sum + term) && Double.isFinite(sum) && Double.isFinite(term)) {
            throw new IllegalArgumentException("the sum of the entries at row "
                    + collected.get(JAVA_INT, e * entryBytes + ROW)
                    + ", column " + collected.get(JAVA_INT, e * entryBytes + COLUMN) + " (counting from 0) is past "
                    + Double.MAX_VALUE + "; scale them down");
        }
        return sum + term;
    }

    /** Compares row and column at once. */
    private boolean isLastAtItsPosition(long e) {
        return e + 1 == count
                || collected.get(JAVA_LONG, e * entryBytes) != collected.get(JAVA_LONG, (e + 1) * entryBytes);
    }

    /** Returns the counter's old value. */
    private static long increment(MemorySegment counters, long index) {
        long old = counters.getAtIndex(JAVA_LONG, index);
        counters.setAtIndex(JAVA_LONG, index, old + 1);
        return old;
    }

    /** Turns counts into running totals, and returns the last. */
    private static long accumulate(MemorySegment counters) {
        long total = 0;
        for (long i = 0; i < counters.byteSize() / Long.BYTES; i++) {
            total += counters.getAtIndex(JAVA_LONG, i);
            counters.setAtIndex(JAVA_LONG, i, total);
        }
        return total;
    }

    /** Frees the collected entries. Matrices that were built stay valid. */
    @Override
    public void close() {
        if (bufferArena.scope().isAlive()) {
            bufferArena.close();
        }
    }
}
