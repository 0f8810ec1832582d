package org.randnla.graph;

import java.lang.foreign.Arena;
import java.util.Objects;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.ProgressListener;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.solve.Solution;
import org.randnla.support.krylov.Convergence;
import org.randnla.support.operator.Operators;

/**
 * A factored Laplacian or diagonally dominant matrix, which solves any number of right-hand sides by preconditioned
 * conjugate gradients. Each setting returns a new solver with the same factor.
 *
 * <p>Where weights differ by more than a factor of 16, a small residual does not imply a small error: a heavy row can
 * dominate it, and the error beyond a light edge hardly shows in it. The factor then also estimates the error of x in the
 * maximum norm, which must be within tolerance^¾ of x. If it is not, or the iteration fails, the system is solved again
 * by iterative refinement in float64, which resolves bottlenecks down to about 10⁻²⁴ of the weights that they separate.
 * {@link Solution#iterations} and {@link Solution#history} then start from the refined solution.
 *
 * <p>The factor lives in the arena of the call that made it. Each solve also reads the {@link Graph} or the sparse
 * matrix that was factored, which must stay alive. The solver is as thread-safe as their arenas.
 */
public final class LaplacianSolver {
    private static final int DEFAULT_MAX_ITERATIONS = 1000;

    private final SddMatrix a;
    private final ApproximateInverse inverse;
    private final long entries;
    private final Settings settings;

    /** A tolerance that was not given also accepts a residual that rounding x explains. */
    record Settings(
            double tolerance,
            boolean toleranceGiven,
            int maxIterations,
            boolean projecting,
            ProgressListener listener) {}

    LaplacianSolver(SddMatrix a, ApproximateInverse inverse, long entries) {
        this(
                a,
                inverse,
                entries,
                new Settings(
                        Convergence.defaultTolerance(a.matrix.type()), false, DEFAULT_MAX_ITERATIONS, false, _ -> {}));
    }

    private LaplacianSolver(SddMatrix a, ApproximateInverse inverse, long entries, Settings settings) {
        this.a = a;
        this.inverse = inverse;
        this.entries = entries;
        this.settings = settings;
    }

    /**
     * The bound on the true relative residual ‖b − Ax‖/‖b‖ of each right-hand side. The default is 10⁻⁸, or 10⁻⁴ in
     * single precision. Rounding x alone may cause more, as when a current crosses a light edge. The default then accepts
     * the solution if its estimated error is small; a tolerance that is given here does not.
     *
     * @throws IllegalArgumentException unless it is above 0 and below 1
     */
    public LaplacianSolver tolerance(double tolerance) {
        return with(new Settings(
                Checks.fraction("tolerance", tolerance),
                true,
                settings.maxIterations(),
                settings.projecting(),
                settings.listener()));
    }

    /**
     * The limit on the iterations of one solve, and again on those of its refinement. The default is 1,000.
     *
     * @throws IllegalArgumentException if it is below 1
     */
    public LaplacianSolver maxIterations(int maxIterations) {
        return with(new Settings(
                settings.tolerance(),
                settings.toleranceGiven(),
                Checks.atLeast("maxIterations", maxIterations, 1),
                settings.projecting(),
                settings.listener()));
    }

    /**
     * Projects each right-hand side onto the range of the matrix; for a Laplacian, that subtracts its mean on each
     * component. The result is the least-squares solution A⁺b, and residuals are those of the projected b. By default
     * an inconsistent right-hand side is refused.
     */
    public LaplacianSolver projecting() {
        return with(new Settings(
                settings.tolerance(), settings.toleranceGiven(), settings.maxIterations(), true, settings.listener()));
    }

    /** Reports after each iteration, on the calling thread. The default is no listener. */
    public LaplacianSolver progress(ProgressListener listener) {
        return with(new Settings(
                settings.tolerance(),
                settings.toleranceGiven(),
                settings.maxIterations(),
                settings.projecting(),
                Objects.requireNonNull(listener, "listener")));
    }

    private LaplacianSolver with(Settings changed) {
        return new LaplacianSolver(a, inverse, entries, changed);
    }

    /**
     * Solves AX = B for the X of least norm. For a Laplacian its columns have mean zero on each component.
     *
     * @param b n×r, in the matrix's type and any layout; it is left untouched
     * @param arena owns the solution, which is n×r and column-major
     * @throws IllegalArgumentException if B has another type or number of rows, or is not finite; or, without
     *     {@link #projecting}, if a column's projection onto the null space exceeds max(tolerance/2, 100ε) of its norm,
     *     as it is or with the rows scaled by the diagonal, and then the message names the component
     * @throws NotConvergedException with the best {@link Solution}, at the limit on iterations, or if rounding keeps
     *     the residual or the estimated error too large
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public Solution solve(Matrix b, Arena arena) {
        Operators.checkBlock("b", b, a.matrix.type(), a.order());
        try (Scratch scratch = Scratch.open()) {
            return checkedSolve().solve(solvable(b, scratch), arena);
        }
    }

    CheckedSolve checkedSolve() {
        return new CheckedSolve(a, inverse, settings);
    }

    private Matrix solvable(Matrix b, Scratch scratch) {
        if (!settings.projecting()) {
            double fraction = Math.max(settings.tolerance() / 2, 100 * b.type().epsilon());
            a.components.checkSolvable(b, fraction);
            if (!a.hasUniformWeights()) {
                a.components.checkSolvableWhenScaled(b, a.diagonal, fraction);
            }
            return b;
        }
        // The first projection leaves rounding errors of ε times the means, which may be large relative to its result.
        Matrix projected = b.toDense(scratch);
        a.components.makeConsistent(projected);
        a.components.makeConsistent(projected);
        return projected;
    }

    /**
     * The n×n approximate pseudoinverse, for an iteration of your own. It is symmetric, has the matrix's type and null
     * space, and reads this solver's memory. Applying it costs two sparse triangular solves for each column.
     */
    public LinearOperator preconditioner() {
        return Operators.hermitian(a.matrix.type(), a.order(), inverse::apply);
    }

    /** The number of connected components of the matrix's graph. */
    public int components() {
        return a.components.count();
    }

    /** The dimension of the null space. It is the number of components if the matrix is a Laplacian. */
    public int nullity() {
        return a.components.nullity();
    }

    /** The number of entries of the factor below its diagonal. */
    public long storedEntries() {
        return entries;
    }
}
