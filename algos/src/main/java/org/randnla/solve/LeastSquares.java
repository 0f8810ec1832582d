package org.randnla.solve;

import java.lang.foreign.Arena;
import java.util.Objects;
import java.util.Optional;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.ProgressListener;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.sketch.EmbeddingKind;
import org.randnla.support.RunContext;
import org.randnla.support.krylov.RightHandSides;
import org.randnla.support.leastsquares.FactoredSystem;
import org.randnla.support.operator.Operators;

/**
 * Least squares (§10) for any operator and shape: the X of least norm that minimizes ‖AX − B‖² + λ‖X‖².
 *
 * {@snippet :
 * Matrix x = LeastSquares.defaults().solve(a, b, arena).x();
 * }
 *
 * <p>The default is backward stable. A tall dense A of modest condition takes two or three passes, through its Gram
 * matrix. Otherwise it sketches a tall or wide A once, and then takes some 10 to 60 passes over it.
 * Extra memory is the d×n sketch, for n the shorter side, and two blocks like B. A small or nearly square A is copied
 * and factored by LAPACK.
 *
 * <p>Two kinds of problem get more care from every method. If single precision cannot decide the rank, the rank and X
 * are computed in double precision. If the weights of the rows would cost rank or accuracy, as a penalty row does, a
 * dense copy is factored from the heavy rows down, and the method is reported as {@code LAPACK}. For a wide A, that
 * concerns the columns.
 *
 * <p>Settings are immutable and thread-safe; each method returns a new object, or throws {@link
 * IllegalArgumentException} for a value out of range.
 */
public final class LeastSquares {
    /** The ways to solve. More may be added. */
    public enum Method {
        /**
         * {@code CHOLESKY} for a dense matrix of up to 2,500 columns and 1.5 times as many rows or more, unless a setting
         * asks for a sketch, an iteration or a rank. Otherwise sketch-and-precondition if A has over 500,000 entries, zeros included, and its longer side is at least 16
         * times the shorter, or 4 times if it is not a dense matrix. Otherwise LAPACK.
         */
        AUTOMATIC,
        /** The solution of the sketched problem (§10.3), whose residual is about 1 + n/2d times the least. X itself may
         * be far from the least-squares solution. */
        SKETCH_AND_SOLVE,
        /** Iterative sketching (§10.4) with one sketch, momentum and refinement. It is backward stable. */
        ITERATIVE_SKETCHING,
        /** Conjugate gradients preconditioned by the sketch (§10.5), with refinement. It is backward stable. */
        SKETCH_AND_PRECONDITION,
        /** Pivoted QR of a dense copy, which also suits more than about n/50 right-hand sides. */
        LAPACK,
        /**
         * Cholesky of the scaled normal equations, refined against A until it is backward stable. It is for {@link
         * LeastSquares#solve} on a tall dense matrix of full rank. For anything else, and above a condition number of
         * about 10⁴, it gives way to the choice between the sketch and LAPACK.
         */
        CHOLESKY
    }

    /** When to stop, and how to decide the rank. A tolerance of 0 asks for the default. */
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

    /** The algorithm. The default is {@link Method#AUTOMATIC}. */
    public LeastSquares method(Method method) {
        return new LeastSquares(Objects.requireNonNull(method, "method"), ridge, sketchRows, limits, context);
    }

    /** The weight λ of the penalty, finite and not negative. The default is 0. */
    public LeastSquares ridge(double ridge) {
        return new LeastSquares(method, Checks.notNegative("ridge", ridge), sketchRows, limits, context);
    }

    /**
     * The rows d of the sketch, at least 2. The default weighs factoring it against the iterations it saves. A method
     * that sketches refuses a d that is not above the shorter side of A.
     */
    public LeastSquares sketchRows(int rows) {
        return new LeastSquares(method, ridge, Checks.atLeast("sketchRows", rows, 2), limits, context);
    }

    /**
     * Stops once the {@linkplain LeastSquaresSolution#backwardError backward error} is at most this. The default is
     * ε/√n, for n the shorter side. If refinement stagnates above it, an error at the level of rounding is accepted:
     * 2ε(8√n + √m/2), for m the longer side, or the noise that the default rank drops. What a {@link #rankTolerance}
     * drops is accepted only if no tolerance is given. {@code SKETCH_AND_SOLVE} ignores it.
     *
     * @param tolerance above 0 and below 1
     */
    public LeastSquares tolerance(double tolerance) {
        return with(
                new Limits(Checks.fraction("tolerance", tolerance), limits.maxIterations(), limits.rankTolerance()));
    }

