package org.randnla.support.krylov;

import java.lang.foreign.Arena;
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

/**
 * One solve by conjugate gradients. The updated residual drifts from the true one, so CG is restarted from the true
 * residual for as long as that keeps falling.
 */
public final class RestartedCg {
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
     * Iterates from a guess, or from zero, and puts X in {@code arena}.
     *
     * @param wrap makes what is returned, or what a failure carries as its best result
     */
    public <T> T solve(@Nullable Matrix guess, Function<IterationResult, T> wrap, Arena arena) {
        double[] norms = guess == null ? Columns.norms(r) : startFrom(guess);
        double error = rhs.relative(norms);
        recordIterate(error);
        boolean definite = true;
        double previous = Double.POSITIVE_INFINITY;
        while (error > tolerance && definite && error < 0.9 * previous && !convergence.isAtLimit()) {
            definite = iterate(Double.isInfinite(previous) ? tolerance : tolerance / 2);
            if (!Double.isFinite(x.frobeniusNorm())) {
                x.copyFrom(best);
            }
            previous = error;
            norms = rhs.residual(a, x, r);
            error = rhs.relative(norms);
            convergence.correct(error);
        }
        if (error <= tolerance) {
            return wrap.apply(rhs.result(x, norms, convergence, arena));
        }
        double[] bestNorms = rhs.residual(a, best, r);
        IterationResult reached = rhs.relative(bestNorms) < error
                ? rhs.result(best, bestNorms, convergence, arena)
                : rhs.result(x, norms, convergence, arena);
        throw failure(definite, reached.relativeResidual, wrap.apply(reached));
    }

    private double[] startFrom(Matrix guess) {
        try (Scratch scratch = Scratch.open()) {
            Columns.combine(j -> rhs.norm(j) > 0 ? 1 : 0, rhs.scale(guess, scratch), _ -> 0, x);
        }
        return rhs.residual(a, x, r);
    }

    /** One run of CG. Returns false at a breakdown: a direction of curvature that is not positive. */
    private boolean iterate(double relativeTarget) {
        double[] targets = IntStream.range(0, rhs.count())
                .mapToDouble(j -> relativeTarget * rhs.norm(j))
                .toArray();
        try (Scratch scratch = Scratch.open()) {
            Recurrence cg = new CgRecurrence(a, preconditioner, x, r, scratch);
            while (!cg.meets(targets) && !convergence.isAtLimit()) {
                if (!cg.step(targets)) {
                    return false;
                }
                recordIterate(rhs.relative(cg.residualNorms()));
            }
            return true;
        }
    }

    private void recordIterate(double error) {
        convergence.record(error);
        if (error < bestError / 2) {
            best.copyFrom(x);
            bestError = error;
        }
    }

    private NumericalException failure(boolean definite, double relativeResidual, Object reached) {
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
        return convergence.failure("conjugate gradients", "relative residual", relativeResidual, reached);
    }
}
