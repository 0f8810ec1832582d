package org.randnla.solve;

import java.lang.foreign.Arena;
import java.util.Arrays;
import org.randnla.Blas;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.NotPositiveDefiniteException;
import org.randnla.StoredMatrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Columns;
import org.randnla.support.operator.Operators;

/** Craig's method: conjugate gradients on AA*Y = B, whose residual is that of X = A*Y. The rows are equilibrated. */
final class CraigsMethod {
    private CraigsMethod() {}

    static Solution solve(ConjugateGradient cg, StoredMatrix a, Matrix b, Arena arena) {
        double[] norms = Columns.norms(a.transpose());
        // The square of a row norm might overflow or underflow, so this solves for Y times the largest row norm.
        double scale = Math.max(Double.MIN_NORMAL, Arrays.stream(norms).max().orElse(1));
        double[] weights = Arrays.stream(norms)
                .map(norm -> norm == 0 ? 0 : scale / norm / norm)
                .toArray();
        LinearOperator scaledAdjoint = LinearOperator.of(
                a.type(),
                a.rows(),
                a.rows(),
                (y, x) -> {
                    a.applyAdjoint(y, x);
                    Blas.scale(1 / scale, x);
                },
                a::apply);
        LinearOperator normal = Operators.hermitian(a.type(), a.rows(), (y, image) -> {
            try (Scratch scratch = Scratch.open()) {
                a.apply(scaledAdjoint.times(y, scratch), image);
            }
        });
        try (Scratch scratch = Scratch.open()) {
            try {
                return solutionFrom(
                        scaledAdjoint,
                        cg.preconditioner(Operators.diagonal(a.type(), weights)).solve(normal, b, scratch),
                        arena);
            } catch (NotConvergedException | NotPositiveDefiniteException e) {
                String reason = e instanceof NotConvergedException
                        ? String.valueOf(e.getMessage())
                        : "the matrix is singular, or too ill-conditioned";
                throw new NotConvergedException(
                        "on the normal equations, " + reason,
                        solutionFrom(scaledAdjoint, e.reached(Solution.class), arena));
            }
        }
    }

    private static Solution solutionFrom(LinearOperator scaledAdjoint, Solution y, Arena arena) {
        return new Solution(scaledAdjoint.times(y.x(), arena), y.residualNorms(), y.relativeResidual(), y.history());
    }
}
