package org.randnla.solve;

import java.util.Arrays;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NotPositiveDefiniteException;
import org.randnla.StoredMatrix;
import org.randnla.internal.Checks;
import org.randnla.internal.matrix.Columns;
import org.randnla.lowrank.Eigendecomposition;
import org.randnla.lowrank.Nystrom;
import org.randnla.support.basis.SpectralDeflation;
import org.randnla.support.operator.Operators;

/** Approximate inverses for {@link ConjugateGradient#preconditioner}. */
public final class Preconditioners {
    private Preconditioners() {}

    /**
     * The Nyström preconditioner (§17.3) for A + μI, which brings A's k leading eigenvalues down to the last of them:
     * (λₖ + μ)·U(Λ + μ)⁻¹U* + I − UU*. It suits a k near the number of eigenvalues above μ, and reads U at every use.
     *
     * @param approximation of a positive semidefinite A, as from {@link Nystrom}; its arena must outlive the operator
     * @param shift μ
     * @return an n×n Hermitian operator
     * @throws IllegalArgumentException if the shift or an eigenvalue is negative or not finite
     */
    public static LinearOperator nystrom(Eigendecomposition approximation, double shift) {
        Checks.notNegative("shift", shift);
        double[] values = approximation.eigenvalues();
        Matrix u = approximation.u();
        Checks.notNegative("the least eigenvalue", Arrays.stream(values).min().orElse(0));
        double[] factors = SpectralDeflation.flattening(values, shift, u);
        return Operators.hermitian(u.type(), u.rows(), (x, y) -> {
            y.copyFrom(x);
            SpectralDeflation.stretchInPlace(u, factors, y);
        });
    }

    /**
     * Jacobi's preconditioner, the inverse of the diagonal.
     *
     * @return an n×n operator, which holds a copy of the diagonal and does not read A again
     * @throws IllegalArgumentException if A is not square
     * @throws NotPositiveDefiniteException if the real part of an entry of the diagonal is not positive
     */
    public static LinearOperator jacobi(StoredMatrix a) {
        return Operators.diagonal(a.type(), Columns.reciprocals(Operators.positiveDiagonal(a)));
    }
}
