package org.randnla.solve;

import java.lang.foreign.Arena;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Columns;
import org.randnla.sketch.Embedding;
import org.randnla.support.RunContext;
import org.randnla.support.krylov.Convergence;
import org.randnla.support.krylov.Recurrence;
import org.randnla.support.krylov.RightHandSides;
import org.randnla.support.leastsquares.DoublePrecision;
import org.randnla.support.leastsquares.FactoredSystem;
import org.randnla.support.leastsquares.LeastSquaresIterate;
import org.randnla.support.leastsquares.LeastSquaresTolerances;
import org.randnla.support.leastsquares.Refinement;
import org.randnla.support.leastsquares.SketchPreconditioner;
import org.randnla.support.leastsquares.TallIterate;

/**
 * A matrix with its preconditioner, ready for any number of right-hand sides. It reads the matrix at every solve, and
 * lives in the arena of the call that made it. It is as thread-safe as those two are.
 */
public final class LeastSquaresSolver {
    /** At this distortion or less, the final round of refinement takes five iterations at most. */
    private static final double SMALL_DISTORTION = 0.25;

    /** The factor by which that round should reduce the error. */
    private static final double FINAL_REDUCTION = 1e-3;

    private final LinearOperator a;
    private final FactoredSystem factored;
    private final TallSystem system;
    private final @Nullable Embedding embedding;
    private final LeastSquares.Method method;
    private final LeastSquares.Limits limits;
    private final LeastSquaresTolerances tolerances;
    private final RunContext context;
    private final double distortion;
    private final SketchPreconditioner m;

    LeastSquaresSolver(
            LinearOperator a,
            FactoredSystem factored,
            double damping,
            LeastSquares.Method method,
            LeastSquares.Limits limits,
            RunContext context) {
        this.a = a;
        this.factored = factored;
        this.limits = limits;
        this.context = context;
        system = new TallSystem(factored.t(), damping);
        embedding = factored.embedding();
        this.method = embedding == null ? LeastSquares.Method.LAPACK : method;
        m = factored.plain();
        tolerances = LeastSquaresTolerances.of(a.type(), system.t().rows(), m, limits.tolerance());
        distortion = embedding == null ? 0 : Math.min(0.95, (Math.sqrt(m.rank()) + 1) / Math.sqrt(embedding.rows()));
    }

    /** The numerical rank k, as in {@link LeastSquaresSolution#rank}. */
    public int rank() {
        return factored.factors().rank();
    }

    /** The method of every solve, which is never {@code AUTOMATIC}. */
    public LeastSquares.Method method() {
        return method;
    }

    /**
     * For an iteration of your own: the min(m, n)×k operator M for which AM, or A*M if A is wide, has nearly
     * orthonormal columns. With a ridge, that holds for the product stacked on √λ·M. It reads the memory of this
     * solver.
     */
    public LinearOperator preconditioner() {
        return DoublePrecision.rounding(factored.factors().preconditioner(), a.type());
    }

