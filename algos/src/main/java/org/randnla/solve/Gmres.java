package org.randnla.solve;

import java.lang.foreign.Arena;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.ProgressListener;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.support.RunContext;
import org.randnla.support.krylov.Convergence;
import org.randnla.support.krylov.RightHandSides;
import org.randnla.support.operator.Operators;

/**
 * Restarted GMRES for AX = B with any square operator, preconditioned on the right.
 *
 * {@snippet :
 * Solution s = Gmres.tolerance(1e-12).preconditioner(loose.preconditioner(arena)).solve(a, b, arena);
 * }
 *
 * <p>An iteration is one product with all columns, and never with A*. The true residual decides when to stop. Extra
 * memory is two blocks like B for each step up to a restart. Settings are immutable, and thread-safe if the
 * preconditioner is; each method returns a new object, or throws {@link IllegalArgumentException} for a value out of
 * range.
 *
 * <p>If the first cycle is not enough and A is badly scaled, the next ones work on the equilibrated system. The norms of
 * an operator's rows are estimated from one product with eight random vectors, and its columns are not scaled.
 *
 * <p>The method is that of Saad and Schultz, SIAM J. Sci. Stat. Comput. 7 (1986).
 */
public final class Gmres {
    private final double tolerance;
    private final int maxIterations;
    private final int restart;
    private final @Nullable LinearOperator preconditioner;
    private final RunContext context;

    private Gmres(
            double tolerance,
            int maxIterations,
            int restart,
            @Nullable LinearOperator preconditioner,
            RunContext context) {
        this.tolerance = tolerance;
        this.maxIterations = maxIterations;
        this.restart = restart;
        this.preconditioner = preconditioner;
        this.context = context;
    }

    /**
     * Iterates until ‖b − Ax‖ ≤ tolerance·‖b‖ in every column. If the norms of the rows differ by more than a factor
     * of 4, the same must hold with each equation divided by its row's norm, as far as rounding allows.
     *
     * @param tolerance above 0 and below 1
     */
    public static Gmres tolerance(double tolerance) {
        return new Gmres(Checks.fraction("tolerance", tolerance), 0, 40, null, RunContext.DEFAULT);
    }

    /**
     * The limit on the iterations of all cycles together, at least 1. The default is 10n + 100, but at most 100,000.
     */
    public Gmres maxIterations(int maxIterations) {
        return new Gmres(
                tolerance, Checks.atLeast("maxIterations", maxIterations, 1), restart, preconditioner, context);
    }

    /** The iterations between restarts, at least 1. The default is 40. */
    public Gmres restart(int restart) {
        return new Gmres(tolerance, maxIterations, Checks.atLeast("restart", restart, 1), preconditioner, context);
    }

    /**
     * An operator that is close to the inverse of A, with its shape and type. It is not copied, and is applied once in
     * each iteration. The default is none.
     */
    public Gmres preconditioner(LinearOperator inverse) {
        return new Gmres(tolerance, maxIterations, restart, Objects.requireNonNull(inverse, "inverse"), context);
    }

    /** Reports after each iteration, on the calling thread. By default nothing is reported. */
    public Gmres progress(ProgressListener listener) {
        return new Gmres(tolerance, maxIterations, restart, preconditioner, context.withListener(listener));
    }

    /**
     * Solves from X = 0.
     *
     * @param a n×n
     * @param b n×r, of A's type and in any layout; it is not changed
     * @return X, n×r, in {@code arena}, with its residuals
     * @throws IllegalArgumentException if shapes or types do not fit, or there is NaN or infinity
     * @throws NotConvergedException with the last {@link Solution}, at the limit or if a whole cycle stagnates
     * @throws org.randnla.NumericalException if X overflows
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public Solution solve(LinearOperator a, Matrix b, Arena arena) {
        int n = Checks.square("the matrix", a.rows(), a.columns());
        if (preconditioner != null) {
            Operators.checkPreconditioner(preconditioner, a);
        }
        Operators.requireFinite(a);
        try (Scratch scratch = Scratch.open()) {
            RightHandSides rhs = new RightHandSides(a, b, scratch);
            Convergence convergence = new Convergence(
                    tolerance, maxIterations > 0 ? maxIterations : Convergence.defaultLimit(n), context);
            Solution solution = new RestartedGmres(
                            a, preconditioner, rhs, tolerance, restart, convergence, context, scratch)
                    .solve(arena);
            context.finish();
            return solution;
        }
    }
}
