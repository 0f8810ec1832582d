package org.randnla.support.basis;

import org.randnla.Blas;
import org.randnla.Matrix;
import org.randnla.Triangle;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.Lapack;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Dense;

/** An upper triangular R with its inverse, for forming XR⁻¹ and for judging how accurate that is. */
public final class InvertedTriangle {
    /** The inverse is used only while the residual of multiplying by it is at most about this multiple of ε. */
    private static final double SAFE_GROWTH = 30;

    private final Matrix r;
    private final Matrix inverse;
    private final boolean invertible;

    /** DR⁻¹, where D holds the column norms of R. */
    private final Matrix weighted;

    public InvertedTriangle(Matrix r, Scratch scratch) {
        this.r = r;
        inverse = r.toDense(scratch);
        invertible = Lapack.tryInvertTriangleInPlace(inverse);
        weighted = inverse.toDense(scratch);
        Dense.scaleRows(Columns.norms(r), weighted);
    }

    /**
     * The Frobenius condition number of R with its columns scaled to norm 1, over n. It is 1 for orthogonal columns,
     * and not finite for dependent ones.
     */
    public double scaledCondition() {
        return invertible ? weighted.frobeniusNorm() / Math.sqrt(r.columns()) : Double.POSITIVE_INFINITY;
    }

    /**
     * Overwrites X with XR⁻¹. Multiplying by the inverse is a third faster than solving, and its residual grows with
     * |R||R⁻¹||R|, not with the condition number. Pivoting makes that small unless the matrix is like Kahan's.
     */
    public void divide(Matrix x) {
        try (Scratch scratch = Scratch.open()) {
            Matrix growth = weighted.toDense(scratch);
            Dense.scaleRows(Columns.norms(r.transpose()), growth.transpose());
            if (growth.frobeniusNorm() <= SAFE_GROWTH * r.frobeniusNorm()) {
                multiplyByInverse(x);
            } else {
                Dense.divideByUpper(x, r);
            }
        }
    }

    /** Overwrites X with XR⁻¹, without asking whether that is stable. */
    public void multiplyByInverse(Matrix x) {
        Blas.multiplyTriangularInPlace(Triangle.LOWER, inverse.transpose(), x.transpose());
    }
}