    /**
     * As {@link LeastSquares#solve}, with the settings that this solver was prepared with.
     *
     * @param b m×r, of A's type and in any layout; it is not changed
     * @return X, n×r, in {@code arena}, with its residuals
     * @throws IllegalArgumentException if B does not fit, or holds NaN or infinity
     * @throws org.randnla.NotConvergedException with the best {@link LeastSquaresSolution}, if the backward error stays
     *     too large; never for the methods {@code SKETCH_AND_SOLVE} and {@code LAPACK}
     * @throws org.randnla.NumericalException if X overflows
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public LeastSquaresSolution solve(Matrix b, Arena arena) {
        return solve(b, context, arena);
    }

    LeastSquaresSolution solve(Matrix b, RunContext stage, Arena arena) {
        ElementType precision = system.t().type();
        boolean promoted = precision != a.type();
        LinearOperator matrix = a.rows() < a.columns() ? system.t().adjoint() : system.t();
        try (Scratch scratch = Scratch.open()) {
            if (promoted) {
                RightHandSides.check(a, b);
            }
            RightHandSides rhs = new RightHandSides(matrix, promoted ? b.convert(precision, scratch) : b, scratch);
            Matrix workspace = Matrix.zeros(precision, system.t().rows(), rhs.count(), scratch);
            LeastSquaresIterate iterate = start(rhs, workspace, scratch);
            Refinement refinement = new Refinement(
                    system.normalEquations(workspace), m, iterate, tolerances, limits.maxIterations(), stage, scratch);
            // Refinement goes through the normal equations, in which heavy rows swamp the light ones.
            boolean converged = method == LeastSquares.Method.SKETCH_AND_SOLVE
                    || factored.stiff() != null
                    || refine(refinement, iterate);
            double error = refinement.backwardError();
            Convergence convergence = refinement.convergence();
            if (!convergence.hasStarted()) {
                convergence.record(error);
            }
            Solution found = new Solution(
                    rhs.result(refinement.x(), refinement.residualNorms(), convergence, promoted ? scratch : arena));
            LeastSquaresSolution solution = promoted
                    ? new LeastSquaresSolution(
                            rounded(found, matrix, b, arena), rank(), Math.max(error, roundingError()), method)
                    : new LeastSquaresSolution(found, rank(), error, method);
            if (!converged) {
                throw refinement.failure("take another embedding or the method LAPACK", solution);
            }
            stage.finish();
            return solution;
        }
    }

    /** A solution of double precision in A's type, with the residuals that it then has. */
    private Solution rounded(Solution precise, LinearOperator matrix, Matrix b, Arena arena) {
        Matrix x = DoublePrecision.round(precise.x(), a.type(), arena);
        try (Scratch scratch = Scratch.open()) {
            Matrix residual = matrix.times(x.convert(matrix.type(), scratch), scratch);
            Blas.add(-1, b.convert(matrix.type(), scratch), 1, residual);
            double[] norms = Columns.norms(residual);
            double[] rhsNorms = Columns.norms(b);
            double relative = IntStream.range(0, norms.length)
                    .mapToDouble(j -> rhsNorms[j] == 0 ? 0 : norms[j] / rhsNorms[j])
                    .max()
                    .orElse(0);
            return new Solution(x, norms, relative, precise.history());
        }
    }

    /** The backward error of rounding X to A's type. */
    private double roundingError() {
        return a.type().epsilon() / 4 / Math.sqrt(Math.max(1, system.t().columns()));
    }

    /** Returns whether the solution is accepted. That of a direct factorization always is. */
    private boolean refine(Refinement refinement, LeastSquaresIterate iterate) {
        boolean direct = method == LeastSquares.Method.LAPACK;
        refinement.run(this::inner, direct ? tolerances.acceptable() : tolerances.target());
        boolean converged = direct || refinement.hasConverged();
        if (converged && limits.tolerance() == 0) {
            int iterations = Math.max(1, (int) Math.ceil(Math.log(FINAL_REDUCTION) / Math.log(distortion)));
            if (iterate instanceof WideIterate wide
                    ? wide.isMostlySlack()
                    : m.hasColumnOutweighedBy(system.damping())) {
                refinement.refineUntilSettled(this::inner, iterations, a.type().epsilon() / FINAL_REDUCTION);
            } else if (!iterate.isWide() && distortion <= SMALL_DISTORTION) {
                refinement.refineInExtraPrecision(this::inner, iterations);
            }
        }
        return converged;
    }

    private LeastSquaresIterate start(RightHandSides rhs, Matrix workspace, Scratch scratch) {
        if (a.rows() >= a.columns()) {
            Matrix sketched = embedding == null ? rhs.b() : embedding.times(rhs.b(), scratch);
            return new TallIterate(
                    new InMemoryResidualOracle(system.t(), rhs, workspace),
                    system.damping(),
                    m,
                    factored.factors().solve(sketched, scratch),
                    scratch);
        }
        WideIterate wide =
                new WideIterate(system, embedding == null ? factored.factors() : null, m, rhs, workspace, scratch);
        if (embedding == null && factored.stiff() == null && wide.isMostlySlack()) {
            // Q would leave errors in X that lie outside the range of A*, where refinement cannot remove them.
            return new WideIterate(system, null, m, rhs, workspace, scratch);
        }
        if (method == LeastSquares.Method.SKETCH_AND_SOLVE) {
            wide.correct(m.preconditioner().times(m.preconditioner().adjoint().times(rhs.b(), scratch), scratch));
        }
        return wide;
    }

    private Recurrence inner(LinearOperator normalEquations, Matrix z, Matrix residual, Scratch scratch) {
        return method == LeastSquares.Method.ITERATIVE_SKETCHING
                ? new HeavyBall(normalEquations, distortion, z, residual, scratch)
                : Refinement.InnerIteration.CG.start(normalEquations, z, residual, scratch);
    }
}
