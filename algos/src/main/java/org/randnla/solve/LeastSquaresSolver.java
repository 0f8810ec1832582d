package org.randnla.solve;

import java.lang.foreign.Arena;
import org.jspecify.annotations.Nullable;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.sketch.Embedding;
import org.randnla.support.RunContext;
import org.randnla.support.krylov.Convergence;
import org.randnla.support.krylov.Recurrence;
import org.randnla.support.krylov.RightHandSides;
import org.randnla.support.leastsquares.FactoredSketch;
import org.randnla.support.leastsquares.LeastSquaresIterate;
import org.randnla.support.leastsquares.LeastSquaresTolerances;
import org.randnla.support.leastsquares.Refinement;
import org.randnla.support.leastsquares.SketchPreconditioner;
import org.randnla.support.leastsquares.TallIterate;
import org.randnla.support.operator.Operators;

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
    private final TallSystem system;
    private final @Nullable Embedding embedding;
    private final LeastSquares.Method method;
    private final LeastSquares.Limits limits;
    private final LeastSquaresTolerances tolerances;
    private final RunContext context;
    private final double distortion;
    private final FactoredSketch sketch;
    private final SketchPreconditioner m;

    LeastSquaresSolver(
            LinearOperator a,
            TallSystem system,
            @Nullable Embedding embedding,
            LeastSquares.Method method,
            LeastSquares.Limits limits,
            RunContext context,
            Arena arena) {
        this.a = a;
        this.system = system;
        this.embedding = embedding;
        this.method = method;
        this.limits = limits;
        this.context = context;
        try {
            sketch = system.factor(embedding, context, arena);
        } catch (IllegalArgumentException e) {
            // Most embeddings carry a bad entry into the sketch, which saves a pass over A to look for one.
            Operators.requireFinite(a);
            throw e;
        }
        tolerances = LeastSquaresTolerances.of(
                a.type(), system.t().rows(), system.t().columns(), limits.tolerance(), limits.rankTolerance());
        m = new SketchPreconditioner(sketch, tolerances.rank(), arena);
        distortion = embedding == null ? 0 : Math.min(0.95, (Math.sqrt(m.rank()) + 1) / Math.sqrt(embedding.rows()));
    }

    /** The numerical rank k, as in {@link LeastSquaresSolution#rank}. */
    public int rank() {
        return m.rank();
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
        return m.operator();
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
        try (Scratch scratch = Scratch.open()) {
            RightHandSides rhs = new RightHandSides(a, b, scratch);
            Matrix workspace = Matrix.zeros(a.type(), system.t().rows(), rhs.count(), scratch);
            Refinement refinement = new Refinement(
                    system.normalEquations(workspace),
                    m,
                    start(rhs, workspace, scratch),
                    tolerances,
                    limits.maxIterations(),
                    stage,
                    scratch);
            boolean converged = method == LeastSquares.Method.SKETCH_AND_SOLVE || refine(refinement);
            double error = refinement.backwardError();
            Convergence convergence = refinement.convergence();
            if (!convergence.hasStarted()) {
                convergence.record(error);
            }
            LeastSquaresSolution solution = new LeastSquaresSolution(
                    new Solution(rhs.result(refinement.x(), refinement.residualNorms(), convergence, arena)),
                    rank(),
                    error,
                    method);
            if (!converged) {
                throw refinement.failure(solution);
            }
            stage.finish();
            return solution;
        }
    }

    /** Returns whether the solution is accepted. That of a direct factorization always is. */
    private boolean refine(Refinement refinement) {
        boolean direct = method == LeastSquares.Method.LAPACK;
        refinement.run(this::inner, direct ? tolerances.acceptable() : tolerances.target());
        boolean converged = direct || refinement.hasConverged();
        if (converged && limits.tolerance() == 0 && a.rows() >= a.columns() && distortion <= SMALL_DISTORTION) {
            refinement.refineInExtraPrecision(
                    this::inner, Math.max(1, (int) Math.ceil(Math.log(FINAL_REDUCTION) / Math.log(distortion))));
        }
        return converged;
    }

    private LeastSquaresIterate start(RightHandSides rhs, Matrix workspace, Scratch scratch) {
        if (a.rows() >= a.columns()) {
            Matrix sketched = embedding == null ? rhs.b() : embedding.times(rhs.b(), scratch);
            return new TallIterate(
                    new InMemoryResidualOracle(system.t(), rhs, workspace),
                    system.damping(),
                    sketch,
                    m,
                    sketched,
                    scratch);
        }
        LeastSquaresIterate wide = new WideIterate(
                system, method == LeastSquares.Method.LAPACK ? sketch : null, m, rhs, workspace, scratch);
        if (method == LeastSquares.Method.SKETCH_AND_SOLVE) {
            wide.correct(m.operator().times(m.operator().adjoint().times(rhs.b(), scratch), scratch));
        }
        return wide;
    }

    private Recurrence inner(LinearOperator normalEquations, Matrix z, Matrix residual, Scratch scratch) {
        return method == LeastSquares.Method.ITERATIVE_SKETCHING
                ? new HeavyBall(normalEquations, distortion, z, residual, scratch)
                : Refinement.InnerIteration.CG.start(normalEquations, z, residual, scratch);
    }
}
