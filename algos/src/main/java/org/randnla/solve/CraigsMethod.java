package org.randnla.solve;

import java.lang.foreign.Arena;
import java.util.Arrays;
import org.randnla.Blas;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.NotPositiveDefiniteException;
import org.randnla.NumericalException;
import org.randnla.StoredMatrix;
import org.randnla.internal.Scratch;
import org.randnla.support.RunContext;
import org.randnla.support.krylov.Convergence;
import org.randnla.support.krylov.IterationResult;
import org.randnla.support.krylov.RestartedCg;
import org.randnla.support.krylov.RightHandSides;
import org.randnla.support.krylov.ScaledResidual;
import org.randnla.support.operator.Operators;

/**
 * Craig's method: conjugate gradients on AC²A*Y = B, whose residual is that of X = C²A*Y. The diagonal C equilibrates
 * the columns, and Jacobi's preconditioner the rows.
 */
final class CraigsMethod {
    private final StoredMatrix a;
    private final double[] rowNorms;
    private final Equilibration equilibration;

    /** The square of a row norm might overflow or underflow, so this solves for Y times the largest row norm. */
    private final double scale;

    private final LinearOperator jacobi;

    CraigsMethod(StoredMatrix a, double[] rowNorms) {
        this.a = a;
        this.rowNorms = rowNorms;
        equilibration = Equilibration.of(a, rowNorms);
        double[] norms = Equilibration.rowNorms(a, equilibration.columns);
        double largest = Math.max(Double.MIN_NORMAL, Arrays.stream(norms).max().orElse(1));
        scale = largest;
        jacobi = Operators.diagonal(
                a.type(),
                Arrays.stream(norms)
                        .map(norm -> norm == 0 ? 0 : largest / norm / norm)
                        .toArray());
    }

    /** {@code aim} is as in {@link RestartedCg#aimingAt}. */
    Solution solve(Matrix b, double tolerance, double aim, int limit, RunContext context, Arena arena) {
        LinearOperator normal = Operators.hermitian(a.type(), a.rows(), (y, image) -> {
            try (Scratch scratch = Scratch.open()) {
                a.apply(unknowns(y, scratch), image);
            }
            if (!Double.isFinite(image.frobeniusNorm())) {
                throw RightHandSides.overflow(a.type());
            }
        });
        try (Scratch scratch = Scratch.open()) {
            RightHandSides rhs = new RightHandSides(a, b, scratch);
            ScaledResidual scaled = equilibration.measure(rowNorms, rhs.b());
            // The floor that rounding sets for Y has the square of the condition number, so it would excuse too much.
            return new RestartedCg(normal, jacobi, rhs, tolerance, limit, context, scratch)
                    .withMeasure(scaled.withoutFloor())
                    .aimingAt(aim)
                    .solve(null, result -> solutionFrom(result, arena), scratch);
        } catch (NotConvergedException | NotPositiveDefiniteException e) {
            String reason = e instanceof NotConvergedException
                    ? String.valueOf(e.getMessage())
                    : "conjugate gradients broke down, so the matrix is singular or its condition number is above "
                            + Convergence.format(1 / Math.sqrt(a.type().epsilon()));
            throw new NotConvergedException("on the normal equations, " + reason, e.reached(Solution.class));
        } catch (NumericalException e) {
            throw new NotConvergedException("on the normal equations, " + e.getMessage(), Solution.zero(b, arena));
        }
    }

    private Matrix unknowns(Matrix y, Arena arena) {
        Matrix x = a.adjoint().times(y, arena);
        equilibration.scaleColumns(x);
        Blas.scale(1 / scale, x);
        equilibration.scaleColumns(x);
        return x;
    }

    private Solution solutionFrom(IterationResult y, Arena arena) {
        return new Solution(unknowns(y.x, arena), y.residualNorms, y.relativeResidual, y.history);
    }
}
