package org.randnla.kernel;

import static org.randnla.ElementType.FLOAT64;

import java.lang.foreign.Arena;
import org.jspecify.annotations.Nullable;
import org.randnla.Blas;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Selection;
import org.randnla.support.RunContext;

/**
 * Ridge regression on a polynomial kernel's own features Φ, by QR. The model predicts by φ(x)·w, since the terms of
 * Σ k(x, xⱼ)·αⱼ cancel.
 */
final class FeatureRidge {
    private FeatureRidge() {}

    static KernelModel fit(
            RidgeProblem problem,
            PolynomialFeatures features,
            @Nullable LandmarkSelection selection,
            RunContext context,
            Arena arena) {
        Matrix y = problem.y();
        try (Scratch scratch = Scratch.open()) {
            Matrix phi = features.of(problem.points(), scratch);
            LandmarkSpan span = selection == null
                    ? null
                    : LandmarkSpan.of(selection, problem.points(), phi, context.within(0, 0.3), scratch);
            Matrix z = span == null ? phi : span.restrict(phi, scratch);
            Solution solution = solve(z, y, problem.shift(), context.within(0.3, 1), scratch);
            Matrix weights = span == null ? solution.w().toDense(arena) : span.extend(solution.w(), arena);
            checkCancellation(problem, phi, weights);

            Matrix rhs = z.adjoint().times(y, scratch);
            Matrix gradient = z.adjoint().times(residual(z, solution.w(), y, scratch), scratch);
            Blas.add(-problem.shift(), solution.w(), 1, gradient);
            double residual = RidgeProblem.relative(gradient, rhs);
            return new KernelModel(
                    features.expansion(problem.type(), weights, Matrix.zeros(FLOAT64, 1, y.columns(), arena)),
                    span == null ? Selection.range(0, y.rows()) : span.indices(),
                    span == null ? solution.alpha().toDense(arena) : span.qr().solve(weights, arena),
                    residual,
                    new double[] {residual});
        }
    }

    /** The weights w = Z*α, and α = (y − Zw)/μ. */
    private record Solution(Matrix w, Matrix alpha) {}

    /** Factors Z or Z*, whichever is tall. */
    private static Solution solve(Matrix z, Matrix y, double shift, RunContext context, Arena arena) {
        if (z.rows() > z.columns()) {
            StreamingRidge primal = new StreamingRidge(z.columns(), y.columns(), shift, arena);
            primal.add(z, y, context);
            Matrix w = primal.solve(arena);
            Matrix alpha = residual(z, w, y, arena);
            Blas.scale(1 / shift, alpha);
            return new Solution(w, alpha);
        }
        StreamingRidge dual = new StreamingRidge(z.rows(), 0, shift, arena);
        dual.add(z.adjoint(), Matrix.zeros(FLOAT64, z.columns(), 0, arena), context);
        Matrix alpha = dual.solveNormal(y, arena);
        Matrix w = z.adjoint().times(alpha, arena);
        // The terms of Z*α cancel, so w is refined.
        for (int step = 0; step < 3; step++) {
            Matrix r = residual(z, w, y, arena);
            Blas.add(-shift, alpha, 1, r);
            Matrix correction = dual.solveNormal(r, arena);
            Blas.add(1, correction, 1, alpha);
            Blas.gemm(1, z.adjoint(), correction, 1, w);
        }
        return new Solution(w, alpha);
    }

    private static Matrix residual(Matrix z, Matrix w, Matrix y, Arena arena) {
        Matrix r = y.toDense(arena);
        Blas.gemm(-1, z, w, 1, r);
        return r;
    }

    /** Refuses weights whose terms cancel at the median point so far that they were fitted to rounding errors. */
    private static void checkCancellation(RidgeProblem problem, Matrix phi, Matrix weights) {
        try (Scratch scratch = Scratch.open()) {
            Matrix sizes = RidgeProblem.toMagnitudes(phi.times(weights, scratch));
            Blas.add(1, RidgeProblem.toMagnitudes(problem.y().toDense(scratch)), 1, sizes);
            Matrix terms = RidgeProblem.toMagnitudes(phi.toDense(scratch))
                    .times(RidgeProblem.toMagnitudes(weights.toDense(scratch)), scratch);
            for (int j = 0; j < weights.columns(); j++) {
                double error = FLOAT64.epsilon() * RidgeProblem.quantile(terms, j, 0.5);
                if (!(error <= RidgeProblem.MAX_ROUNDING * RidgeProblem.quantile(sizes, j, 0.5))) {
                    throw problem.ridgeIsLost();
                }
            }
        }
    }
}
