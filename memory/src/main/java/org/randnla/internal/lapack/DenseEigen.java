package org.randnla.internal.lapack;

import java.lang.foreign.Arena;
import org.randnla.Blas;
import org.randnla.Matrix;
import org.randnla.NumericalException;
import org.randnla.Order;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Finite;

/** The eigendecomposition A = UΛU* of a dense Hermitian matrix, by LAPACK. */
public final class DenseEigen {
    private final Matrix vectors;
    private final double[] values;

    private DenseEigen(Matrix vectors, double[] values) {
        this.vectors = vectors;
        this.values = values;
    }

    /** Refuses an order whose workspace LAPACK cannot index. */
    public static void checkSize(int order) {
        Lapack.checkWorkspace("an eigendecomposition of order " + order, 2.0 * order * order + 6.0 * order + 1);
    }

    /** Factors the Hermitian part of a square matrix of any layout, and leaves it untouched. */
    public static DenseEigen of(Matrix a, Arena arena) {
        int n = a.rows();
        checkSize(n);
        Finite.requireFinite("the matrix", a);
        Matrix vectors = a.toDense(arena);
        Blas.add(0.5, a.adjoint(), 0.5, vectors);
        try (Scratch scratch = Scratch.open()) {
            Matrix values = Matrix.zeros(a.type().toReal(), n, 1, scratch);
            if (n > 0 && Lapack.checkInfo("heevd", LapackRoutines.heevd(vectors, values)) > 0) {
                throw new NumericalException("heevd did not converge on a " + a + " matrix");
            }
            return new DenseEigen(vectors, values.toArray(Order.COLUMN_MAJOR));
        }
    }

    /** The eigenvectors. */
    public Matrix vectors() {
        return vectors;
    }

    /** The eigenvalues, in increasing order. */
    public double[] values() {
        return values;
    }
}
