package org.randnla.solve;

import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.NotPositiveDefiniteException;
import org.randnla.NumericalException;
import org.randnla.ProgressListener;
import org.randnla.SingularMatrixException;
import org.randnla.StoredMatrix;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.support.RunContext;
import org.randnla.support.krylov.Convergence;
import org.randnla.support.krylov.RightHandSides;
import org.randnla.support.operator.Operators;
import org.randnla.support.operator.RowScales;

/**
 * Solves a square system AX = B with a stored matrix, dense or sparse, by a method that suits it (§17).
 *
 * {@snippet :
 * SystemSolution s = LinearSystem.defaults().solve(a, b, arena);
 * }
 *
 * <p>A dense matrix, or a sparse one of order up to 2,000, is factored by LU in one dense copy. A larger sparse one
 * gets conjugate gradients, and LU if they fail and the order is at most 16,000. Settings are immutable and
 * thread-safe; each method returns a new object, or throws {@link IllegalArgumentException} for a value out of range.
 *
 * <p>LU takes 2n³/3 operations and n² memory; an iteration takes one or two products, and memory for a few blocks like
 * B.
 */
public final class LinearSystem {
    /** The ways to solve. More may be added. */
    public enum Method {
        /**
         * {@code PIVOTED_LU} for a dense matrix, or up to order 2,000. Otherwise {@code CG} if the matrix is Hermitian
         * with a positive diagonal, and {@code NORMAL_CG} if not.
         */
        AUTOMATIC,
        /**
         * LU with partial pivoting and refinement. It falls back on {@code PIVOT_FREE_LU} on the rare matrix where it
         * is unstable.
         */
        PIVOTED_LU,
        /**
         * LU without pivoting after random butterfly transforms (§17.2), with refinement. It falls back on pivoting.
         */
        PIVOT_FREE_LU,
        /** Conjugate gradients with Jacobi's preconditioner, for a positive definite matrix. */
        CG,
        /** Conjugate gradients with a Nyström preconditioner (§17.3) of rank 4√n, for a few large eigenvalues. */
        NYSTROM_CG,
        /** Conjugate gradients on AA*Y = B with X = A*Y, for any matrix that is well conditioned. */
        NORMAL_CG,
        /** Randomized Kaczmarz (§17.4), for any matrix that is well conditioned. */
        KACZMARZ
    }

    private static final int SMALL_ORDER = 2000;
    private static final int MAX_FALLBACK_ORDER = 16_000;
    private static final LinearSystem DEFAULTS = new LinearSystem(Method.AUTOMATIC, 0, 0, RunContext.DEFAULT);

    private final Method method;
    private final double tolerance;
    private final int maxIterations;
    private final RunContext context;

    private LinearSystem(Method method, double tolerance, int maxIterations, RunContext context) {
        this.method = method;
        this.tolerance = tolerance;
        this.maxIterations = maxIterations;
        this.context = context;
    }

    /**
     * LU is refined until the backward error is about ε. An iteration goes to a relative residual of 10⁻⁸, or 10⁻⁴ in
     * single precision, both as the equations stand and with each divided by its size. If the rows differ in norm,
     * conjugate gradients try to go further by that ratio, since a weak coupling leaves only a small residual.
     */
    public static LinearSystem defaults() {
        return DEFAULTS;
    }

    /** The algorithm. The default is {@link Method#AUTOMATIC}. */
    public LinearSystem method(Method method) {
        return new LinearSystem(Objects.requireNonNull(method, "method"), tolerance, maxIterations, context);
    }

    /**
     * Makes {@link #solve} demand ‖b − Ax‖ ≤ tolerance·‖b‖ in every column, whatever the method. An iteration
     * also demands it of the equations divided by their sizes, as far as rounding allows. The default is that of
     * {@link #defaults}. An {@link Lu} ignores it.
     *
     * @param tolerance above 0 and below 1
     */
    public LinearSystem tolerance(double tolerance) {
        return new LinearSystem(method, Checks.fraction("tolerance", tolerance), maxIterations, context);
    }

