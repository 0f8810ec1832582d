package org.randnla.solve;

import java.lang.foreign.Arena;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.randnla.Blas;
import org.randnla.Matrix;
import org.randnla.NumericalException;
import org.randnla.SingularMatrixException;
import org.randnla.StoredMatrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Selection;
import org.randnla.support.RunContext;
import org.randnla.support.krylov.Convergence;
import org.randnla.support.krylov.RightHandSides;

/**
 * An LU factorization of a square matrix, which was found sound by solving for random probes. Every solve is refined
 * against the matrix, which must not change. It lives in the arena of the call that made it, and is as thread-safe as
 * that arena.
 */
public final class Lu {
    private static final int PROBES = 4;
    private static final int MOST_REFINEMENTS = 30;

    /** Refinement converges if a correction is at most this share of the solution. For a singular matrix it is near 1. */
    private static final double CONTRACTION = 0.25;

    private enum Verdict {
        SOUND,
        UNSTABLE,
        SINGULAR
    }

    private final StoredMatrix a;
    private final double norm;
    private final Equilibration equilibration;
    private final Elimination elimination;
    private final LinearSystem.Method method;
    private final @Nullable String fallback;

    private Lu(
            StoredMatrix a,
            double norm,
            Matrix work,
            LinearSystem.Method method,
            @Nullable String fallback,
            RunContext context,
            Arena arena) {
        this.a = a;
        this.norm = norm;
        this.method = method;
        this.fallback = fallback;
        Selection.columnsInto(a, work);
        equilibration = new Equilibration(work);
        context.advance(0.1);
        elimination = method == LinearSystem.Method.PIVOTED_LU
                ? Elimination.pivoted(work)
                : Elimination.pivotFree(work, context, arena);
    }

    /** Tries one kind of elimination, and the other if that is unstable. {@code fallback} is why this was called. */
    static Lu factor(
            StoredMatrix a, double norm, boolean pivot, @Nullable String fallback, RunContext context, Arena arena) {
        Matrix work = Matrix.zeros(a.type(), a.rows(), a.columns(), arena);
        Lu lu = new Lu(a, norm, work, kind(pivot), fallback, context.within(0, 0.8), arena);
        Verdict verdict = lu.verdict(context);
        if (verdict == Verdict.UNSTABLE || (verdict == Verdict.SINGULAR && !pivot)) {
            lu = new Lu(
                    a,
                    norm,
                    work,
                    kind(!pivot),
                    "elimination " + (pivot ? "with" : "without") + " pivoting was unstable",
                    context.within(0.8, 1),
                    arena);
            verdict = lu.verdict(context);
        }
        if (verdict != Verdict.SOUND) {
            throw new SingularMatrixException("the matrix is singular to the precision of " + a.type());
        }
        return lu;
    }

    private static LinearSystem.Method kind(boolean pivot) {
        return pivot ? LinearSystem.Method.PIVOTED_LU : LinearSystem.Method.PIVOT_FREE_LU;
    }

    /** Takes one step of refinement on the scaled system. */
    private Verdict verdict(RunContext context) {
        if (elimination.hasZeroPivot()) {
            return Verdict.SINGULAR;
        }
        try (Scratch scratch = Scratch.open()) {
            Matrix b = context.stream("probes").gaussian(a.type(), a.rows(), PROBES, scratch);
            Matrix x = b.toDense(scratch);
            elimination.solveInPlace(x);
            double size = x.frobeniusNorm();
            equilibration.scaleColumns(x);
            Matrix r = a.times(x, scratch);
            equilibration.scaleRows(r);
            Blas.add(1, b, -1, r);
            double epsilon = a.type().epsilon();
            if (!(r.frobeniusNorm() <= Math.sqrt(epsilon) * equilibration.norm() * size)) {
                return Verdict.UNSTABLE;
            }
            elimination.solveInPlace(r);
            boolean conditioned = epsilon * equilibration.norm() * size <= b.frobeniusNorm();
            return conditioned && r.frobeniusNorm() <= CONTRACTION * size ? Verdict.SOUND : Verdict.SINGULAR;
        }
    }

    /** {@code PIVOTED_LU} or {@code PIVOT_FREE_LU}. */
    public LinearSystem.Method method() {
        return method;
    }

    /** Why the method that was tried first gave way to {@link #method}, if it did. */
    public Optional<String> fallback() {
        return Optional.ofNullable(fallback);
    }

    /**
     * Solves AX = B into {@code arena}, and refines until the backward error is at the level of rounding.
     *
     * @throws IllegalArgumentException if B does not fit, or holds NaN or infinity
     */
    public SystemSolution solve(Matrix b, Arena arena) {
        try (Scratch scratch = Scratch.open()) {
            RightHandSides rhs = new RightHandSides(a, b, scratch);
            Convergence convergence = new Convergence(a.type().epsilon(), MOST_REFINEMENTS, RunContext.DEFAULT);
            Matrix x = divide(rhs.b().toDense(scratch));
            Matrix r = Matrix.zeros(a.type(), b.rows(), b.columns(), scratch);
            double[] before = null;
            while (true) {
                double[] norms = rhs.residual(a, x, r);
                convergence.record(rhs.relative(norms));
                if (convergence.isAtLimit() || !canGain(norms, before, Columns.norms(x))) {
                    return new SystemSolution(
                            new Solution(rhs.result(x, norms, convergence, arena)),
                            norm,
                            Columns.norms(b),
                            method,
                            fallback);
                }
                Blas.add(1, divide(r), 1, x);
                before = norms;
            }
        }
    }

    /** Whether some residual is still falling, and above what rounding X alone would leave. */
    private boolean canGain(double[] residuals, double @Nullable [] before, double[] sizes) {
        double rounding = a.type().epsilon() * norm / Math.sqrt(a.rows());
        return IntStream.range(0, residuals.length)
                .anyMatch(j -> residuals[j] > rounding * sizes[j] && (before == null || residuals[j] < before[j] / 2));
    }

    private Matrix divide(Matrix b) {
        equilibration.scaleRows(b);
        elimination.solveInPlace(b);
        equilibration.scaleColumns(b);
        if (!Double.isFinite(b.frobeniusNorm())) {
            throw new NumericalException("the solution is too large for " + b.type());
        }
        return b;
    }
}
