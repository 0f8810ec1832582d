package org.randnla.graph;

import static org.randnla.ElementType.FLOAT64;

import java.lang.foreign.Arena;
import java.util.Locale;
import java.util.stream.IntStream;
import org.randnla.Blas;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.NotPositiveDefiniteException;
import org.randnla.NumericalException;
import org.randnla.Order;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Dense;
import org.randnla.solve.ConjugateGradient;
import org.randnla.solve.Solution;
import org.randnla.support.operator.OperatorWithDiagonal;
import org.randnla.support.operator.Operators;

/** Solves by conjugate gradients on the stored matrix, checks the error, and falls back on {@link Refinement}. */
final class CheckedSolve {
    /** The error of x must have this fraction of the tolerance's digits. */
    private static final double DIGITS_OF_ERROR = 0.75;

    /** Rounding x explains a residual within this multiple of ε‖Dx‖, for the diagonal D. */
    private static final double ROUNDING_EPSILONS = 16;

    private final SddMatrix a;
    private final ApproximateInverse inverse;
    private final LaplacianSolver.Settings settings;
    private final Refinement refinement;
    private final double allowedError;

    CheckedSolve(SddMatrix a, ApproximateInverse inverse, LaplacianSolver.Settings settings) {
        this.a = a;
        this.inverse = inverse;
        this.settings = settings;
        refinement = new Refinement(a, inverse);
        allowedError = Math.pow(settings.tolerance(), DIGITS_OF_ERROR);
    }

    /** For a B that has a solution. */
    Solution solve(Matrix b, Arena arena) {
        Solution first = iterate(b, arena);
        if (first.relativeResidual() <= settings.tolerance() && a.hasUniformWeights()) {
            return first;
        }
        return hasSmallResidual(first) && hasNoNullPart(first) && errorOf(first.x(), b) <= allowedError
                ? finish(first)
                : refineOrFail(b, first, arena);
    }

    /**
     * Overwrites the float64 X with a solution, up to null vectors, and returns the largest error in energy among its
     * columns. It refines those whose error is above the goal.
     */
    double solveInEnergy(Matrix b, double goal, Matrix x) {
        try (Scratch scratch = Scratch.open()) {
            Solution first = iterate(b, scratch);
            x.copyFrom(first.x());
            if (first.relativeResidual() <= settings.tolerance() && a.hasUniformWeights()) {
                return 0;
            }
            double largest = 0;
            for (int j = 0; j < b.columns(); j++) {
                Matrix side = b.columnBlock(j, 1).toDense(scratch);
                Matrix column = first.x().columnBlock(j, 1);
                double error = refinement.errorOf(column, side).energy();
                if (!(error <= goal)) {
                    error = refinement
                            .solve(side, column, settings.maxIterations())
                            .energy();
                    x.columnBlock(j, 1).copyFrom(column);
                }
                largest = Math.max(largest, error);
            }
            return largest;
        }
    }

    private Solution iterate(Matrix b, Arena arena) {
        // The residual scaled by the diagonal cannot fall below the null space's part of it, which light rows amplify.
        LinearOperator matrix = a.hasUniformWeights() || a.components.nullity() > 0 ? unscaled(a.matrix) : a.matrix;
        boolean[] reporting = {false};
        ConjugateGradient cg = ConjugateGradient.tolerance(settings.tolerance())
                .maxIterations(settings.maxIterations())
                .preconditioner(Operators.hermitian(b.type(), a.order(), inverse::apply))
                .progress(fraction -> {
                    reporting[0] = true;
                    settings.listener().advanced(fraction);
                    reporting[0] = false;
                });
        try {
            return cg.solve(matrix, b, arena);
        } catch (NumericalException | IllegalArgumentException e) {
            if (reporting[0]) {
                throw e;
            }
            // The arguments have been checked, so a failure without a result is an iteration that overflowed.
            return e instanceof NumericalException failure && failure.hasReached()
                    ? failure.reached(Solution.class)
                    : measure(Matrix.zeros(b.type(), b.rows(), b.columns(), arena), b, arena);
        }
    }

    /** An iteration that goes on below the rounding errors may drift along the null space. */
    private boolean hasNoNullPart(Solution solution) {
        if (solution.relativeResidual() <= settings.tolerance()) {
            return true;
        }
        try (Scratch scratch = Scratch.open()) {
            Matrix part = solution.x().toDense(scratch);
            a.components.project(part);
            Blas.add(1, solution.x(), -1, part);
            double[] norms = Columns.norms(solution.x());
            double[] nullNorms = Columns.norms(part);
            double rounding = ROUNDING_EPSILONS * part.type().epsilon();
            return IntStream.range(0, norms.length).allMatch(j -> nullNorms[j] <= rounding * norms[j]);
        }
    }