    /**
     * The limit of an iterative method, at least 1. The defaults are those of {@link ConjugateGradient} and {@link
     * Kaczmarz}.
     */
    public LinearSystem maxIterations(int maxIterations) {
        return new LinearSystem(method, tolerance, Checks.atLeast("maxIterations", maxIterations, 1), context);
    }

    /** The seed of all randomness. The default is fixed, so results repeat. */
    public LinearSystem seed(long seed) {
        return new LinearSystem(method, tolerance, maxIterations, context.withSeed(seed));
    }

    /** Reports between the stages and after each iteration, on the calling thread. By default nothing is reported. */
    public LinearSystem progress(ProgressListener listener) {
        return new LinearSystem(method, tolerance, maxIterations, context.withListener(listener));
    }

    /**
     * Factors A, for right-hand sides that come later. Pivoting is the default, since it is faster.
     *
     * @param a n×n, dense or sparse. It is not changed, but every solve reads it, so it must not change or be freed
     *     meanwhile.
     * @param arena holds the dense n×n factors
     * @throws IllegalArgumentException if the method is an iteration, or A is not square, or holds NaN or infinity, or
     *     is near overflow
     * @throws SingularMatrixException with no solution, if A is singular to working precision
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public Lu factor(StoredMatrix a, Arena arena) {
        if (method != Method.AUTOMATIC && !isDirect(method)) {
            throw new IllegalArgumentException("method " + method + " makes no factorization");
        }
        Lu lu = Lu.factor(begin(a), method != Method.PIVOT_FREE_LU, null, context, arena);
        context.finish();
        return lu;
    }

    /**
     * Solves for each column of B.
     *
     * @param a n×n, dense or sparse; it is not changed
     * @param b n×r, of A's type and in any layout; it is not changed
     * @return X, n×r, in {@code arena}, with its residuals, the backward error and the method that ran
     * @throws IllegalArgumentException if shapes or types do not fit, or there is NaN or infinity, or A is near
     *     overflow
     * @throws SingularMatrixException if LU finds A singular, with the least-squares solution of least norm as a {@link
     *     SystemSolution}
     * @throws NotPositiveDefiniteException with the best {@link SystemSolution}, if the method that was asked for needs
     *     a positive definite A
     * @throws NotConvergedException with the best {@link SystemSolution}, if the tolerance is not met
     * @throws NumericalException with no solution, if X overflows
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public SystemSolution solve(StoredMatrix a, Matrix b, Arena arena) {
        Problem problem = new Problem(begin(a), b);
        RightHandSides.check(a, b);
        Method chosen = method == Method.AUTOMATIC ? choose(a) : method;
        SystemSolution solution = isDirect(chosen)
                ? direct(problem, chosen, null, context, arena)
                : iterative(problem, chosen, null, context, arena);
        context.finish();
        return solution;
    }

    private record Problem(SquareMatrix matrix, Matrix b) {
        StoredMatrix a() {
            return matrix.entries;
        }

        SystemSolution solutionBy(Solution solution, Method method, @Nullable String fallback) {
            return new SystemSolution(solution, matrix, b, Double.NaN, method, fallback);
        }
    }

    private SquareMatrix begin(StoredMatrix a) {
        context.advance(0);
        return new SquareMatrix(a);
    }

    private static boolean isDirect(Method method) {
        return method == Method.PIVOTED_LU || method == Method.PIVOT_FREE_LU;
    }

    /**
     * Pivoted LU already runs at the speed of {@code gemm}, so the butterflies of pivot-free LU only add to the time.
     */
    private Method choose(StoredMatrix a) {
        if (a instanceof Matrix || a.rows() <= SMALL_ORDER) {
            return Method.PIVOTED_LU;
        }
        double[] diagonal =
                IntStream.range(0, a.rows()).mapToDouble(i -> a.getReal(i, i)).toArray();
        return Arrays.stream(diagonal).allMatch(entry -> entry > 0)
                        && Operators.seemsHermitian(RowScales.scaledSymmetrically(a, diagonal), context)
                ? Method.CG
                : Method.NORMAL_CG;
    }

