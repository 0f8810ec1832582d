package org.randnla.internal.matrix;

import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.Objects;
import java.util.stream.IntStream;
import org.randnla.EntrySource;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.Order;
import org.randnla.SparseMatrix;
import org.randnla.StoredMatrix;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.simd.CompressedStorage;
import org.randnla.internal.simd.Entrywise;

/** Moves rows by index. For columns, pass transposes. */
public final class Selection {
    private Selection() {}

    /** Sets row i of {@code to} to row {@code rows[i]} of A. A sparse A compressed by columns is read whole. */
    public static void gather(StoredMatrix a, int[] rows, Matrix to) {
        if (to.rows() != rows.length || to.columns() != a.columns() || to.type() != a.type() || to.isReadOnly()) {
            throw new IllegalArgumentException(rows.length + " rows of " + a + " cannot be written to " + to);
        }
        Arrays.stream(rows).forEach(row -> Objects.checkIndex(row, a.rows()));
        switch (a) {
            case Matrix dense -> Entrywise.moveRows(Dense.entries(dense), rows, false, Dense.entries(to));
            case SparseMatrix sparse
            when sparse.order() == Order.ROW_MAJOR -> gatherFromCsr(SparseStorage.compressed(sparse), rows, to);
            case SparseMatrix sparse -> gatherFromCsc(sparse, rows, to);
        }
    }

    /** Adds row i of {@code from} to row {@code rows[i]} of {@code to}. */
    public static void scatter(Matrix from, int[] rows, Matrix to) {
        Arrays.stream(rows).forEach(row -> Objects.checkIndex(row, to.rows()));
        Entrywise.moveRows(Dense.entries(from), rows, true, Dense.entries(to));
    }

    /** The rows as a new column-major matrix. An operator gives them by one product. */
    public static Matrix rows(LinearOperator a, int[] rows, Arena arena) {
        return columns(a.adjoint(), rows, Order.ROW_MAJOR, arena).adjoint();
    }

    /** The columns as a new column-major matrix. An operator gives them by one product. */
    public static Matrix columns(LinearOperator a, int[] columns, Arena arena) {
        return columns(a, columns, Order.COLUMN_MAJOR, arena);
    }

    private static Matrix columns(LinearOperator a, int[] columns, Order order, Arena arena) {
        Matrix stored = Matrix.zeros(a.type(), a.rows(), columns.length, order, arena);
        Matrix to = order == Order.ROW_MAJOR ? stored.conjugate() : stored;
        columnsInto(a, columns, to);
        return to;
    }

    /** Sets column j of {@code to} to column {@code columns[j]} of any operator. */
    public static void columnsInto(LinearOperator a, int[] columns, Matrix to) {
        if (a instanceof StoredMatrix stored) {
            gather(stored.transpose(), columns, to.transpose());
            return;
        }
        try (Scratch scratch = Scratch.open()) {
            Matrix unitVectors = Matrix.zeros(a.type(), a.columns(), columns.length, scratch);
            for (int j = 0; j < columns.length; j++) {
                unitVectors.set(columns[j], j, 1);
            }
            a.apply(unitVectors.asReadOnly(), to);
        }
    }

    /** Sets {@code to} to all the columns of any operator. */
    public static void columnsInto(LinearOperator a, Matrix to) {
        if (a instanceof Matrix dense) {
            to.copyFrom(dense);
        } else {
            columnsInto(a, range(0, a.columns()), to);
        }
    }

    /** The indices from {@code first} on. */
    public static int[] range(int first, int count) {
        return IntStream.range(first, first + count).toArray();
    }

    private static void gatherFromCsr(CompressedStorage csr, int[] rows, Matrix to) {
        to.clear();
        for (int i = 0; i < rows.length; i++) {
            for (long e = csr.start(rows[i]); e < csr.start(rows[i] + 1L); e++) {
                to.set(i, csr.index(e), csr.real(e), csr.imaginary(e));
            }
        }
    }

    private static void gatherFromCsc(SparseMatrix a, int[] rows, Matrix to) {
        // A row may be wanted more than once, so its target rows form a linked list. They count from 1.
        int[] firstTarget = new int[a.rows()];
        int[] nextTarget = new int[rows.length];
        for (int i = 0; i < rows.length; i++) {
            nextTarget[i] = firstTarget[rows[i]];
            firstTarget[rows[i]] = i + 1;
        }
        to.clear();
        a.forEach((row, column, real, imaginary) -> {
            for (int target = firstTarget[row]; target > 0; target = nextTarget[target - 1]) {
                to.set(target - 1, column, real, imaginary);
            }
        });
    }

    /** Sets {@code block} to A[rows, columns]. */
    public static void block(StoredMatrix a, int[] rows, int[] columns, Matrix block) {
        checkBlock(a, rows, columns, block);
        for (int j = 0; j < columns.length; j++) {
            for (int i = 0; i < rows.length; i++) {
                block.set(i, j, a.getReal(rows[i], columns[j]), a.getImaginary(rows[i], columns[j]));
            }
        }
    }

    /** Checks the arguments of {@link EntrySource#read} on A. */
    public static void checkBlock(LinearOperator a, int[] rows, int[] columns, Matrix block) {
        if (block.rows() != rows.length
                || block.columns() != columns.length
                || block.type() != a.type()
                || block.isReadOnly()) {
            throw new IllegalArgumentException("block must be a writable " + rows.length + "x" + columns.length + " "
                    + a.type() + " matrix, but is " + (block.isReadOnly() ? "a read-only " : "") + block);
        }
        for (int row : rows) {
            Checks.between("a row", row, 0, a.rows() - 1);
        }
        for (int column : columns) {
            Checks.between("a column", column, 0, a.columns() - 1);
        }
    }
}
