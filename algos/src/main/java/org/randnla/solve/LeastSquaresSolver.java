package org.randnla.solve;

import java.lang.foreign.Arena;
import org.jspecify.annotations.Nullable;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.sketch.Embedding;
import org.randnla.support.RunContext;
import org.randnla.support.krylov.CgRecurrence;
import org.randnla.support.krylov.Convergence;
import org.randnla.support.krylov.Recurrence;
import org.randnla.support.leastsquares.FactoredSketch;
import org.randnla.support.leastsquares.LeastSquaresIterate;
import org.randnla.support.leastsquares.Refinement;
import org.randnla.support.leastsquares.SketchPreconditioner;
import org.randnla.support.leastsquares.TallIterate;
import org.randnla.support.operator.Operators;

/**
 * A matrix with its preconditioner, ready for any number of right-hand sides. It reads the matrix at every solve, and
 * lives in the arena of the call that made it. It is as thread-safe as those two are.
 */
public final class LeastSquaresSolver {
    /** At this distortion or less, polishing takes five iterations at most. */
    private static final double CHEAP_DIGITS = 0.25;

    /** What polishing should gain. */
    private static final double POLISH = 1e-3;

    private final LinearOperator a;
    private final TallSystem system;
    private final @Nullable Embedding embedding;
    private final LeastSquares.Method method;
    private final LeastSquares.Limits limits;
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
        m = new SketchPreconditioner(sketch, rankTolerance(), arena);
        distortion = embedding == null ? 0 : Math.min(0.95, (Math.sqrt(m.rank()) + 1) / Math.sqrt(embedding.rows()));
    }

    private double rounding() {
        return SketchPreconditioner.rounding(a.type(), a.rows(), a.columns());
    }

    private double rankTolerance() {
        return limits.rankTolerance() > 0 ? limits.rankTolerance() : rounding();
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
     * For an iteration of your own: the M of k columns for which AM, or A*M if A is wide, has nearly orthonormal
     * columns. With a ridge, √λ·M belongs below that product.
     */
    public LinearOperator preconditioner() {
        return m.operator();
    }

    /** As {@link LeastSquares#solve}. */
    public LeastSquaresSolution solve(Matrix b, Arena arena) {
        return solve(b, context, arena);
    }

    LeastSquaresSolution solve(Matrix b, RunContext stage, Arena arena) {
        double aim = Math.max(
                limits.tolerance(), Refinement.floor(a.type(), system.t().columns()));
        double acceptable = Math.max(limits.tolerance(), 2 * Math.max(rounding(), rankTolerance()));
        Convergence convergence = new Convergence(aim, limits.maxIterations(), stage);
        try (Scratch scratch = Scratch.open()) {
            RightHandSides sides = new RightHandSides(a, b, scratch);
            Matrix room = Matrix.zeros(a.type(), system.t().rows(), sides.count(), scratch);
            Refinement refinement =
                    new Refinement(system.normalEquations(room), m, start(sides, room, scratch), convergence, scratch);
            boolean met = true;
            if (method != LeastSquares.Method.SKETCH_AND_SOLVE) {
                refinement.run(this::inner, method == LeastSquares.Method.LAPACK ? acceptable : aim);
                met = method == LeastSquares.Method.LAPACK
                        || refinement.backwardError() <= (convergence.isAtLimit() ? aim : acceptable);
                if (met && limits.tolerance() == 0 && a.rows() >= a.columns() && distortion <= CHEAP_DIGITS) {
                    refinement.polish(
                            this::inner, Math.max(1, (int) Math.ceil(Math.log(POLISH) / Math.log(distortion))), aim);
                }
            }
            double error = refinement.backwardError();
            if (!convergence.hasStarted()) {
                convergence.record(error);
            }
            LeastSquaresSolution solution = new LeastSquaresSolution(
                    sides.solution(refinement.x(), refinement.residualNorms(), convergence, arena),
                    rank(),
                    error,
                    method);
            if (!met) {
                throw convergence.failure("least squares at rank " + rank(), "backward error", error, solution);
            }
            stage.finish();
            return solution;
        }
    }

    private LeastSquaresIterate start(RightHandSides sides, Matrix room, Scratch scratch) {
        if (a.rows() >= a.columns()) {
            Matrix sketched = embedding == null ? sides.b() : embedding.times(sides.b(), scratch);
            return new TallIterate(
                    new InMemoryResidualOracle(system.t(), sides, room),
                    system.damping(),
                    sketch,
                    m,
                    sketched,
                    scratch);
        }
        LeastSquaresIterate wide =
                new WideIterate(system, method == LeastSquares.Method.LAPACK ? sketch : null, m, sides, room, scratch);
        if (method == LeastSquares.Method.SKETCH_AND_SOLVE) {
            wide.correct(m.operator().times(m.operator().adjoint().times(sides.b(), scratch), scratch));
        }
        return wide;
    }

    private Recurrence inner(LinearOperator normalEquations, Matrix z, Matrix residual, Scratch scratch) {
        return method == LeastSquares.Method.ITERATIVE_SKETCHING
                ? new HeavyBall(normalEquations, distortion, z, residual, scratch)
                : new CgRecurrence(normalEquations, null, z, residual, scratch);
    }
}
