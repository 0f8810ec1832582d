package org.randnla.internal.simd;

import java.lang.foreign.MemorySegment;

/**
 * The inner loops, which exist once in the Vector API and once in plain Java.
 *
 * <p>The sparse kernels work on {@link Tiles}. The two forms round alike there, so they give the same bits.
 */
public interface Kernels {
    /** The columns that share one read of a vector in a dense product. */
    int COLUMN_GROUP = 4;

    /** The doubles in the widest vector that a processor has. */
    int MAX_LANES = 32;

    /** The width of the vectors in use, or 0 for the scalar twins. */
    int vectorBits();

    /** The sum of the squares of {@code scale} times {@code count} consecutive scalars. */
    double sumOfSquares(Scalars x, long first, int count, double scale);

    /** Copies a panel into a tile. Lanes past a narrow panel's edge repeat its last column, and are never unpacked. */
    void pack(StridedStorage panel, MemorySegment tile);

    /** The same for up to eight real, contiguous columns, in their own precision, to rows {@code step} bytes apart. */
    void transpose(StridedStorage panel, MemorySegment tile, int step);

    /** Copies real, contiguous rows to consecutive tiles of {@link WideSignProduct}, one for each panel. */
    void packWideRows(StridedStorage block, MemorySegment tiles);

    /** Sets row r of {@code out} to row {@code first + r} of a CSR matrix, times {@code in}. */
    void gather(CompressedStorage a, int first, int count, MemorySegment in, MemorySegment out);

    /** Adds to {@code out} column {@code first + r} of a CSC matrix, times row r of {@code in}. */
    void scatter(CompressedStorage a, int first, int count, MemorySegment in, MemorySegment out);

    /** Sets row r of {@code out} to the adjoint of column {@code first + r} of s, times {@code in}. */
    void gatherSigns(SignPattern s, int first, int count, MemorySegment in, MemorySegment out);

    /** Adds to {@code out} column {@code first + r} of s, times row r of {@code in}. */
    void scatterSigns(SignPattern s, int first, int count, MemorySegment in, MemorySegment out);

    /**
     * The same for a multiple of a real s and the tiles of {@link WideSignProduct}, which have the precision of
     * {@code in}. The factor is a power of two.
     */
    void scatterWideSigns(SignPattern s, int first, int count, double factor, Scalars in, MemorySegment out);

    /** The sum of the products of {@code count} consecutive scalars. */
    double dot(Scalars x, long xFirst, Scalars y, long yFirst, int count);

    /** Sets {@code count} consecutive scalars of y to αx + βy. With β = 0, y is not read. */
    void combine(double alpha, Scalars x, long xFirst, double beta, Scalars y, long yFirst, int count);

    /** Adds to y up to {@link #COLUMN_GROUP} contiguous float64 columns, times the weights from {@code at} on. */
    void addColumns(StridedStorage columns, MemorySegment weights, int at, MemorySegment y);

    /** Adds to the sums from {@code at} on the products of x with such columns. */
    void dotColumns(StridedStorage columns, MemorySegment x, MemorySegment sums, int at);

    /** Applies one level of {@link Butterflies} to a tile, with its sines multiplied by {@code sineSign}. */
    void rotateRows(MemorySegment tile, int rows, int level, MemorySegment angles, double sineSign);

    /** Adds a multiple of a contiguous float64 column to the sums. */
    void addPrecisely(StridedStorage column, double weight, CompensatedSums sums);

    /**
     * Adds the product of x with such a column to one of the sums. {@code lanes} is workspace for {@link #MAX_LANES}
     * sums.
     */
    void dotPrecisely(StridedStorage column, MemorySegment x, CompensatedSums lanes, CompensatedSums sums, int at);
}
