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

    /** Jacobi's preconditioner, if the caller gave none and the diagonal is not uniform. */
    private @Nullable LinearOperator jacobi;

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
        convergence = new Convergence(tolerance, maxIterations, context);
        x = Matrix.zeros(a.type(), a.rows(), rhs.count(), scratch);
        best = Matrix.zeros(a.type(), a.rows(), rhs.count(), scratch);
        r = rhs.b().toDense(scratch);
    }

    /**
     * Also demands the tolerance of the residual scaled by A's diagonal. Without a preconditioner, Jacobi's then takes
     * over wherever plain CG leaves that unmet.
     */
    public RestartedCg withDiagonal(double[] diagonal) {
        scaled = ScaledResidual.byDiagonal(diagonal, rhs.b());
        if (preconditioner == null && !RowScales.areUniform(diagonal)) {
            jacobi = Operators.diagonal(a.type(), RowScales.weights(diagonal));
        }
        return this;
    }

    /**
     * Iterates from a guess, or from zero, and puts X in {@code arena}.
     *
     * @param wrap makes what is returned, or what a failure carries as its best result
     */
    public <T> T solve(@Nullable Matrix guess, Function<IterationResult, T> wrap, Arena arena) {
        double[] norms = guess == null ? Columns.norms(r) : startFrom(guess);
        recordIterate(rhs.relative(norms));
        boolean definite;
        if (jacobi == null) {
            definite = converge(preconditioner);
        } else {
            if (rhs.relative(norms) > tolerance) {
                iterate(null, ScaledResidual.NONE, tolerance, Convergence.defaultLimit(a.rows()) / 2);
                updateResidual();
            }
            definite = converge(jacobi);
        }
        if (!isAcceptable()) {
            keepTheBetterIterate();
            if (!isAcceptable()) {
                throw failure(definite, wrap.apply(rhs.result(x, Columns.norms(r), convergence, arena)));
            }
        }
        return wrap.apply(rhs.result(x, Columns.norms(r), convergence, arena));
    }

    /** Restarts while a measure is above the tolerance and falling. Returns false at a breakdown. */
    private boolean converge(@Nullable LinearOperator inverse) {
        double previous = Double.POSITIVE_INFINITY;
        double previousScaled = Double.POSITIVE_INFINITY;
        for (double target = tolerance; !convergence.isAtLimit(); target = tolerance / 2) {
            double error = relativeResidual();
            double scaledError = scaled.of(r);
            if (!isFalling(error, previous) && !isFalling(scaledError, previousScaled)) {
                break;
            }
            previous = Math.min(previous, error);
            previousScaled = Math.min(previousScaled, scaledError);
            boolean definite = iterate(inverse, scaled, target, Integer.MAX_VALUE);
            updateResidual();
            if (!definite) {
                return false;
            }
        }
        return true;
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
            double error = Math.max(rhs.relative(rhs.residual(a, best, residual)), scaled.of(residual));
            if (error < Math.max(relativeResidual(), scaled.of(r))) {
                x.copyFrom(best);
                r.copyFrom(residual);
            }
        }
    }

    private double[] startFrom(Matrix guess) {
        try (Scratch scratch = Scratch.open()) {
            Columns.combine(j -> rhs.norm(j) > 0 ? 1 : 0, rhs.scale(guess, scratch), _ -> 0, x);
        }
        return rhs.residual(a, x, r);
    }

    /** One run of CG. Returns false at a breakdown: a direction of curvature that is not positive. */
    private boolean iterate(@Nullable LinearOperator inverse, ScaledResidual measure, double target, int steps) {
        try (Scratch scratch = Scratch.open()) {
            Recurrence cg = new CgRecurrence(a, inverse, x, r, scratch);
            for (int step = 0; step < steps && !convergence.isAtLimit(); step++) {
                double[] targets = targets(cg.residualNorms(), measure, target);
                if (cg.meets(targets)) {
                    break;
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
        if (!Operators.seemsHermitian(a, context)) {
            return new NotPositiveDefiniteException(
                    "conjugate gradients need a Hermitian matrix, and this one is not", reached);
        }
        if (!definite) {
            return new NotPositiveDefiniteException(
                    (preconditioner == null ? "the matrix" : "the matrix or its preconditioner")
                            + " is indefinite or singular: iteration " + (convergence.iterations() + 1)
                            + " met a direction that is not positive",
                    reached);
        }
        return relativeResidual() > tolerance
                ? convergence.failure("conjugate gradients", "relative residual", relativeResidual(), reached)
                : convergence.failure("conjugate gradients", "scaled residual", scaled.of(r), reached);
    }
}
