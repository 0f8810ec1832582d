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
 * {@snippet :
 * try (SparseBuilder builder = SparseMatrix.builder(FLOAT64, 3, 3)) {
 *     SparseMatrix sparse = builder.add(0, 0, 2).add(2, 1, -1).build(arena);
 * }
 * }
 *
 * <p>Products are summed in float64, and their bits do not depend on the number of threads. A CSR product is threaded
 * by rows; a CSC product is threaded by groups of eight real or four complex vectors. A matrix may be used by the
 * threads that its arena admits, until the arena is closed.
 */
public final class SparseMatrix implements StoredMatrix {
    private final ElementType type;
    private final int rows;
    private final int columns;
    private final Order order;
    private final CompressedStorage storage;

    /** Receives the stored entries of a sparse matrix. */
    @FunctionalInterface
    public interface EntryVisitor {
        /** Takes one entry, whose imaginary part is 0 if the matrix is real. */
        void visit(int row, int column, double real, double imaginary);
    }

    SparseMatrix(ElementType type, int rows, int columns, Order order, CompressedStorage storage) {
        this.type = type;
        this.rows = rows;
        this.columns = columns;
        this.order = order;
        this.storage = storage;
    }

    /**
     * Starts a matrix whose entries come in any order. Close the builder after use.
     *
     * @throws IllegalArgumentException if a dimension is negative
     */
    public static SparseBuilder builder(ElementType type, int rows, int columns) {
        return new SparseBuilder(type, rows, columns);
    }

    /**
     * Views off-heap CSR or CSC arrays without a copy, after checking their structure. The view lives as long as the
     * segments do, and the pointers and indices must not change meanwhile. The parameters are described for CSR; for
     * CSC, exchange rows and columns.
     *
     * @param pointers {@code rows + 1} 64-bit integers: the position of each row's first entry, from 0, and then the
     *     number of entries
     * @param indices the 32-bit column index of each entry, from 0, strictly increasing within a row
     * @param values the entries, of {@code type}
     * @param order row-major for CSR, column-major for CSC
     * @throws IllegalArgumentException if the arrays are not so, or a segment is on the heap, too short or not aligned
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
        CompressedStorage storage = CompressedArrays.check(
                pointers, indices, values, type, byRows ? rows : columns, byRows ? columns : rows);
        return new SparseMatrix(type, rows, columns, order, storage);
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

    /** A read-only view of the 64-bit row pointers in CSR, or column pointers in CSC, as {@link #wrap} takes them. */
    public MemorySegment pointers() {
        return storage.pointers().asReadOnly();
    }

    /** A read-only view of the 32-bit column indices in CSR, or row indices in CSC, as {@link #wrap} takes them. */
    public MemorySegment indices() {
        return storage.indices().asReadOnly();
    }

    /** A read-only view of the stored entries, or of their conjugates if {@link #isConjugated}. */
    public MemorySegment values() {
        return storage.values().data().asReadOnly();
    }

    /** Whether this is a complex view whose memory holds the conjugates of its entries, as an adjoint's does. */
    public boolean isConjugated() {
        return type.isComplex() && storage.conjugated();
    }

    @Override
    public long storedEntries() {
        return storage.entries();
    }

    @Override
    public double getReal(int row, int column) {
        long entry = find(row, column);
        return entry < 0 ? 0 : storage.real(entry);
    }

    @Override
    public double getImaginary(int row, int column) {
        long entry = find(row, column);
        return entry < 0 ? 0 : storage.imaginary(entry);
    }

    private long find(int row, int column) {
        Objects.checkIndex(row, rows);
        Objects.checkIndex(column, columns);
        return byRows() ? CompressedArrays.find(storage, row, column) : CompressedArrays.find(storage, column, row);
    }

    /** Visits the stored entries on this thread: row by row in CSR, and column by column in CSC. */
    public void forEach(EntryVisitor visitor) {
        boolean byRows = byRows();
        for (int major = 0; major < storage.majorSize(); major++) {
            for (long e = storage.start(major), end = storage.start(major + 1L); e < end; e++) {
                int minor = storage.index(e);
                visitor.visit(byRows ? major : minor, byRows ? minor : major, storage.real(e), storage.imaginary(e));
            }
        }
    }

    @Override
    public double frobeniusNorm() {
        return Norms.frobenius(StridedStorage.column(storage.values(), storedEntries()));
    }

    @Override
    public SparseMatrix transpose() {
        return new SparseMatrix(type, /* rows= */ columns, /* columns= */ rows, order.flip(), storage);
    }

    @Override
    public SparseMatrix adjoint() {
        CompressedStorage conjugate =
                new CompressedStorage(storage.pointers(), storage.indices(), storage.values(), !storage.conjugated());
        return new SparseMatrix(type, /* rows= */ columns, /* columns= */ rows, order.flip(), conjugate);
    }

    @Override
    public SparseMatrix convert(ElementType newType, Arena arena) {
        TypeConversion.checkFields(type, newType);
        long count = storedEntries();
        CompressedStorage copy = new CompressedStorage(
                NativeMemory.allocate(storage.majorSize() + 1L, Long.BYTES, arena)
                        .copyFrom(storage.pointers()),
                NativeMemory.allocate(count, Integer.BYTES, arena).copyFrom(storage.indices()),
                newType.scalars(NativeMemory.allocate(count, newType.bytes(), arena)),
                storage.conjugated());
        TypeConversion.copy(
                StridedStorage.column(storage.values(), count), StridedStorage.column(copy.values(), count));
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
        OperandChecks.checkProduct(this, x, y);
        TiledProduct.multiply(storage, byRows(), x.entries(), y.entries());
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
        return OperandChecks.shape(this) + " " + type + " sparse with " + storedEntries() + " entries";
    }
}
