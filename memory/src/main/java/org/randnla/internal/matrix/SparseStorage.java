package org.randnla.internal.matrix;

import java.lang.foreign.Arena;
import org.randnla.Matrix;
import org.randnla.Order;
import org.randnla.SparseBuilder;
import org.randnla.SparseMatrix;
import org.randnla.StoredMatrix;
import org.randnla.internal.simd.CompressedStorage;

/** What algorithms need of a sparse matrix's storage. */
public final class SparseStorage {
    private SparseStorage() {}

    /** A itself if it is dense or compressed by rows, and otherwise a copy that is. */
    public static StoredMatrix withRowAccess(StoredMatrix a, Arena arena) {
        if (!(a instanceof SparseMatrix sparse) || sparse.order() == Order.ROW_MAJOR) {
            return a;
        }
        try (SparseBuilder builder = SparseMatrix.builder(a.type(), a.rows(), a.columns())) {
            sparse.forEach(builder::add);
            return builder.build(arena);
        }
    }

    /** The entries of a dense matrix that are not zero. */
    public static SparseMatrix copyOf(Matrix a, Arena arena) {
        try (SparseBuilder builder = SparseMatrix.builder(a.type(), a.rows(), a.columns())) {
            forEach(a, builder::add);
            return builder.build(arena);
        }
    }

    /** Visits the stored entries of a sparse matrix, or those of a dense one that are not zero, by columns. */
    public static void forEach(StoredMatrix a, SparseMatrix.EntryVisitor visitor) {
        if (a instanceof SparseMatrix sparse) {
            sparse.forEach(visitor);
            return;
        }
        for (int j = 0; j < a.columns(); j++) {
            for (int i = 0; i < a.rows(); i++) {
                if (a.getReal(i, j) != 0 || a.getImaginary(i, j) != 0) {
                    visitor.visit(i, j, a.getReal(i, j), a.getImaginary(i, j));
                }
            }
        }
    }

    /** The matrix as the kernels see it. */
    public static CompressedStorage compressed(SparseMatrix a) {
        return new CompressedStorage(a.pointers(), a.indices(), Dense.scalars(a.values(), a.type()), a.isConjugated());
    }
}
