package org.randnla;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Objects;
import org.randnla.internal.Checks;
import org.randnla.internal.NativeMemory;
import org.randnla.internal.simd.Entrywise;
import org.randnla.internal.simd.Norms;
import org.randnla.internal.simd.StridedStorage;

/**
 * A dense matrix: a view of off-heap memory, laid out as BLAS expects.
 *
 * <p>Blocks, transposes and adjoints are views of the same memory and cost nothing. A matrix may have more than 2³¹
 * entries. It may be used by the threads that its arena admits, until the arena is closed.
 */
public final class Matrix implements StoredMatrix {
    private final MemorySegment segment;
    private final ElementType type;
    private final Order order;
    private final long leadingDimension;
    private final StridedStorage entries;

    private Matrix(
            MemorySegment memory,
            ElementType type,
            int rows,
            int columns,
            Order order,
            long leadingDimension,
            boolean conjugated) {
        boolean columnMajor = Objects.requireNonNull(order, "order") == Order.COLUMN_MAJOR;
        long lineLength = columnMajor ? rows : columns;
        long lines = columnMajor ? columns : rows;
        Checks.atLeast("rows", rows, 0);
        Checks.atLeast("columns", columns, 0);
        if (leadingDimension < Math.max(1, lineLength) || (double) leadingDimension * lines > 0x1p58) {
            throw new IllegalArgumentException("leadingDimension " + leadingDimension + " does not suit a " + rows + "x"
                    + columns + " matrix in " + order + " order");
        }
        long extent = rows == 0 || columns == 0 ? 0 : (lines - 1) * leadingDimension + lineLength;
        this.segment = Checks.storage(
                "segment", memory, extent * type.bytes(), type.toReal().bytes());
        this.type = type;
        this.order = order;
        this.leadingDimension = leadingDimension;
        this.entries = StridedStorage.of(
                type.scalars(segment), rows, columns, leadingDimension, columnMajor, conjugated && type.isComplex());
    }

    /** A column-major matrix of zeros. */
    public static Matrix zeros(ElementType type, int rows, int columns, Arena arena) {
        return zeros(type, rows, columns, Order.COLUMN_MAJOR, arena);
    }

    /** A matrix of zeros. */
    public static Matrix zeros(ElementType type, int rows, int columns, Order order, Arena arena) {
        long count = (long) Checks.atLeast("rows", rows, 0) * Checks.atLeast("columns", columns, 0);
        return wrap(NativeMemory.allocate(count, type.bytes(), arena), type, rows, columns, order);
    }

    /** A column-major matrix with ones on its diagonal. */
    public static Matrix identity(ElementType type, int rows, int columns, Arena arena) {
        Matrix identity = zeros(type, rows, columns, arena);
        for (int i = 0; i < Math.min(rows, columns); i++) {
            identity.set(i, i, 1);
        }
        return identity;
    }

    /** Views the start of an off-heap segment, which holds the entries without gaps, in the machine's byte order. */
    public static Matrix wrap(MemorySegment segment, ElementType type, int rows, int columns, Order order) {
        return wrap(segment, type, rows, columns, order, Math.max(1, order == Order.COLUMN_MAJOR ? rows : columns));
    }

    /** Views an off-heap segment in which columns, or rows if row-major, start {@code leadingDimension} entries apart. */
    public static Matrix wrap(
            MemorySegment segment, ElementType type, int rows, int columns, Order order, long leadingDimension) {
        return new Matrix(segment, type, rows, columns, order, leadingDimension, false);
    }

    /** Views a direct buffer from its position on. Its byte order must be the machine's. */
    public static Matrix wrap(ByteBuffer buffer, ElementType type, int rows, int columns, Order order) {
        if (!buffer.order().equals(ByteOrder.nativeOrder())) {
            throw new IllegalArgumentException(
                    "buffer is " + buffer.order() + "; fill it after order(ByteOrder.nativeOrder())");
        }
        return wrap(MemorySegment.ofBuffer(buffer), type, rows, columns, order);
    }

    /** A row-major float64 copy of an array of rows. */
    public static Matrix copyOf(double[][] rows, Arena arena) {
        return HeapArrays.fromRows(rows, arena);
    }

    /** A copy of a flat array, which lists the entries in {@code order}; a complex entry takes two places. */
    public static Matrix copyOf(double[] values, ElementType type, int rows, int columns, Order order, Arena arena) {
        return HeapArrays.fromFlat(values, type, rows, columns, order, arena);
    }

    @Override
    public int rows() {
        return (int) entries.rows();
    }

    @Override
    public int columns() {
        return (int) entries.columns();
    }

    @Override
    public ElementType type() {
        return type;
    }

    /** Whether columns or rows lie together in memory. */
    public Order order() {
        return order;
    }

    /** The distance, in entries, between the starts of two columns, or of two rows if row-major. */
    public long leadingDimension() {
        return leadingDimension;
    }

    /** The memory from the first entry to the last. It holds their conjugates if {@link #isConjugated}. */
    public MemorySegment segment() {
        return segment;
    }

