package org.randnla.solve;

import org.jspecify.annotations.Nullable;
import org.randnla.Matrix;
import org.randnla.SparseMatrix;
import org.randnla.StoredMatrix;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.SparseStorage;
import org.randnla.internal.simd.CompressedStorage;
import org.randnla.internal.simd.KernelChoice;
import org.randnla.internal.simd.Scalars;
import org.randnla.internal.simd.StridedStorage;

/** The step of Kaczmarz's method, on the rows of a dense matrix or of a sparse one that is compressed by rows. */
final class RowProjections {
    private final @Nullable CompressedStorage sparse;
    private final StridedStorage dense;
    private final double[] norms;

    /** {@code norms} are those of A's rows. */
    RowProjections(StoredMatrix a, double[] norms) {
        this.norms = norms;
        if (a instanceof Matrix matrix) {
            sparse = null;
            dense = Dense.entries(matrix);
        } else {
            sparse = SparseStorage.compressed((SparseMatrix) a);
            dense = StridedStorage.of(sparse.values(), 1, sparse.entries(), 1, true, sparse.conjugated());
        }
    }

    /** Moves the contiguous column x to the nearest point that satisfies equation i, for each i in turn. */
    void project(int[] rows, Matrix b, Matrix x) {
        Scalars point = Dense.entries(x).scalars();
        boolean contiguous = sparse == null && dense.columnStep() == 1;
        for (int i : rows) {
            if (contiguous) {
                int n = (int) dense.columns();
                double residual = b.getReal(i, 0) - KernelChoice.BEST.dot(dense.scalars(), dense.at(i, 0), point, 0, n);
                KernelChoice.BEST.combine(
                        residual / norms[i] / norms[i], dense.scalars(), dense.at(i, 0), 1, point, 0, n);
            } else {
                project(i, b.getReal(i, 0), b.getImaginary(i, 0), point);
            }
        }
    }

    private void project(int i, double rhsReal, double rhsImaginary, Scalars x) {
        long start = sparse == null ? 0 : sparse.start(i);
        StridedStorage row = sparse == null
                ? dense.block(i, 0, 1, dense.columns())
                : dense.block(0, start, 1, sparse.start(i + 1L) - start);
        Scalars a = row.scalars();
        double real = rhsReal;
        double imaginary = rhsImaginary;
        for (int e = 0; e < row.columns(); e++) {
            long at = columnOf(start, e) * x.parts();
            double re = a.get(row.at(0, e));
            real -= re * x.get(at);
            if (x.complex()) {
                double im = row.imaginarySign() * a.get(row.at(0, e) + 1);
                real += im * x.get(at + 1);
                imaginary -= re * x.get(at + 1) + im * x.get(at);
            }
        }
        real = real / norms[i] / norms[i];
        imaginary = imaginary / norms[i] / norms[i];
        for (int e = 0; e < row.columns(); e++) {
            long at = columnOf(start, e) * x.parts();
            double re = a.get(row.at(0, e));
            double im = x.complex() ? row.imaginarySign() * a.get(row.at(0, e) + 1) : 0;
            x.set(at, x.get(at) + real * re + imaginary * im);
            if (x.complex()) {
                x.set(at + 1, x.get(at + 1) + imaginary * re - real * im);
            }
        }
    }

    private long columnOf(long start, int entry) {
        return sparse == null ? entry : sparse.index(start + entry);
    }
}
