package org.randnla.graph;

import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import org.randnla.Order;
import org.randnla.SparseMatrix;
import org.randnla.internal.NativeMemory;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.Finite;
import org.randnla.internal.matrix.SparseStorage;
import org.randnla.internal.simd.CompressedStorage;
import org.randnla.internal.simd.Scalars;

/** Assembles the Laplacian D − W of a matrix of weights W. */
final class LaplacianAssembly {
    private LaplacianAssembly() {}

    /** From a symmetric matrix that is compressed by rows. Every row gets a diagonal entry. */
    static SparseMatrix fromWeights(SparseMatrix weights, Arena arena) {
        CompressedStorage from = SparseStorage.compressed(weights);
        int n = weights.rows();
        long maxEntries = weights.storedEntries() + n;
        MemorySegment pointers = NativeMemory.allocate(n + 1L, Long.BYTES, arena);
        OffHeapInts indices = OffHeapInts.zeros(maxEntries, arena);
        Scalars values =
                Dense.scalars(NativeMemory.allocate(maxEntries, weights.type().bytes(), arena), weights.type());
        long next = 0;
        for (int i = 0; i < n; i++) {
            long diagonal = -1;
            double degree = 0;
            for (long e = from.start(i), end = from.start(i + 1L); e < end; e++) {
                if (from.index(e) != i && from.real(e) != 0) {
                    diagonal = diagonal < 0 && from.index(e) > i ? next++ : diagonal;
                    degree += from.real(e);
                    indices.set(next, from.index(e));
                    values.set(next++, -from.real(e));
                }
            }
            diagonal = diagonal < 0 ? next++ : diagonal;
            if (!(degree <= Finite.maxSafeNorm(weights.type()))) {
                throw new IllegalArgumentException("the weights at vertex " + i + " sum to " + degree
                        + ", too close to overflow; scale them down");
            }
            indices.set(diagonal, i);
            values.set(diagonal, degree);
            pointers.setAtIndex(JAVA_LONG, i + 1L, next);
        }
        return SparseMatrix.wrap(pointers, indices.data(), values.data(), weights.type(), n, n, Order.ROW_MAJOR);
    }
}
