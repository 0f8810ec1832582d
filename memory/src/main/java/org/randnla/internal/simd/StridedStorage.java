package org.randnla.internal.simd;

import java.lang.foreign.MemorySegment;
import java.util.Objects;

/**
 * A dense matrix as the kernels see it: entry (i, j) starts at scalar {@code origin + i * rowStep + j * columnStep}.
 *
 * @param conjugated whether the stored imaginary parts have the opposite sign
 */
public record StridedStorage(
        Scalars scalars, long origin, long rows, long columns, long rowStep, long columnStep, boolean conjugated) {

    /** A matrix stored as BLAS stores it. */
    public static StridedStorage of(
            Scalars scalars, long rows, long columns, long leadingDimension, boolean columnMajor, boolean conjugated) {
        long entryStep = scalars.parts();
        long leadingStep = leadingDimension * entryStep;
        return new StridedStorage(
                scalars,
                0,
                rows,
                columns,
                columnMajor ? entryStep : leadingStep,
                columnMajor ? leadingStep : entryStep,
                conjugated);
    }

    /** Consecutive entries as one column. */
    public static StridedStorage column(Scalars scalars, long length) {
        return of(scalars, length, 1, length, true, false);
    }

    public long at(long row, long column) {
        return origin + row * rowStep + column * columnStep;
    }

    public StridedStorage block(long row, long column, long rowCount, long columnCount) {
        return new StridedStorage(scalars, at(row, column), rowCount, columnCount, rowStep, columnStep, conjugated);
    }

    /** The rows from this one on. */
    StridedStorage below(long row) {
        return block(row, 0, rows - row, columns);
    }

    public StridedStorage transpose() {
        return new StridedStorage(scalars, origin, columns, rows, columnStep, rowStep, conjugated);
    }

    /** An unconfined view for the tasks of a parallel loop. */
    public StridedStorage unconfined() {
        return new StridedStorage(scalars.unconfined(), origin, rows, columns, rowStep, columnStep, conjugated);
    }

    /** Whether no thread can free this memory during a call: it is global, or an {@linkplain #unconfined alias}. */
    boolean isUnclosable() {
        return scalars.data().isNative() && scalars.data().scope().equals(MemorySegment.NULL.scope());
    }

    /** The address of the first entry, for a kernel without checks. All entries lie in unclosable memory. */
    long checkedAddress() {
        if (!isUnclosable() || rows < 1 || columns < 1 || rowStep < 0 || columnStep < 0) {
            throw new IllegalStateException("a kernel without checks cannot use " + this);
        }
        int bytes = scalars.scalarBytes();
        Objects.checkFromToIndex(
                origin,
                at(rows - 1, columns - 1) + scalars.parts(),
                scalars.data().byteSize() / bytes);
        return scalars.data().address() + origin * bytes;
    }

    /** Whether columns are contiguous and, if rows are contiguous too, at least as long as the rows. */
    boolean prefersColumnOrder() {
        return rowStep == scalars.parts() && (columnStep != rowStep || rows >= columns);
    }

    /** Whether each column starts where the one before ends. */
    boolean isGapless() {
        return rowStep == scalars.parts() && columnStep == rows * rowStep;
    }

    /** The columns of a {@linkplain #isGapless gapless} matrix as one, so that short ones do not each start a loop. */
    StridedStorage asOneColumn() {
        return new StridedStorage(scalars, origin, rows * columns, 1, rowStep, rows * columns * rowStep, conjugated);
    }

    /** The factor that turns a stored imaginary part into the entry's. */
    public double imaginarySign() {
        return conjugated ? -1 : 1;
    }

    /** The memory of a column, if {@link #prefersColumnOrder}. */
    MemorySegment columnBytes(long column) {
        int bytes = scalars.scalarBytes();
        return scalars.data().asSlice(at(0, column) * bytes, rows * scalars.parts() * bytes);
    }
}