    private SystemSolution direct(
            Problem problem, Method kind, @Nullable String fallback, RunContext stage, Arena arena) {
        SystemSolution solution;
        try (Scratch scratch = Scratch.open()) {
            solution = Lu.factor(problem.matrix(), kind == Method.PIVOTED_LU, fallback, stage, scratch)
                    .solve(problem.b(), arena);
        } catch (SingularMatrixException e) {
            LeastSquaresSolution leastSquares = LeastSquares.defaults().solve(problem.a(), problem.b(), arena);
            throw new SingularMatrixException(
                    String.format(
                            Locale.ROOT,
                            "%s; the least-squares solution at rank %d leaves a relative residual of %.2e",
                            e.getMessage(),
                            leastSquares.rank(),
                            leastSquares.relativeResidual()),
                    problem.solutionBy(
                            leastSquares, kind, "the matrix is singular, so this is the least-squares solution"));
        }
        if (tolerance > 0 && solution.relativeResidual() > tolerance) {
            throw new NotConvergedException(
                    String.format(
                            Locale.ROOT,
                            "rounding leaves a relative residual of %.2e, above the tolerance of %.2e; %s",
                            solution.relativeResidual(),
                            tolerance,
                            Convergence.adviceAtRounding(problem.a().type())),
                    solution);
        }
        return solution;
    }

    private SystemSolution iterative(
            Problem problem, Method kind, @Nullable String fallback, RunContext stage, Arena arena) {
        try {
            return problem.solutionBy(iterate(problem, kind, stage.within(0, 0.9), arena), kind, fallback);
        } catch (NotConvergedException | NotPositiveDefiniteException e) {
            String reason = String.valueOf(e.getMessage());
            if (method == Method.AUTOMATIC && problem.a().rows() <= MAX_FALLBACK_ORDER) {
                return direct(problem, Method.PIVOTED_LU, reason, stage.within(0.9, 1), arena);
            }
            if (method == Method.AUTOMATIC && e instanceof NotPositiveDefiniteException) {
                return iterative(problem, Method.NORMAL_CG, reason, stage.within(0.9, 1), arena);
            }
            SystemSolution reached = problem.solutionBy(
                    e.hasReached() ? e.reached(Solution.class) : Solution.zero(problem.b(), arena), kind, fallback);
            String message = reason + "; pivoted LU needs no iteration, but a dense copy of the matrix";
            throw e instanceof NotConvergedException
                    ? new NotConvergedException(message, reached)
                    : new NotPositiveDefiniteException(message, reached);
        }
    }

    private Solution iterate(Problem problem, Method kind, RunContext stage, Arena arena) {
        StoredMatrix a = problem.a();
        Matrix b = problem.b();
        double[] rowNorms = problem.matrix().rowNorms;
        double target = tolerance > 0 ? tolerance : Convergence.defaultTolerance(a.type());
        if (kind == Method.KACZMARZ) {
            Kaczmarz kaczmarz = Kaczmarz.tolerance(target).seed(stage.seed()).progress(stage.listener());
            return (maxIterations > 0 ? kaczmarz.maxIterations(maxIterations) : kaczmarz).solve(a, b, arena);
        }
        double aim = tolerance > 0 || RowScales.areUniform(rowNorms)
                ? target
                : Math.max(target / RowScales.spread(rowNorms), a.type().epsilon());
        int limit = maxIterations > 0 ? maxIterations : Convergence.defaultLimit(a.rows());
        ConjugateGradient cg = ConjugateGradient.tolerance(target)
                .maxIterations(limit)
                .seed(stage.seed())
                .progress(stage.listener());
        return switch (kind) {
            case CG -> cg.preconditioner(Preconditioners.jacobi(a)).run(a, b, null, aim, arena);
            case NYSTROM_CG -> cg.nystrom(1 + (int) (4 * Math.sqrt(a.rows()))).run(a, b, null, aim, arena);
            default -> new CraigsMethod(a, rowNorms).solve(b, target, aim, limit, stage, arena);
        };
    }
}
