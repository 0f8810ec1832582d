package org.randnla.internal.kernel;

import java.lang.foreign.MemorySegment;

/**
 * The inner loops, which exist once in the Vector API and once in plain Java.
 *
 * <p>The sparse kernels work on {@link Tiles}. The two forms round alike there, so they give the same bits.
 */
public interface Kernels {
    /** The width of the vectors in use, or 0 for the scalar twins. */
    int vectorBits();

    /** The sum of the squares of {@code scale} times {@code count} consecutive scalars. */
    double sumOfSquares(Scalars x, long first, int count, double scale);

    /** Copies a panel into a tile. Lanes past a narrow panel's edge repeat its last column, and are never unpacked. */
    void pack(Strided panel, MemorySegment tile);

    /** Sets row r of {@code out} to line {@code first + r} of a, times {@code in}. */
    void gather(Compressed a, int first, int count, MemorySegment in, MemorySegment out);

    /** Adds to {@code out} line {@code first + r} of a, times row r of {@code in}. */
    void scatter(Compressed a, int first, int count, MemorySegment in, MemorySegment out);

    /** Sets row r of {@code out} to the adjoint of column {@code first + r} of s, times {@code in}. */
    void gatherSigns(Signs s, int first, int count, MemorySegment in, MemorySegment out);

    /** Adds to {@code out} column {@code first + r} of s, times row r of {@code in}. */
    void scatterSigns(Signs s, int first, int count, MemorySegment in, MemorySegment out);
}
