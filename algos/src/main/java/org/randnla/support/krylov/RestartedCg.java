package org.randnla.support.krylov;

import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NotPositiveDefiniteException;
import org.randnla.NumericalException;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Columns;
import org.randnla.support.RunContext;
import org.randnla.support.operator.Operators;
import org.randnla.support.operator.RowScales;

/**
 * One solve by conjugate gradients. The updated residual drifts from the true one, so CG is restarted from the true
 * residual for as long as that keeps falling. Given the diagonal, it must also bring down the {@link ScaledResidual}.
 */
public final class RestartedCg {
    /** A run that leaves more than this fraction of the true residual has stagnated. */
    private static final double STAGNATION = 0.9;

    /** Aiming below the tolerance may take so many times the iterations that meeting it took. */
    private static final int MAX_EFFORT = 5;

    private final LinearOperator a;
    private final @Nullable LinearOperator preconditioner;
    private final RightHandSides rhs;
    private final double tolerance;
    private final RunContext context;
    private final Convergence convergence;
    private final Matrix x;
    private final Matrix r;

    /** The residual of CG is not monotone, so the iterate is saved whenever its residual has halved. */
    private final Matrix best;

    private double bestError = Double.POSITIVE_INFINITY;
    private ScaledResidual scaled = ScaledResidual.NONE;

    private double aim;

    /** The diagonal of A, if it is known and not uniform. */
    private double @Nullable [] diagonal;

    private boolean mayUseJacobi;

    public RestartedCg(
            LinearOperator a,
            @Nullable LinearOperator preconditioner,
            RightHandSides rhs,
            double tolerance,
            int maxIterations,
            RunContext context,
            Scratch scratch) {
        this.a = a;
        this.preconditioner = preconditioner;
        this.rhs = rhs;
        this.tolerance = tolerance;
        this.context = context;
        aim = tolerance;
        mayUseJacobi = preconditioner == null;
        convergence = new Convergence(tolerance, maxIterations, context);
        x = Matrix.zeros(a.type(), a.rows(), rhs.count(), scratch);
        best = Matrix.zeros(a.type(), a.rows(), rhs.count(), scratch);
        r = Matrix.zeros(a.type(), a.rows(), rhs.count(), scratch);
    }

    /**
     * Also demands the tolerance of the residual scaled by A's diagonal. Without a preconditioner, Jacobi's then takes
     * over wherever plain CG leaves that unmet.
     */
    public RestartedCg withDiagonal(double[] diagonal) {
        this.diagonal = RowScales.areUniform(diagonal) ? null : diagonal;
        return withMeasure(ScaledResidual.of(diagonal, rhs.b()));
    }

    /** Also demands the tolerance of this measure, which is for the scaled B. */
    public RestartedCg withMeasure(ScaledResidual measure) {
        scaled = measure;
        return this;
    }

    /** Lets Jacobi's preconditioner take over if the given one fails and the diagonal is not uniform. */
    public RestartedCg fallingBackOnJacobi() {
        mayUseJacobi = true;
        return this;
    }

    /** Goes on past the tolerance toward a smaller residual, which it is no failure to miss. */
    public RestartedCg aimingAt(double aim) {
        this.aim = aim;
        return this;
    }

    /**
     * Iterates from a guess, or from zero, and puts X in {@code arena}.
     *
     * @param wrap makes what is returned, or what a failure carries as its best result
     */
    public <T> T solve(@Nullable Matrix guess, Function<IterationResult, T> wrap, Arena arena) {
        startFrom(guess);
        recordIterate(relativeResidual());
        boolean definite;
        if (diagonal != null && mayUseJacobi) {
            LinearOperator jacobi = Operators.diagonal(a.type(), RowScales.weights(diagonal));
            double initialScaled = scaled.largest(r);
            ScaledResidual measure = preconditioner == null ? ScaledResidual.NONE : scaled;
            converge(preconditioner, measure, Convergence.defaultLimit(a.rows()) / 2);
            if (!(scaled.largest(r) <= initialScaled)) {
                startFrom(guess);
            }
            definite = converge(jacobi, scaled, Integer.MAX_VALUE);
        } else {
            definite = converge(preconditioner, scaled, Integer.MAX_VALUE);
        }
        if (!isAcceptable()) {
            keepTheBetterIterate();
            if (!isAcceptable()) {
                throw failure(definite, wrap.apply(rhs.result(x, Columns.norms(r), convergence, arena)));
            }
        }
        return wrap.apply(rhs.result(x, Columns.norms(r), convergence, arena));
    }

