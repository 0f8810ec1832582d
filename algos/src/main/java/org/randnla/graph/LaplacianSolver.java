package org.randnla.graph;

import java.lang.foreign.Arena;
import java.util.Objects;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.NotPositiveDefiniteException;
import org.randnla.ProgressListener;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.solve.ConjugateGradient;
import org.randnla.solve.Solution;
import org.randnla.support.krylov.Convergence;
import org.randnla.support.operator.Operators;

/**
 * A factored Laplacian or diagonally dominant matrix, which solves any number of right-hand sides by preconditioned
 * conjugate gradients. It lives in the arena of the call that made it, and is as thread-safe as that arena. Each setting
 * returns a new solver with the same factor.
 */
public final class LaplacianSolver {
    private static final int DEFAULT_MAX_ITERATIONS = 1000;

    private final SddMatrix a;
    private final LinearOperator preconditioner;
    private final long entries;
    private final Settings settings;

    private record Settings(double tolerance, int maxIterations, boolean projecting, ProgressListener listener) {}

    LaplacianSolver(SddMatrix a, ApproximateInverse inverse, long entries) {
        this(
                a,
                Operators.hermitian(a.matrix.type(), a.order(), inverse::apply),
                entries,
                new Settings(Convergence.defaultTolerance(a.matrix.type()), DEFAULT_MAX_ITERATIONS, false, _ -> {}));
    }

    private LaplacianSolver(SddMatrix a, LinearOperator preconditioner, long entries, Settings settings) {
        this.a = a;
        this.preconditioner = preconditioner;
        this.entries = entries;
        this.settings = settings;
    }

    /** The share of ‖b‖ that the true residual must not exceed. The default is 10⁻⁸, or 10⁻⁴ in single precision. */
    public LaplacianSolver tolerance(double tolerance) {
        return with(new Settings(
                Checks.fraction("tolerance", tolerance),
                settings.maxIterations(),
                settings.projecting(),
                settings.listener()));
    }

    /** Gives up after so many. The default is 1,000. */
    public LaplacianSolver maxIterations(int maxIterations) {
        return with(new Settings(
                settings.tolerance(),
                Checks.atLeast("maxIterations", maxIterations, 1),
                settings.projecting(),
                settings.listener()));
    }

    /**
     * Takes each component's mean out of a right-hand side, in place of refusing one that has no solution. That gives the
     * least-squares solution L⁺b, and residuals are those of the projected b.
     */
    public LaplacianSolver projecting() {
        return with(new Settings(settings.tolerance(), settings.maxIterations(), true, settings.listener()));
    }

    /** Reports after each iteration. */
    public LaplacianSolver progress(ProgressListener listener) {
        return with(new Settings(
                settings.tolerance(),
                settings.maxIterations(),
                settings.projecting(),
                Objects.requireNonNull(listener, "listener")));
    }

    private LaplacianSolver with(Settings changed) {
        return new LaplacianSolver(a, preconditioner, entries, changed);
    }

    /**
     * The solution of least norm, into {@code arena}. For a Laplacian it has mean zero on each component.
     *
     * @throws IllegalArgumentException if B does not fit or is not finite; or, naming the component, if what has no
     *     solution in a column is more than half the tolerance
     * @throws NotConvergedException with the best {@link Solution}, at the limit or if rounding stalls the iteration
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public Solution solve(Matrix b, Arena arena) {
        Operators.checkBlock("b", b, a.matrix.type(), a.order());
        ConjugateGradient cg = ConjugateGradient.tolerance(settings.tolerance())
                .maxIterations(settings.maxIterations())
                .preconditioner(preconditioner)
                .progress(settings.listener());
        try (Scratch scratch = Scratch.open()) {
            return cg.solve(a.matrix, solvable(b, scratch), arena);
        } catch (NotPositiveDefiniteException e) {
            throw new NotConvergedException(
                    "the iteration broke down at a relative residual of "
                            + (float) e.reached(Solution.class).relativeResidual()
                            + ", from rounding or a factor that is too rough",
                    e.reached(Solution.class));
        }
    }

    private Matrix solvable(Matrix b, Scratch scratch) {
        if (!settings.projecting()) {
            a.components.checkSolvable(
                    b, Math.max(settings.tolerance() / 2, 100 * b.type().epsilon()));
            return b;
        }
        // The first projection leaves the rounding of the means, which may be large beside what remains.
        Matrix projected = b.toDense(scratch);
        a.components.project(projected);
        a.components.project(projected);
        return projected;
    }

    /** The approximate pseudoinverse, for an iteration of your own. It is symmetric, and has the matrix's null space. */
    public LinearOperator preconditioner() {
        return preconditioner;
    }

    /** The connected components of the matrix's graph. */
    public int components() {
        return a.components.count();
    }

    /** The dimension of the null space. It is the number of components if the matrix is a Laplacian. */
    public int nullity() {
        return a.components.nullity();
    }

    /** The entries of the factor below its diagonal. */
    public long storedEntries() {
        return entries;
    }
}
