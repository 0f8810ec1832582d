package org.randnla.solve;

import java.lang.foreign.Arena;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.NotPositiveDefiniteException;
import org.randnla.ProgressListener;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.lowrank.Nystrom;
import org.randnla.support.RunContext;
import org.randnla.support.krylov.Convergence;
import org.randnla.support.krylov.RestartedCg;
import org.randnla.support.krylov.RightHandSides;
import org.randnla.support.operator.Operators;
import org.randnla.support.operator.RowScales;

/**
 * Preconditioned conjugate gradients for (A + μI)X = B, with a Hermitian positive definite operator (§17.3).
 *
 * {@snippet :
 * Solution s = ConjugateGradient.tolerance(1e-10).shift(mu).nystrom(200).solve(a, b, arena);
 * }
 *
 * <p>An iteration is one product with all columns, and never with A*. The true residual decides when to stop. A
 * semidefinite system is solved if it has a solution. Extra memory is six blocks like B. Settings are immutable, and
 * thread-safe if the preconditioner is; each method returns a new object, or throws {@link IllegalArgumentException}
 * for a value out of range.
 *
 * <p>The diagonal is read from a stored matrix or an {@link org.randnla.EntrySource}. Any other operator's is estimated
 * from a product with eight random vectors, and up to twelve more if its rows differ in size.
 */
public final class ConjugateGradient {
    /** A given operator, or else the rank of a Nyström preconditioner, or else neither. */
    private record Preconditioning(@Nullable LinearOperator given, int rank) {}

    private final double tolerance;
    private final int maxIterations;
    private final double shift;
    private final Preconditioning preconditioning;
    private final RunContext context;

    private ConjugateGradient(
            double tolerance, int maxIterations, double shift, Preconditioning preconditioning, RunContext context) {
        this.tolerance = tolerance;
        this.maxIterations = maxIterations;
        this.shift = shift;
        this.preconditioning = preconditioning;
        this.context = context;
    }

    /**
     * Iterates until ‖b − Ax‖ ≤ tolerance·‖b‖ in every column. If the entries of the diagonal D differ by more than a
     * factor of 4, the same must hold with the equations divided by D and by √D, as far as rounding allows, so that
     * heavy rows cannot meet the tolerance by themselves.
     *
     * @param tolerance above 0 and below 1
     */
    public static ConjugateGradient tolerance(double tolerance) {
        return new ConjugateGradient(
                Checks.fraction("tolerance", tolerance), 0, 0, new Preconditioning(null, 0), RunContext.DEFAULT);
    }

    /** The limit on the iterations, at least 1. The default is 10n + 100, but at most 100,000. */
    public ConjugateGradient maxIterations(int maxIterations) {
        return new ConjugateGradient(
                tolerance, Checks.atLeast("maxIterations", maxIterations, 1), shift, preconditioning, context);
    }

    /** The shift μ, finite and not negative. The default is 0. */
    public ConjugateGradient shift(double shift) {
        return new ConjugateGradient(
                tolerance, maxIterations, Checks.notNegative("shift", shift), preconditioning, context);
    }

    /**
     * A Hermitian positive definite operator that is close to the inverse of A + μI, with A's shape and type. It is not
     * copied, and is applied once in each iteration. This cancels {@link #nystrom}. The default is none, except
     * that Jacobi's takes over if the diagonal is not uniform and plain iterations leave the tolerance unmet.
     */
    public ConjugateGradient preconditioner(LinearOperator inverse) {
        return new ConjugateGradient(
                tolerance,
                maxIterations,
                shift,
                new Preconditioning(Objects.requireNonNull(inverse, "inverse"), 0),
                context);
    }

    /**
     * Builds a Nyström preconditioner for each call. To keep one, see {@link Preconditioners#nystrom}. This cancels
     * {@link #preconditioner}. Jacobi's takes over if it fails and the diagonal is not uniform.
     *
     * @param rank at least 1, and best near the number of eigenvalues above μ; one above n counts as n
     */
    public ConjugateGradient nystrom(int rank) {
        return new ConjugateGradient(
                tolerance, maxIterations, shift, new Preconditioning(null, Checks.atLeast("rank", rank, 1)), context);
    }

    /** The seed of the Nyström preconditioner and of the probes. The default is fixed, so results repeat. */
    public ConjugateGradient seed(long seed) {
        return new ConjugateGradient(tolerance, maxIterations, shift, preconditioning, context.withSeed(seed));
    }

    /** Reports after each iteration, on the calling thread. By default nothing is reported. */
    public ConjugateGradient progress(ProgressListener listener) {
        return new ConjugateGradient(tolerance, maxIterations, shift, preconditioning, context.withListener(listener));
    }

    /**
     * Solves from X = 0.
     *
     * @param a n×n
     * @param b n×r, of A's type and in any layout; it is not changed
     * @return X, n×r, in {@code arena}, with its residuals for A + μI
     * @throws IllegalArgumentException if shapes or types do not fit, or there is NaN or infinity
     * @throws NotConvergedException with the best {@link Solution}, at the limit or if rounding errors make the
     *     residual stagnate
     * @throws NotPositiveDefiniteException if A or the preconditioner proves not to be positive definite; with the best
     *     {@link Solution}, unless it came from building the Nyström preconditioner
     * @throws org.randnla.NumericalException if X overflows
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public Solution solve(LinearOperator a, Matrix b, Arena arena) {
        return run(a, b, null, tolerance, arena);
    }

    /**
     * As {@link #solve(LinearOperator, Matrix, Arena)}, from a guess. The tolerance stays relative to ‖b‖.
     *
     * @param guess of the shape and type of B, and finite; it is not changed
     */
    public Solution solve(LinearOperator a, Matrix b, Matrix guess, Arena arena) {
        Operators.checkBlock("guess", guess, a.type(), a.columns());
        Checks.between("the columns of guess", guess.columns(), b.columns(), b.columns());
        return run(a, b, guess, tolerance, arena);
    }

    /** {@code aim} is as in {@link RestartedCg#aimingAt}. */
    Solution run(LinearOperator a, Matrix b, @Nullable Matrix guess, double aim, Arena arena) {
        int n = Checks.square("the matrix", a.rows(), a.columns());
        context.advance(0);
        Operators.requireFinite(a);
        try (Scratch scratch = Scratch.open()) {
            RightHandSides rhs = new RightHandSides(a, b, scratch);
            int limit = maxIterations > 0 ? maxIterations : Convergence.defaultLimit(n);
            RestartedCg cg = new RestartedCg(
                            Operators.shifted(a, shift),
                            preconditionerFor(a, scratch),
                            rhs,
                            tolerance,
                            limit,
                            context,
                            scratch)
                    .withDiagonal(RowScales.diagonal(a, shift, context))
                    .aimingAt(aim);
            Solution solution =
                    (preconditioning.rank() > 0 ? cg.fallingBackOnJacobi() : cg).solve(guess, Solution::new, arena);
            context.finish();
            return solution;
        }
    }

    private @Nullable LinearOperator preconditionerFor(LinearOperator a, Scratch scratch) {
        int rank = Math.min(preconditioning.rank(), a.rows());
        if (rank > 0) {
            Nystrom nystrom = Nystrom.rank(rank).oversampling(0).powerSteps(0).seed(context.seed());
            return Preconditioners.nystrom(nystrom.compute(a, scratch), shift);
        }
        LinearOperator given = preconditioning.given();
        if (given != null) {
            Operators.checkPreconditioner(given, a);
        }
        return given;
    }
}
