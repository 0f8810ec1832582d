package org.randnla;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Objects;
import org.randnla.internal.Checks;
import org.randnla.internal.NativeMemory;
import org.randnla.internal.simd.CompressedStorage;
import org.randnla.internal.simd.Norms;
import org.randnla.internal.simd.StridedStorage;
import org.randnla.internal.simd.TiledProduct;

/**
 * A sparse matrix off the heap, compressed by rows (CSR) or by columns (CSC). Its transpose and adjoint are views.
 *
 * <p>Products with blocks are threaded and summed in float64, and their bits do not depend on the number of threads. A
 * matrix may be used by the threads that its arena admits, until the arena is closed.
 */
public final class SparseMatrix implements StoredMatrix {
    private final ElementType type;
    private final int rows;
    private final int columns;
    private final Order order;
    private final CompressedStorage lines;

    /** Receives the stored entries of a sparse matrix. */
    @FunctionalInterface
    public interface EntryVisitor {
        /** Takes one entry, whose imaginary part is 0 if the matrix is real. */
        void visit(int row, int column, double real, double imaginary);
    }

    SparseMatrix(ElementType type, int rows, int columns, Order order, CompressedStorage lines) {
        this.type = type;
        this.rows = rows;
        this.columns = columns;
        this.order = order;
        this.lines = lines;
    }

    /** Starts a matrix whose entries come in any order. Close the builder after use. */
    public static SparseBuilder builder(ElementType type, int rows, int columns) {
        return new SparseBuilder(type, rows, columns);
    }

    /**
     * Views compressed arrays off the heap, after checking them in one pass. A line is a row if {@code order} is
     * row-major, and otherwise a column.
     *
     * @param pointers 64-bit positions of each line's first entry, from 0, and then the number of entries
     * @param indices the 32-bit place of each entry in its line, strictly increasing within a line
     * @param values the entries
     */
    public static SparseMatrix wrap(
            MemorySegment pointers,
            MemorySegment indices,
            MemorySegment values,
            ElementType type,
            int rows,
            int columns,
            Order order) {
        Checks.atLeast("rows", rows, 0);
        Checks.atLeast("columns", columns, 0);
        boolean byRows = Objects.requireNonNull(order, "order") == Order.ROW_MAJOR;
        CompressedStorage lines = CompressedArrays.check(
                pointers, indices, values, type, byRows ? rows : columns, byRows ? columns : rows);
        return new SparseMatrix(type, rows, columns, order, lines);
    }

    @Override
    public int rows() {
        return rows;
    }

    @Override
    public int columns() {
        return columns;
    }

    @Override
    public ElementType type() {
        return type;
    }

    /** Row-major if compressed by rows, and column-major if by columns. */
    public Order order() {
        return order;
    }

    /** Where each line starts, as {@link #wrap} takes it; read-only. */
    public MemorySegment pointers() {
        return lines.pointers().asReadOnly();
    }

    /** The place of each entry in its line, as {@link #wrap} takes it; read-only. */
    public MemorySegment indices() {
        return lines.indices().asReadOnly();
    }

    /** The entries, or their conjugates if {@link #isConjugated}; read-only. */
    public MemorySegment values() {
        return lines.values().data().asReadOnly();
    }

    /** Whether this is a complex view whose memory holds the conjugates of its entries, as an adjoint's does. */
    public boolean isConjugated() {
        return type.isComplex() && lines.conjugated();
    }

    @Override
    public long storedEntries() {
        return lines.entries();
    }

    @Override
    public double getReal(int row, int column) {
        long entry = find(row, column);
        return entry < 0 ? 0 : lines.real(entry);
    }

    @Override
    public double getImaginary(int row, int column) {
        long entry = find(row, column);
        return entry < 0 ? 0 : lines.imaginary(entry);
    }

    private long find(int row, int column) {
        Objects.checkIndex(row, rows);
        Objects.checkIndex(column, columns);
        return byRows() ? CompressedArrays.find(lines, row, column) : CompressedArrays.find(lines, column, row);
    }

    /** Visits the stored entries in {@link #order}, on this thread. */
    public void forEach(EntryVisitor visitor) {
        boolean byRows = byRows();
        for (int line = 0; line < lines.lines(); line++) {
            for (long e = lines.start(line), end = lines.start(line + 1L); e < end; e++) {
                int index = lines.index(e);
                visitor.visit(byRows ? line : index, byRows ? index : line, lines.real(e), lines.imaginary(e));
            }
        }
    }

    @Override
    public double frobeniusNorm() {
        return Norms.frobenius(StridedStorage.column(lines.values(), storedEntries()));
    }

    @Override
    public SparseMatrix transpose() {
        return new SparseMatrix(type, /* rows= */ columns, /* columns= */ rows, order.flip(), lines);
    }

    @Override
    public SparseMatrix adjoint() {
        CompressedStorage conjugate =
                new CompressedStorage(lines.pointers(), lines.indices(), lines.values(), !lines.conjugated());
        return new SparseMatrix(type, /* rows= */ columns, /* columns= */ rows, order.flip(), conjugate);
    }

    @Override
    public SparseMatrix convert(ElementType newType, Arena arena) {
        Conversion.checkFields(type, newType);
        long count = storedEntries();
        CompressedStorage copy = new CompressedStorage(
                NativeMemory.allocate(lines.lines() + 1L, Long.BYTES, arena).copyFrom(lines.pointers()),
                NativeMemory.allocate(count, Integer.BYTES, arena).copyFrom(lines.indices()),
                newType.scalars(NativeMemory.allocate(count, newType.bytes(), arena)),
                lines.conjugated());
        Conversion.copy(StridedStorage.column(lines.values(), count), StridedStorage.column(copy.values(), count));
        return new SparseMatrix(newType, rows, columns, order, copy);
    }

    @Override
    public Matrix toDense(Arena arena) {
        Matrix dense = Matrix.zeros(type, rows, columns, arena);
        forEach(dense::set);
        return dense;
    }

    @Override
    public void apply(Matrix x, Matrix y) {
        Operands.checkProduct(this, x, y);
        TiledProduct.multiply(lines, byRows(), x.entries(), y.entries());
    }

    @Override
    public void applyAdjoint(Matrix x, Matrix y) {
        adjoint().apply(x, y);
    }

    private boolean byRows() {
        return order == Order.ROW_MAJOR;
    }

    /** The shape, type and number of entries. */
    @Override
    public String toString() {
        return Operands.shape(this) + " " + type + " sparse with " + storedEntries() + " entries";
    }
}
