package org.randnla.solve;

import java.lang.foreign.Arena;
import java.util.Objects;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.ProgressListener;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.sketch.Embedding;
import org.randnla.sketch.EmbeddingKind;
import org.randnla.support.RunContext;
import org.randnla.support.krylov.RightHandSides;

/**
 * Least squares (§10) for any operator and shape: the X of least norm that minimizes ‖AX − B‖² + λ‖X‖².
 *
 * {@snippet :
 * Matrix x = LeastSquares.defaults().solve(a, b, arena).x();
 * }
 *
 * <p>The default is backward stable. It sketches a tall or wide A once, and then takes some 10 to 60 passes over it. Extra
 * memory is the d×n sketch, for n the shorter side, and two blocks like B. A small or nearly square A is copied and
 * factored by LAPACK. Settings are immutable and thread-safe; each method returns a new object.
 */
public final class LeastSquares {
    /** The ways to solve. More may be added. */
    public enum Method {
        /** Sketch-and-precondition, or LAPACK where the problem is too small or too square to gain. */
        AUTOMATIC,
        /** The solution of the sketched problem (§10.3), whose residual is about 1 + n/2d times the least. */
        SKETCH_AND_SOLVE,
        /** Iterative sketching (§10.4) with one sketch, momentum and refinement. It is backward stable. */
        ITERATIVE_SKETCHING,
        /** Conjugate gradients preconditioned by the sketch (§10.5), with refinement. It is backward stable. */
        SKETCH_AND_PRECONDITION,
        /** Pivoted QR of a dense copy, which also suits more than about n/50 right-hand sides. */
        LAPACK
    }

    /** When to stop, and what to count as rank. A tolerance of 0 asks for the default. */
    record Limits(double tolerance, int maxIterations, double rankTolerance) {}

    private static final LeastSquares DEFAULTS =
            new LeastSquares(Method.AUTOMATIC, 0, 0, new Limits(0, 1000, 0), RunContext.DEFAULT);

    private final Method method;
    private final double ridge;
    private final int sketchRows;
    private final Limits limits;
    private final RunContext context;

    private LeastSquares(Method method, double ridge, int sketchRows, Limits limits, RunContext context) {
        this.method = method;
        this.ridge = ridge;
        this.sketchRows = sketchRows;
        this.limits = limits;
        this.context = context;
    }

    /** Solves as accurately as LAPACK does. */
    public static LeastSquares defaults() {
        return DEFAULTS;
    }

    /** Overrides the choice by shape. */
    public LeastSquares method(Method method) {
        return new LeastSquares(Objects.requireNonNull(method, "method"), ridge, sketchRows, limits, context);
    }

    /** The weight λ of the penalty. The default is 0. */
    public LeastSquares ridge(double ridge) {
        return new LeastSquares(method, Checks.notNegative("ridge", ridge), sketchRows, limits, context);
    }

    /** The rows d of the sketch, above min(m, n). The default weighs factoring it against the iterations it saves. */
    public LeastSquares sketchRows(int rows) {
        return new LeastSquares(method, ridge, Checks.atLeast("sketchRows", rows, 2), limits, context);
    }

    /** Stops once the backward error is at most this. The default is the level of rounding. */
    public LeastSquares tolerance(double tolerance) {
        return with(
                new Limits(Checks.fraction("tolerance", tolerance), limits.maxIterations(), limits.rankTolerance()));
    }

    /** Gives up after so many. The default is 1,000. */
    public LeastSquares maxIterations(int maxIterations) {
        return with(new Limits(
                limits.tolerance(), Checks.atLeast("maxIterations", maxIterations, 1), limits.rankTolerance()));
    }

    /**
     * A column counts as dependent if it is within this share of its own length of the span of others; for a wide A, a
     * row. The default is ε(8√n + √m/2), for n the shorter side.
     */
    public LeastSquares rankTolerance(double tolerance) {
        return with(
                new Limits(limits.tolerance(), limits.maxIterations(), Checks.fraction("rankTolerance", tolerance)));
    }

    /** The kind of the sketch. The default is sparse signs. */
    public LeastSquares embedding(EmbeddingKind kind) {
        return new LeastSquares(method, ridge, sketchRows, limits, context.withEmbedding(kind));
    }

    /** The seed of all randomness. The default is fixed, so results repeat. */
    public LeastSquares seed(long seed) {
        return new LeastSquares(method, ridge, sketchRows, limits, context.withSeed(seed));
    }

    /** Reports between the stages and after each iteration. */
    public LeastSquares progress(ProgressListener listener) {
        return new LeastSquares(method, ridge, sketchRows, limits, context.withListener(listener));
    }

    private LeastSquares with(Limits changed) {
        return new LeastSquares(method, ridge, sketchRows, changed, context);
    }

    /**
     * Solves for each column of B, into {@code arena}.
     *
     * @throws IllegalArgumentException if shapes or types do not fit, or there is NaN or infinity
     * @throws NotConvergedException with the best {@link LeastSquaresSolution}, if the backward error stays too large
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public LeastSquaresSolution solve(LinearOperator a, Matrix b, Arena arena) {
        RightHandSides.check(a, b);
        try (Scratch scratch = Scratch.open()) {
            return prepare(a, context.within(0, 0.4), scratch).solve(b, context.within(0.4, 1), arena);
        }
    }

    /** Sketches and factors A into {@code arena}, for right-hand sides that come later. A must not change meanwhile. */
    public LeastSquaresSolver prepare(LinearOperator a, Arena arena) {
        return prepare(a, context, arena);
    }

    private LeastSquaresSolver prepare(LinearOperator a, RunContext stage, Arena arena) {
        stage.advance(0);
        LinearOperator t = a.rows() < a.columns() ? a.adjoint() : a;
        Method chosen = method != Method.AUTOMATIC
                ? method
                : SketchSize.gains(t) ? Method.SKETCH_AND_PRECONDITION : Method.LAPACK;
        Embedding embedding = null;
        if (chosen != Method.LAPACK) {
            int rows = sketchRows > 0 ? Checks.atLeast("sketchRows", sketchRows, t.columns() + 1) : SketchSize.rows(t);
            embedding = stage.preferring(EmbeddingKind.sparseSign()).draw(a.type(), rows, t.rows());
        }
        return new LeastSquaresSolver(a, new TallSystem(t, Math.sqrt(ridge)), embedding, chosen, limits, stage, arena);
    }
}
