package org.randnla.support.basis;

import java.lang.foreign.Arena;
import java.util.Optional;
import org.randnla.Blas;
import org.randnla.Matrix;
import org.randnla.internal.lapack.Lapack;
import org.randnla.internal.matrix.Dense;

/**
 * The Cholesky factorization C*C = Ω*(Y + νΩ), for a sample Y = AΩ of a positive semidefinite A (§14.3). The shift ν
 * keeps the core matrix Ω*Y positive definite in spite of rounding.
 *
 * @param c the upper triangular factor
 */
public record ShiftedCholesky(Matrix c, double shift) {
    /**
     * Factors with the first of the shifts for which that succeeds, if there is one.
     *
     * @param core Ω*Y, of which the Hermitian part is taken
     * @param gram Ω*Ω
     */
    public static Optional<ShiftedCholesky> of(Matrix core, Matrix gram, double[] shifts, Arena arena) {
        Matrix c = Matrix.zeros(core.type(), core.rows(), core.rows(), arena);
        for (double shift : shifts) {
            c.copyFrom(gram);
            Blas.add(0.5, core, shift, c);
            Blas.add(0.5, core.adjoint(), 1, c);
            if (Lapack.tryCholeskyInPlace(c)) {
                return Optional.of(new ShiftedCholesky(c, shift));
            }
        }
        return Optional.empty();
    }

    /** Overwrites Y with B = (Y + νΩ)C⁻¹, for which BB* is the Nyström approximation of A + νI. */
    public void toNystromFactorInPlace(Matrix omega, Matrix y) {
        Blas.add(shift, omega, 1, y);
        Dense.divideByUpper(y, c);
    }
}
