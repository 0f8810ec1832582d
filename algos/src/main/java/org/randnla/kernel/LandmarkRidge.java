package org.randnla.kernel;

import static org.randnla.Triangle.UPPER;

import java.lang.foreign.Arena;
import org.randnla.Blas;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Dense;
import org.randnla.support.RunContext;

/**
 * Ridge regression on the landmarks' features Z. Unlike K's own columns, they keep the condition number of Z*Z + τnI
 * below about 1/τ, for a unit diagonal.
 */
final class LandmarkRidge {
    private LandmarkRidge() {}

    /** With {@code byQr} the normal equations give only the residual, since Z*Z loses light rows beside heavy ones. */
    static KernelModel fit(
            RidgeProblem problem, LandmarkSelection selection, boolean byQr, RunContext context, Arena arena) {
        Matrix y = problem.y();
        LandmarkSelection.Choice choice = selection.choose(problem.points(), context.within(0, 0.1), arena);
        Landmarks landmarks = choice.landmarks;
        int m = landmarks.features();
        try (Scratch scratch = Scratch.open()) {
            Matrix gram = Matrix.identity(y.type(), m, m, scratch);
            Blas.scale(problem.shift(), gram);
            Matrix rhs = Matrix.zeros(y.type(), m, y.columns(), scratch);
            StreamingRidge qr = byQr ? new StreamingRidge(m, y.columns(), problem.shift(), scratch) : null;
            landmarks.forEachBatch(problem.points(), context.within(0.1, 1), (z, first) -> {
                Blas.gram(1, z, 1, UPPER, gram);
                Blas.gemm(1, z.adjoint(), y.rowBlock(first, z.rows()), 1, rhs);
                if (qr != null) {
                    qr.add(z, y.rowBlock(first, z.rows()), RunContext.DEFAULT);
                }
            });
            Dense.mirrorUpper(gram);
            Matrix weights;
            if (qr != null) {
                weights = qr.solve(arena);
            } else {
                weights = rhs.toDense(arena);
                RidgeProblem.solveInPlace(problem.cholesky(gram.toDense(scratch)), weights);
            }
            Matrix r = rhs.toDense(scratch);
            Blas.gemm(-1, gram, weights, 1, r);
            double residual = RidgeProblem.relative(r, rhs);
            landmarks.toCoefficients(weights);
            return problem.model(landmarks.points(), choice.indices, weights, residual, new double[] {residual}, arena);
        }
    }
}