    /** Whether this is a complex view whose memory holds the conjugates of its entries, as an adjoint's does. */
    public boolean isConjugated() {
        return entries.conjugated();
    }

    /** Whether writing is refused. */
    public boolean isReadOnly() {
        return segment.isReadOnly();
    }

    @Override
    public long storedEntries() {
        return entries.rows() * entries.columns();
    }

    @Override
    public double getReal(int row, int column) {
        return entries.scalars().get(at(row, column));
    }

    @Override
    public double getImaginary(int row, int column) {
        long at = at(row, column);
        return type.isComplex() ? entries.imaginarySign() * entries.scalars().get(at + 1) : 0;
    }

    /** Sets an entry to a real number. */
    public void set(int row, int column, double value) {
        set(row, column, value, 0);
    }

    /** Sets an entry. In a real matrix the imaginary part must be 0. */
    public void set(int row, int column, double real, double imaginary) {
        type.checkHolds(real, imaginary);
        long at = at(row, column);
        entries.scalars().set(at, real);
        if (type.isComplex()) {
            entries.scalars().set(at + 1, entries.imaginarySign() * imaginary);
        }
    }

    private long at(int row, int column) {
        return entries.at(Objects.checkIndex(row, rows()), Objects.checkIndex(column, columns()));
    }

    /** A view of {@code rows} × {@code columns} entries, the first of which is at ({@code row}, {@code column}). */
    public Matrix block(int row, int column, int rows, int columns) {
        Checks.between("row", row, 0, rows());
        Checks.between("column", column, 0, columns());
        Checks.between("rows", rows, 0, rows() - row);
        Checks.between("columns", columns, 0, columns() - column);
        long offset = rows == 0 || columns == 0
                ? 0
                : entries.at(row, column) * entries.scalars().scalarBytes();
        return new Matrix(segment.asSlice(offset), type, rows, columns, order, leadingDimension, isConjugated());
    }

    /** A view of {@code count} rows, from row {@code first} on. */
    public Matrix rowBlock(int first, int count) {
        return block(first, 0, count, columns());
    }

    /** A view of {@code count} columns, from column {@code first} on. */
    public Matrix columnBlock(int first, int count) {
        return block(0, first, rows(), count);
    }

    @Override
    public Matrix transpose() {
        return new Matrix(
                segment,
                type,
                /* rows= */ columns(),
                /* columns= */ rows(),
                order.flip(),
                leadingDimension,
                isConjugated());
    }

    /** The complex conjugate, as a view. */
    public Matrix conjugate() {
        return new Matrix(segment, type, rows(), columns(), order, leadingDimension, !isConjugated());
    }

    @Override
    public Matrix adjoint() {
        return transpose().conjugate();
    }

    /** A view that cannot be written through. */
    public Matrix asReadOnly() {
        return new Matrix(segment.asReadOnly(), type, rows(), columns(), order, leadingDimension, isConjugated());
    }

    /** Overwrites the entries with those of {@code source}, which has this shape and type and lies elsewhere. */
    public void copyFrom(Matrix source) {
        Operands.checkShape("source", source, rows(), columns());
        Operands.checkOutput(this, source);
        Entrywise.combine(1, source.entries, 0, entries);
    }

    /** Sets every entry to zero. */
    public void clear() {
        Operands.checkWritable(this);
        Entrywise.clear(entries);
    }

    @Override
    public Matrix toDense(Arena arena) {
        Matrix copy = zeros(type, rows(), columns(), arena);
        copy.copyFrom(this);
        return copy;
    }

    @Override
    public Matrix convert(ElementType newType, Arena arena) {
        Conversion.checkFields(type, newType);
        Matrix copy = zeros(newType, rows(), columns(), order, arena);
        Conversion.copy(entries, copy.entries);
        return copy;
    }

    /**
     * The rows of a real matrix, on the heap.
     *
     * @throws IllegalStateException if the matrix is complex
     */
    public double[][] toArray() {
        return HeapArrays.toRows(this);
    }

    /** The entries in {@code arrayOrder}, on the heap; a complex entry takes two places. */
    public double[] toArray(Order arrayOrder) {
        return HeapArrays.toFlat(this, arrayOrder);
    }

    @Override
    public double frobeniusNorm() {
        return Norms.frobenius(entries);
    }

    @Override
    public void apply(Matrix x, Matrix y) {
        Blas.gemm(1, this, x, 0, y);
    }

    @Override
    public void applyAdjoint(Matrix x, Matrix y) {
        Blas.gemm(1, adjoint(), x, 0, y);
    }

    /** The shape, type and order; not the entries. */
    @Override
    public String toString() {
        return Operands.shape(this) + " " + type + (order == Order.COLUMN_MAJOR ? " column-major" : " row-major");
    }

    StridedStorage entries() {
        return entries;
    }

    int lines() {
        return order == Order.COLUMN_MAJOR ? columns() : rows();
    }

    int lineLength() {
        return order == Order.COLUMN_MAJOR ? rows() : columns();
    }
}
