package org.randnla.support.basis;

import java.lang.foreign.Arena;
import java.util.Arrays;
import org.randnla.Blas;
import org.randnla.Matrix;
import org.randnla.NotPositiveDefiniteException;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.DenseEigen;
import org.randnla.internal.lapack.DenseSvd;
import org.randnla.internal.matrix.Finite;
import org.randnla.support.operator.Operators;

/** The eigendecomposition of the Nyström approximation Y(Ω*Y)⁺Y*, from a sample Y = AΩ (§14.3). */
public final class NystromCore {
    private static final String ADVICE = "; RandomizedEigen and ExtremeEigenvalues take an indefinite matrix";

    private NystromCore() {}

    /** Fills {@code values} with the leading eigenvalues, and returns their vectors. Ω is orthonormal, and Y is destroyed. */
    public static Matrix decompose(Matrix omega, Matrix y, double[] values, Arena arena) {
        double norm = Finite.normOfProduct(y);
        if (norm == 0) {
            return omega.columnBlock(0, values.length);
        }
        Blas.scale(1 / norm, y);
        double shift = divideByCore(omega, y, norm);
        DenseSvd svd = DenseSvd.of(y, arena);
        Arrays.setAll(values, j -> norm * Math.max(0, svd.values()[j] * svd.values()[j] - shift));
        return svd.u().columnBlock(0, values.length);
    }

    /** Overwrites Y, of norm 1, with (Y + νΩ)C⁻¹, where C*C = Ω*(Y + νΩ), and returns the shift ν. */
    private static double divideByCore(Matrix omega, Matrix y, double scale) {
        try (Scratch scratch = Scratch.open()) {
            double epsilon = y.type().epsilon();
            Matrix core = omega.adjoint().times(y, scratch);
            Operators.checkHermitian(core, 1);
            double smallest = DenseEigen.of(core, scratch).values()[0];
            if (smallest < -Math.sqrt(epsilon)) {
                throw new NotPositiveDefiniteException(
                        "the matrix is not positive semidefinite: it has an eigenvalue of " + (float) (smallest * scale)
                                + " or less, where rounding explains no less than "
                                + (float) (-Math.sqrt(epsilon) * scale)
                                + ADVICE);
            }
            double shift = Math.sqrt(y.rows()) * epsilon + 2 * Math.max(0, -smallest);
            Matrix gram = Matrix.identity(y.type(), core.rows(), core.rows(), scratch);
            ShiftedCholesky.of(core, gram, new double[] {shift}, scratch)
                    .orElseThrow(() ->
                            new NotPositiveDefiniteException("the matrix is not positive semidefinite after a shift of "
                                    + (float) (shift * scale) + ADVICE))
                    .toNystromFactorInPlace(omega, y);
            return shift;
        }
    }
}
