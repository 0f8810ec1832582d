package org.randnla.internal.lapack;

import java.lang.foreign.Arena;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.NumericalException;
import org.randnla.Order;
import org.randnla.internal.NativeMemory;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Finite;

/** The thin SVD A = UΣV* of a dense matrix, by LAPACK. */
public final class DenseSvd {
    private final Matrix u;
    private final double[] values;
    private final Matrix v;

    /** A LAPACK driver, which destroys a and returns its status. */
    @FunctionalInterface
    interface Driver {
        int run(boolean vectors, Matrix a, Matrix s, Matrix u, Matrix vAdjoint);
    }

    private DenseSvd(Matrix u, double[] values, Matrix v) {
        this.u = u;
        this.values = values;
        this.v = v;
    }

    /** Factors a matrix of any layout, and leaves it untouched. */
    public static DenseSvd of(Matrix a, Arena arena) {
        return compute(a, true, LapackRoutines::gesdd, arena);
    }

    /** The singular values alone, in decreasing order. */
    public static double[] valuesOf(Matrix a) {
        try (Scratch scratch = Scratch.open()) {
            return compute(a, false, LapackRoutines::gesdd, scratch).values;
        }
    }

    /** Refuses a shape whose workspace LAPACK cannot index. */
    public static void checkSize(ElementType type, int rows, int columns) {
        double small = Math.min(rows, columns);
        double work = 4 * small * small + 256 * small;
        Lapack.checkWorkspace(
                "a full SVD of " + rows + "x" + columns,
                Math.max(work, LapackRoutines.realWorkspace(type, rows, columns)));
    }

    static DenseSvd compute(Matrix a, boolean vectors, Driver fast, Arena arena) {
        checkSize(a.type(), a.rows(), a.columns());
        if (a.rows() < a.columns()) {
            // LAPACK's path for tall matrices is the faster one.
            DenseSvd adjoint = compute(a.adjoint(), vectors, fast, arena);
            return new DenseSvd(adjoint.v, adjoint.values, adjoint.u);
        }
        int count = a.columns();
        NativeMemory.checkAvailable((vectors ? 2.0 * a.rows() + 5.0 * count : a.rows())
                * count
                * a.type().bytes());
        Finite.requireFinite("the matrix", a);
        Matrix u = Matrix.zeros(a.type(), a.rows(), vectors ? count : 0, arena);
        Matrix vAdjoint = Matrix.zeros(a.type(), vectors ? count : 0, count, arena);
        try (Scratch scratch = Scratch.open()) {
            Matrix s = Matrix.zeros(a.type().toReal(), count, 1, scratch);
            Matrix copy = a.toDense(scratch);
            if (count > 0 && Lapack.checkInfo("gesdd", fast.run(vectors, copy, s, u, vAdjoint)) > 0) {
                // Divide and conquer fails on rare matrices that QR iteration can do.
                copy.copyFrom(a);
                if (Lapack.checkInfo("gesvd", LapackRoutines.gesvd(vectors, copy, s, u, vAdjoint)) > 0) {
                    throw new NumericalException("neither gesdd nor gesvd converged on a " + a + " matrix");
                }
            }
            return new DenseSvd(u, s.toArray(Order.COLUMN_MAJOR), vAdjoint.adjoint());
        }
    }

    /** The left singular vectors, in any layout. */
    public Matrix u() {
        return u;
    }

    /** The singular values, in decreasing order. */
    public double[] values() {
        return values;
    }

    /** The right singular vectors, in any layout. */
    public Matrix v() {
        return v;
    }
}
