package org.randnla.solve;

import java.lang.foreign.Arena;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NotPositiveDefiniteException;
import org.randnla.NumericalException;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Columns;
import org.randnla.support.RunContext;
import org.randnla.support.krylov.CgRecurrence;
import org.randnla.support.krylov.Convergence;
import org.randnla.support.krylov.Recurrence;
import org.randnla.support.operator.Operators;

/** One solve by conjugate gradients, which restarts from the true residual for as long as that gains. */
final class CgRun {
    private final LinearOperator a;
    private final @Nullable LinearOperator preconditioner;
    private final RightHandSides sides;
    private final double tolerance;
    private final RunContext context;
    private final Convergence convergence;
    private final Matrix x;
    private final Matrix r;

    /** The residual does not fall steadily, so the iterate is saved whenever it has halved. */
    private final Matrix best;

    private double bestError = Double.POSITIVE_INFINITY;

    CgRun(
            LinearOperator a,
            @Nullable LinearOperator preconditioner,
            RightHandSides sides,
            double tolerance,
            int limit,
            RunContext context,
            Scratch scratch) {
        this.a = a;
        this.preconditioner = preconditioner;
        this.sides = sides;
        this.tolerance = tolerance;
        this.context = context;
        convergence = new Convergence(tolerance, limit, context);
        x = Matrix.zeros(a.type(), a.rows(), sides.count(), scratch);
        best = Matrix.zeros(a.type(), a.rows(), sides.count(), scratch);
        r = sides.b().toDense(scratch);
    }

    Solution solve(@Nullable Matrix guess, Arena arena) {
        double[] norms = guess == null ? Columns.norms(r) : startFrom(guess);
        double error = sides.relative(norms);
        observe(error);
        boolean definite = true;
        double before = Double.POSITIVE_INFINITY;
        while (error > tolerance && definite && error < 0.9 * before && !convergence.isAtLimit()) {
            definite = iterate(Double.isInfinite(before) ? tolerance : tolerance / 2);
            if (!Double.isFinite(x.frobeniusNorm())) {
                x.copyFrom(best);
            }
            before = error;
            norms = sides.residual(a, x, r);
            error = sides.relative(norms);
            convergence.correct(error);
        }
        if (error <= tolerance) {
            return sides.solution(x, norms, convergence, arena);
        }
        double[] bestNorms = sides.residual(a, best, r);
        throw failure(
                definite,
                sides.relative(bestNorms) < error
                        ? sides.solution(best, bestNorms, convergence, arena)
                        : sides.solution(x, norms, convergence, arena));
    }

    private double[] startFrom(Matrix guess) {
        try (Scratch scratch = Scratch.open()) {
            Columns.combine(j -> sides.norm(j) > 0 ? 1 : 0, sides.scale(guess, scratch), _ -> 0, x);
        }
        return sides.residual(a, x, r);
    }

    /** Returns false if a step met a direction that is not positive. */
    private boolean iterate(double goal) {
        double[] goals = IntStream.range(0, sides.count())
                .mapToDouble(j -> goal * sides.norm(j))
                .toArray();
        try (Scratch scratch = Scratch.open()) {
            Recurrence cg = new CgRecurrence(a, preconditioner, x, r, scratch);
            while (!cg.meets(goals) && !convergence.isAtLimit()) {
                if (!cg.step(goals)) {
                    return false;
                }
                observe(sides.relative(cg.residualNorms()));
            }
            return true;
        }
    }

    private void observe(double error) {
        convergence.record(error);
        if (error < bestError / 2) {
            best.copyFrom(x);
            bestError = error;
        }
    }

    private NumericalException failure(boolean definite, Solution reached) {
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
        return convergence.failure("conjugate gradients", "relative residual", reached.relativeResidual(), reached);
    }
}