    /** The limit on the iterations of all rounds of refinement together, at least 1. The default is 1,000. */
    public LeastSquares maxIterations(int maxIterations) {
        return with(new Limits(
                limits.tolerance(), Checks.atLeast("maxIterations", maxIterations, 1), limits.rankTolerance()));
    }

    /**
     * A column counts as dependent if its distance from the span of others is within this fraction of its own norm; for
     * a wide A, a row. By default it does if rounding or centring the entries could explain that distance, whatever the
     * number and the weights of the rows.
     *
     * @param tolerance above 0 and below 1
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

    /** Reports between the stages and after each iteration, on the calling thread. By default nothing is reported. */
    public LeastSquares progress(ProgressListener listener) {
        return new LeastSquares(method, ridge, sketchRows, limits, context.withListener(listener));
    }

    private LeastSquares with(Limits changed) {
        return new LeastSquares(method, ridge, sketchRows, changed, context);
    }

    /**
     * Solves for each column of B.
     *
     * @param a m×n, of any rank
     * @param b m×r, of A's type and in any layout; it is not changed
     * @return X, n×r, in {@code arena}, with its residuals, the rank and the backward error
     * @throws IllegalArgumentException if shapes or types do not fit, or there is NaN or infinity, or as {@link
     *     #prepare} does
     * @throws NotConvergedException with the best {@link LeastSquaresSolution}, if the backward error stays too large;
     *     never for the methods {@code SKETCH_AND_SOLVE} and {@code LAPACK}
     * @throws org.randnla.NumericalException if X overflows
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public LeastSquaresSolution solve(LinearOperator a, Matrix b, Arena arena) {
        RightHandSides.check(a, b);
        context.advance(0);
        if (triesCholesky(a)) {
            Optional<LeastSquaresSolution> solution =
                    CholeskyLeastSquares.trySolve((Matrix) a, b, ridge, context.within(0, 0), arena);
            if (solution.isPresent()) {
                context.finish();
                return solution.get();
            }
        }
        try (Scratch scratch = Scratch.open()) {
            return prepare(a, context.within(0, 0.4), scratch).solve(b, context.within(0.4, 1), arena);
        }
    }

    private boolean triesCholesky(LinearOperator a) {
        if (method == Method.CHOLESKY) {
            return limits.rankTolerance() == 0 && CholeskyLeastSquares.applies(a);
        }
        boolean byDefault = sketchRows == 0
                && context.embedding() == null
                && limits.rankTolerance() == 0
                && limits.maxIterations() == DEFAULTS.limits.maxIterations();
        return method == Method.AUTOMATIC && byDefault && CholeskyLeastSquares.suits(a, ridge);
    }

    /**
     * Sketches and factors A, for right-hand sides that come later.
     *
     * @param a m×n, of any rank. It is not copied: every solve reads it, so it must not change or be freed meanwhile.
     * @param arena holds the factored sketch, or for {@code LAPACK} a factored dense copy of A
     * @throws IllegalArgumentException if A holds NaN or infinity or is near overflow, or {@link #sketchRows} is too
     *     small for it, or the factors would not fit in the available memory
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public LeastSquaresSolver prepare(LinearOperator a, Arena arena) {
        return prepare(a, context, arena);
    }

    private LeastSquaresSolver prepare(LinearOperator a, RunContext stage, Arena arena) {
        stage.advance(0);
        LinearOperator t = a.rows() < a.columns() ? a.adjoint() : a;
        Method chosen = method != Method.AUTOMATIC && method != Method.CHOLESKY
                ? method
                : SketchSize.isWorthSketching(t) ? Method.SKETCH_AND_PRECONDITION : Method.LAPACK;
        int rows = chosen == Method.LAPACK
                ? 0
                : sketchRows > 0 ? Checks.atLeast("sketchRows", sketchRows, t.columns() + 1) : SketchSize.rows(t);
        double damping = Math.sqrt(ridge);
        FactoredSystem factored;
        try {
            factored = FactoredSystem.of(
                    t, damping, rows, limits.rankTolerance(), stage.preferring(EmbeddingKind.sparseSign()), arena);
        } catch (IllegalArgumentException e) {
            // Most embeddings carry a bad entry into the sketch, which saves a pass over A to look for one.
            Operators.requireFinite(a);
            throw e;
        }
        return new LeastSquaresSolver(a, factored, damping, chosen, limits, stage);
    }
}
