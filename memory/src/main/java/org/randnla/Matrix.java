package org.randnla;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Objects;
import org.randnla.internal.Checks;
import org.randnla.internal.Confinement;
import org.randnla.internal.NativeMemory;
import org.randnla.internal.simd.Entrywise;
import org.randnla.internal.simd.Norms;
import org.randnla.internal.simd.StridedStorage;

/**
 * A dense matrix: a view of off-heap memory, laid out as BLAS expects.
 *
 * {@snippet :
 * try (Arena local = Arena.ofConfined()) {
 *     Matrix tall = Matrix.copyOf(new double[][] {{1, 2}, {3, 4}, {5, 6}}, local);
 *     double[][] gram = tall.adjoint().times(tall, local).toArray();
 * }
 * }
 *
 * <p>Blocks, transposes and adjoints are views of the same memory and copy nothing: a write through one shows in all,
 * and the views of a read-only matrix are read-only. A matrix may have more than 2³¹ entries. It may be used by the
 * threads that its arena admits, until the arena is closed.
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
        long minorSize = columnMajor ? rows : columns;
        long majorSize = columnMajor ? columns : rows;
        Checks.atLeast("rows", rows, 0);
        Checks.atLeast("columns", columns, 0);
        if (leadingDimension < Math.max(1, minorSize) || (double) leadingDimension * majorSize > 0x1p58) {
            throw new IllegalArgumentException("leadingDimension " + leadingDimension + " does not suit a " + rows + "x"
                    + columns + " matrix in " + order + " order");
        }
        long extent = rows == 0 || columns == 0 ? 0 : (majorSize - 1) * leadingDimension + minorSize;
        this.segment = Checks.storage(
                "segment", memory, extent * type.bytes(), type.toReal().bytes());
        this.type = type;
        this.order = order;
        this.leadingDimension = leadingDimension;
        this.entries = StridedStorage.of(
                type.scalars(segment), rows, columns, leadingDimension, columnMajor, conjugated && type.isComplex());
    }

    /**
     * A new column-major matrix of zeros in {@code arena}.
     *
     * @throws IllegalArgumentException if a dimension is negative, or the machine lacks the memory
     */
    public static Matrix zeros(ElementType type, int rows, int columns, Arena arena) {
        return zeros(type, rows, columns, Order.COLUMN_MAJOR, arena);
    }

    /**
     * A new matrix of zeros in {@code arena}, with no gaps between its columns or rows.
     *
     * @throws IllegalArgumentException if a dimension is negative, or the machine lacks the memory
     */
    public static Matrix zeros(ElementType type, int rows, int columns, Order order, Arena arena) {
        long count = (long) Checks.atLeast("rows", rows, 0) * Checks.atLeast("columns", columns, 0);
        return wrap(NativeMemory.allocate(count, type.bytes(), arena), type, rows, columns, order);
    }

    /**
     * A new column-major matrix in {@code arena}, with ones on its diagonal. It need not be square.
     *
     * @throws IllegalArgumentException if a dimension is negative, or the machine lacks the memory
     */
    public static Matrix identity(ElementType type, int rows, int columns, Arena arena) {
        Matrix identity = zeros(type, rows, columns, arena);
        for (int i = 0; i < Math.min(rows, columns); i++) {
            identity.set(i, i, 1);
        }
        return identity;
    }

    /**
     * Views the start of an off-heap segment, without a copy. The view lives as long as the segment, and is read-only
     * if that is.
     *
     * @param segment the entries without gaps, in the machine's byte order
     * @throws IllegalArgumentException if a dimension is negative, or the segment is on the heap, too short, or not
     *     aligned to the size of a float or double of the type
     */
    public static Matrix wrap(MemorySegment segment, ElementType type, int rows, int columns, Order order) {
        return wrap(segment, type, rows, columns, order, Math.max(1, order == Order.COLUMN_MAJOR ? rows : columns));
    }

    /**
     * As {@link #wrap(MemorySegment, ElementType, int, int, Order)}, with gaps between the columns or rows.
     *
     * @param leadingDimension the distance in entries between the starts of two columns, or of two rows if row-major
     * @throws IllegalArgumentException also if that is below 1, or below the length of such a column or row
     */
    public static Matrix wrap(
            MemorySegment segment, ElementType type, int rows, int columns, Order order, long leadingDimension) {
        return new Matrix(segment, type, rows, columns, order, leadingDimension, false);
    }

    /**
     * Views a direct buffer from its position on, without a copy or a change of that position. The view is read-only if
     * the buffer is.
     *
     * @param buffer the entries without gaps; set {@code order(ByteOrder.nativeOrder())} before filling it
     * @throws IllegalArgumentException if the buffer is not direct, has another byte order, has too few bytes
     *     remaining, or is not aligned to the size of a float or double of the type
     */
    public static Matrix wrap(ByteBuffer buffer, ElementType type, int rows, int columns, Order order) {
        if (!buffer.order().equals(ByteOrder.nativeOrder())) {
            throw new IllegalArgumentException(
                    "buffer is " + buffer.order() + "; fill it after order(ByteOrder.nativeOrder())");
        }
        return wrap(MemorySegment.ofBuffer(buffer), type, rows, columns, order);
    }

    /**
     * Copies an array of rows, so that entry (i, j) is {@code rows[i][j]}.
     *
     * @return a new, writable, row-major float64 matrix in {@code arena}
     * @throws IllegalArgumentException if the rows differ in length
     */
    public static Matrix copyOf(double[][] rows, Arena arena) {
        return HeapArrays.fromRows(rows, arena);
    }

    /**
     * Copies a flat array, and rounds it if the type is of single precision.
     *
     * @param values the entries in {@code order}; a complex one is its real part followed by its imaginary part
     * @return a new, writable matrix of that order in {@code arena}
     * @throws IllegalArgumentException if the length does not match the shape, or a finite value overflows the type
     */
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

    /** Whether columns or rows are contiguous in memory. A transpose or adjoint has the other order. */
    public Order order() {
        return order;
    }

    /** The distance, in entries, between the starts of two columns, or of two rows if row-major. */
    public long leadingDimension() {
        return leadingDimension;
    }

    /**
     * The memory from the first entry to the last, with any gaps; not a copy. It holds the conjugates of the entries if
     * {@link #isConjugated}.
     */
    public MemorySegment segment() {
        return segment;
    }

    /** Whether this is a complex view whose memory holds the conjugates of its entries, as an adjoint's does. */
    public boolean isConjugated() {
        return entries.conjugated();
    }

    /** Whether writing through this view throws {@link IllegalArgumentException}. */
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

    /**
     * Sets an entry to a real number.
     *
     * @throws IndexOutOfBoundsException if the position is outside the matrix
     * @throws IllegalArgumentException if the matrix is read-only, or a finite value overflows its type
     */
    public void set(int row, int column, double value) {
        set(row, column, value, 0);
    }

    /**
     * Sets an entry to a complex number.
     *
     * @throws IndexOutOfBoundsException if the position is outside the matrix
     * @throws IllegalArgumentException if the matrix is read-only, a finite part overflows its type, or it is real and
     *     {@code imaginary} is not 0
     */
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

    /**
     * A view of {@code rows} × {@code columns} entries, the first of which is at ({@code row}, {@code column}). It may
     * be empty.
     *
     * @throws IllegalArgumentException if the block does not lie within the matrix
     */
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

    /**
     * A view of {@code count} rows, from row {@code first} on.
     *
     * @throws IllegalArgumentException if they do not lie within the matrix
     */
    public Matrix rowBlock(int first, int count) {
        return block(first, 0, count, columns());
    }

    /**
     * A view of {@code count} columns, from column {@code first} on.
     *
     * @throws IllegalArgumentException if they do not lie within the matrix
     */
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

    /** A view that cannot be written through. It still shows writes through other views. */
    public Matrix asReadOnly() {
        return new Matrix(segment.asReadOnly(), type, rows(), columns(), order, leadingDimension, isConjugated());
    }

    /**
     * Overwrites the entries with those of {@code source}, which may have another layout.
     *
     * @throws IllegalArgumentException if the two differ in shape or type or overlap, or this matrix is read-only
     */
    public void copyFrom(Matrix source) {
        OperandChecks.checkShape("source", source, rows(), columns());
        OperandChecks.checkOutput(this, source);
        Entrywise.combine(1, source.entries, 0, entries);
    }

    /**
     * Sets every entry to zero.
     *
     * @throws IllegalArgumentException if the matrix is read-only
     */
    public void clear() {
        OperandChecks.checkWritable(this);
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
        TypeConversion.checkFields(type, newType);
        Matrix copy = zeros(newType, rows(), columns(), order, arena);
        TypeConversion.copy(entries, copy.entries);
        return copy;
    }

    /**
     * Copies a real matrix to the heap, with entry (i, j) at {@code [i][j]}. The copy outlives the arena.
     *
     * @throws IllegalStateException if the matrix is complex; use {@link #toArray(Order)}
     */
    public double[][] toArray() {
        return HeapArrays.toRows(this);
    }

    /**
     * Copies the entries to a flat array on the heap, which outlives the arena.
     *
     * @return the entries in {@code arrayOrder}; a complex one is its real part followed by its imaginary part
     * @throws IllegalStateException if there are too many for a Java array
     */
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
        return OperandChecks.shape(this) + " " + type + (order == Order.COLUMN_MAJOR ? " column-major" : " row-major");
    }

    /** A view for the tasks of a parallel loop, valid while its owner waits for them. */
    Matrix unconfined() {
        return new Matrix(
                Confinement.unconfined(segment), type, rows(), columns(), order, leadingDimension, isConjugated());
    }

    StridedStorage entries() {
        return entries;
    }

    /** The number of columns if column-major, and of rows if row-major. */
    int majorSize() {
        return order == Order.COLUMN_MAJOR ? columns() : rows();
    }

    /** The length of a column if column-major, and of a row if row-major. */
    int minorSize() {
        return order == Order.COLUMN_MAJOR ? rows() : columns();
    }
}