    /** Restarts while a measure is above the tolerance and falling, up to an iteration. Returns false at a breakdown. */
    private boolean converge(@Nullable LinearOperator inverse, ScaledResidual measure, int last) {
        double previous = Double.POSITIVE_INFINITY;
        double previousScaled = Double.POSITIVE_INFINITY;
        for (double target = aim; mayIterate(last); target = tolerance / 2) {
            double error = relativeResidual();
            double scaledError = measure.largest(r);
            if (!isFalling(error, previous) && !isFalling(scaledError, previousScaled)) {
                break;
            }
            previous = Math.min(previous, error);
            previousScaled = Math.min(previousScaled, scaledError);
            boolean definite = iterate(inverse, measure, target, last);
            updateResidual();
            if (target < tolerance / 2 && relativeResidual() > tolerance) {
                keepTheBetterIterate();
            }
            if (!definite) {
                return false;
            }
        }
        return true;
    }

    private boolean mayIterate(long last) {
        return convergence.iterations() < last && !convergence.isAtLimit();
    }

    private boolean isFalling(double error, double previous) {
        return error > tolerance && error < STAGNATION * previous;
    }

    private double relativeResidual() {
        return rhs.relative(Columns.norms(r));
    }

    private boolean isAcceptable() {
        return relativeResidual() <= tolerance && scaled.isAcceptable(r, tolerance, a, x, context);
    }

    /** Replaces the updated residual with the true one. */
    private void updateResidual() {
        if (!Double.isFinite(x.frobeniusNorm())) {
            x.copyFrom(best);
        }
        convergence.correct(rhs.relative(rhs.residual(a, x, r)));
    }

    private void keepTheBetterIterate() {
        try (Scratch scratch = Scratch.open()) {
            Matrix residual = r.toDense(scratch);
            double error = Math.max(rhs.relative(rhs.residual(a, best, residual)), scaled.largest(residual));
            if (error < Math.max(relativeResidual(), scaled.largest(r))) {
                x.copyFrom(best);
                r.copyFrom(residual);
            }
        }
    }

    private void startFrom(@Nullable Matrix guess) {
        if (guess == null) {
            x.clear();
            r.copyFrom(rhs.b());
            return;
        }
        try (Scratch scratch = Scratch.open()) {
            Columns.combine(j -> rhs.norm(j) > 0 ? 1 : 0, rhs.scale(guess, scratch), _ -> 0, x);
        }
        rhs.residual(a, x, r);
    }

    /** One run of CG. Returns false at a breakdown: a direction of curvature that is not positive. */
    private boolean iterate(@Nullable LinearOperator inverse, ScaledResidual measure, double target, int last) {
        try (Scratch scratch = Scratch.open()) {
            Recurrence cg = new CgRecurrence(a, inverse, x, r, scratch);
            long end = last;
            while (mayIterate(end)) {
                double[] targets = targets(cg.residualNorms(), measure, target);
                if (cg.meets(targets)) {
                    break;
                }
                if (target < tolerance / 2
                        && end == last
                        && cg.meets(targets(cg.residualNorms(), measure, tolerance))) {
                    end = Math.min(last, MAX_EFFORT * (convergence.iterations() + 1L));
                }
                if (!cg.step(targets)) {
                    return false;
                }
                recordIterate(rhs.relative(cg.residualNorms()));
            }
            return true;
        }
    }

    /**
     * The residual norm at which each column stops, which is 0 while its scaled residual is too large. That is only
     * computed once it could decide.
     */
    private double[] targets(double[] norms, ScaledResidual measure, double relativeTarget) {
        double[] targets = new double[norms.length];
        Arrays.setAll(targets, j -> relativeTarget * rhs.norm(j));
        if (IntStream.range(0, norms.length).anyMatch(j -> norms[j] <= targets[j])) {
            double[] scaledErrors = measure.ofColumns(r);
            Arrays.setAll(targets, j -> scaledErrors[j] <= relativeTarget ? targets[j] : 0);
        }
        return targets;
    }

    private void recordIterate(double error) {
        convergence.record(error);
        if (error < bestError / 2) {
            best.copyFrom(x);
            bestError = error;
        }
    }

    private NumericalException failure(boolean definite, Object reached) {
        if (!Operators.seemsHermitian(diagonal == null ? a : RowScales.scaledSymmetrically(a, diagonal), context)) {
            return new NotPositiveDefiniteException(
                    "conjugate gradients need a Hermitian matrix, and this one is not", reached);
        }
        if (!definite) {
            return new NotPositiveDefiniteException(
                    (preconditioner == null ? "the matrix" : "the matrix or its preconditioner")
                            + " is indefinite or singular: iteration " + (convergence.iterations() + 1)
                            + " met a direction that is not positive"
                            + (a.type().isSingle() ? "; if rounding made it so, use double precision" : ""),
                    reached);
        }
        String advice = convergence.isAtLimit() ? "allow more iterations" : Convergence.adviceAtRounding(a.type());
        return relativeResidual() > tolerance
                ? convergence.failure("conjugate gradients", "relative residual", relativeResidual(), advice, reached)
                : convergence.failure("conjugate gradients", "scaled residual", scaled.largest(r), advice, reached);
    }
}