    /** An operator whose residuals conjugate gradients measure as they are. */
    private static LinearOperator unscaled(LinearOperator operator) {
        return new OperatorWithDiagonal(operator, new double[] {1});
    }

    private double errorOf(Matrix x, Matrix b) {
        double largest = 0;
        for (int j = 0; j < b.columns(); j++) {
            try (Scratch scratch = Scratch.open()) {
                Matrix column = x.columnBlock(j, 1).convert(FLOAT64, scratch);
                largest = Math.max(
                        largest,
                        refinement.errorOf(column, consistent(b, j, scratch)).relative());
            }
        }
        return largest;
    }

    private Matrix consistent(Matrix b, int j, Scratch scratch) {
        Matrix column = b.columnBlock(j, 1).toDense(scratch);
        a.components.makeConsistent(column);
        return column.convert(FLOAT64, scratch);
    }

    private Solution refineOrFail(Matrix b, Solution first, Arena arena) {
        try (Scratch scratch = Scratch.open()) {
            Matrix x = Matrix.zeros(FLOAT64, b.rows(), b.columns(), scratch);
            for (int j = 0; j < b.columns(); j++) {
                try (Scratch step = Scratch.open()) {
                    Matrix column = x.columnBlock(j, 1);
                    double error = refinement
                            .solve(consistent(b, j, step), column, settings.maxIterations())
                            .relative();
                    if (!(error <= Math.max(allowedError, ROUNDING_EPSILONS * FLOAT64.epsilon()))) {
                        throw failure(first, errorOf(first.x(), b));
                    }
                }
            }
            a.components.project(x);
            Solution refined = measure(x.convert(b.type(), scratch), b, arena);
            if (!hasSmallResidual(refined)) {
                throw failure(first.iterations() == settings.maxIterations() ? first : refined, 0);
            }
            return finish(refined);
        }
    }

    /** X with its residuals, from conjugate gradients that start at X and have no direction to move it in. */
    private Solution measure(Matrix x, Matrix b, Arena arena) {
        if (!Double.isFinite(x.frobeniusNorm())) {
            throw new NumericalException("the solution is too large for " + b.type() + "; scale b down");
        }
        try {
            return ConjugateGradient.tolerance(Math.nextDown(1.0))
                    .maxIterations(1)
                    .preconditioner(Operators.hermitian(b.type(), a.order(), (_, y) -> y.clear()))
                    .solve(unscaled(EdgeForm.operator(a, b.type())), b, x, arena);
        } catch (NotConvergedException | NotPositiveDefiniteException e) {
            return e.reached(Solution.class);
        }
    }

    private Solution finish(Solution solution) {
        settings.listener().advanced(1);
        return solution;
    }

    private boolean hasSmallResidual(Solution solution) {
        if (solution.relativeResidual() <= settings.tolerance()) {
            return true;
        }
        try (Scratch scratch = Scratch.open()) {
            Matrix dx = solution.x().convert(FLOAT64, scratch);
            Dense.scaleRows(Matrix.wrap(a.diagonal.data(), FLOAT64, a.order(), 1, Order.COLUMN_MAJOR), dx);
            double rounding = ROUNDING_EPSILONS * a.matrix.type().epsilon() * dx.frobeniusNorm();
            return !settings.toleranceGiven() && solution.residualNorm() <= rounding;
        }
    }

    private NotConvergedException failure(Solution reached, double error) {
        String residual = String.format(
                Locale.ROOT,
                "a relative residual of %.2e, above the tolerance of %.2e",
                reached.relativeResidual(),
                settings.tolerance());
        String estimate = String.format(
                Locale.ROOT, "an estimated relative error of %.2e, above the limit of %.2e", error, allowedError);
        String message;
        if (reached.iterations() == settings.maxIterations()) {
            message = "conjugate gradients met its limit of " + reached.iterations() + " iterations at "
                    + (reached.relativeResidual() > settings.tolerance() ? residual : estimate)
                    + "; allow more iterations, or more copies of each edge";
        } else if (error <= allowedError) {
            message = "conjugate gradients stalled at " + residual + "; loosen the tolerance or leave it at its default"
                    + (a.matrix.type().isSingle() ? ", or use double precision" : "")
                    + ", and with pairs take more copies of each edge";
        } else {
            message = "refinement stalled at " + estimate + ", with " + a.describeWeights()
                    + "; allow more iterations, or drop the edges lighter than 1e-24 of the heaviest and solve for the"
                    + " projection";
        }
        return new NotConvergedException(message, reached);
    }
}
