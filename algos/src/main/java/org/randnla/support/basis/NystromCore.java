package org.randnla.support.basis;

import java.lang.foreign.Arena;
import java.util.Arrays;
import org.randnla.Blas;
import org.randnla.Matrix;
import org.randnla.NotPositiveDefiniteException;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.DenseEigen;
import org.randnla.internal.lapack.DenseSvd;
import org.randnla.internal.lapack.Lapack;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.Finite;
import org.randnla.support.operator.Operators;

/** The eigendecomposition of the Nyström approximation Y(Ω*Y)⁺Y*, from a sample Y = AΩ (§14.3). */
public final class NystromCore {
    private NystromCore() {}

    /** Fills {@code values} with the leading eigenvalues, and returns their vectors. Ω is orthonormal, and Y is destroyed. */
    public static Matrix decompose(Matrix omega, Matrix y, double[] values, Arena arena) {
        double size = Finite.normOfProduct(y);
        if (size == 0) {
            return omega.columnBlock(0, values.length);
        }
        Blas.scale(1 / size, y);
        double shift = divideByCore(omega, y, size);
        DenseSvd svd = DenseSvd.of(y, arena);
        Arrays.setAll(values, j -> size * Math.max(0, svd.values()[j] * svd.values()[j] - shift));
        return svd.u().columnBlock(0, values.length);
    }

    /** Overwrites Y, of norm 1, with (Y + νΩ)C⁻¹, where C*C = Ω*(Y + νΩ), and returns the shift ν. */
    private static double divideByCore(Matrix omega, Matrix y, double unit) {
        try (Scratch scratch = Scratch.open()) {
            double epsilon = y.type().epsilon();
            Matrix core = omega.adjoint().times(y, scratch);
            Operators.checkHermitian(core, 1);
            double least = DenseEigen.of(core, scratch).values()[0];
            if (least < -Math.sqrt(epsilon)) {
                throw new NotPositiveDefiniteException(
                        "the matrix is not positive semidefinite: it has an eigenvalue of " + (float) (least * unit)
                                + " or less");
            }
            double shift = Math.sqrt(y.rows()) * epsilon + 2 * Math.max(0, -least);
            Matrix c = Matrix.identity(y.type(), core.rows(), core.rows(), scratch);
            Blas.add(0.5, core, shift, c);
            Blas.add(0.5, core.adjoint(), 1, c);
            if (!Lapack.tryCholeskyInPlace(c)) {
                throw new NotPositiveDefiniteException(
                        "the matrix is not positive semidefinite after a shift of " + (float) (shift * unit));
            }
            Blas.add(shift, omega, 1, y);
            Dense.divideByUpper(y, c);
            return shift;
        }
    }
}
