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
 * An LU factorization of a square matrix, whose stability was checked on random right-hand sides. Every solve is
 * refined against the matrix, which must not change. It lives in the arena of the call that made it, and is as
 * thread-safe as that arena.
 */
public final class Lu {
    private static final int PROBES = 4;
    private static final int MAX_REFINEMENTS = 30;

    /**
     * Refinement converges if a correction is at most this fraction of the solution. For a singular matrix it is near
     * 1.
     */
    private static final double CONTRACTION = 0.25;

    private enum Diagnosis {
        STABLE,
        UNSTABLE,
        SINGULAR
    }

    private final StoredMatrix a;
    private final double norm;
    private final Equilibration equilibration;
    private final LuFactors factors;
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
        factors = method == LinearSystem.Method.PIVOTED_LU
                ? LuFactors.pivoted(work)
                : LuFactors.pivotFree(work, context, arena);
    }

    /** Tries one kind of elimination, and the other if that is unstable. {@code fallback} is why this was called. */
    static Lu factor(
            StoredMatrix a, double norm, boolean pivot, @Nullable String fallback, RunContext context, Arena arena) {
        Matrix work = Matrix.zeros(a.type(), a.rows(), a.columns(), arena);
        Lu lu = new Lu(a, norm, work, kind(pivot), fallback, context.within(0, 0.8), arena);
        Diagnosis diagnosis = lu.diagnose(context);
        if (diagnosis == Diagnosis.UNSTABLE || (diagnosis == Diagnosis.SINGULAR && !pivot)) {
            lu = new Lu(
                    a,
                    norm,
                    work,
                    kind(!pivot),
                    "elimination " + (pivot ? "with" : "without") + " pivoting was unstable",
                    context.within(0.8, 1),
                    arena);
            diagnosis = lu.diagnose(context);
        }
        if (diagnosis != Diagnosis.STABLE) {
            throw new SingularMatrixException("the matrix is singular to the precision of " + a.type());
        }
        return lu;
    }

    private static LinearSystem.Method kind(boolean pivot) {
        return pivot ? LinearSystem.Method.PIVOTED_LU : LinearSystem.Method.PIVOT_FREE_LU;
    }

    /** Judges the factors by solving the scaled system for random right-hand sides, with one step of refinement. */
    private Diagnosis diagnose(RunContext context) {
        if (factors.hasZeroPivot()) {
            return Diagnosis.SINGULAR;
        }
        try (Scratch scratch = Scratch.open()) {
            Matrix b = context.stream("probes").gaussian(a.type(), a.rows(), PROBES, scratch);
            Matrix x = b.toDense(scratch);
            factors.solveInPlace(x);
            double solutionNorm = x.frobeniusNorm();
            equilibration.scaleColumns(x);
            Matrix r = a.times(x, scratch);
            equilibration.scaleRows(r);
            Blas.add(1, b, -1, r);
            double epsilon = a.type().epsilon();
            if (!(r.frobeniusNorm() <= Math.sqrt(epsilon) * equilibration.norm() * solutionNorm)) {
                return Diagnosis.UNSTABLE;
            }
            factors.solveInPlace(r);
            boolean conditioned = epsilon * equilibration.norm() * solutionNorm <= b.frobeniusNorm();
            return conditioned && r.frobeniusNorm() <= CONTRACTION * solutionNorm
                    ? Diagnosis.STABLE
                    : Diagnosis.SINGULAR;
        }
    }

    /** {@code PIVOTED_LU} or {@code PIVOT_FREE_LU}. */
    public LinearSystem.Method method() {
        return method;
    }

    /** Why the method that was tried first failed, so that {@link #method} ran; or empty, if it did not. */
    public Optional<String> fallback() {
        return Optional.ofNullable(fallback);
    }

    /**
     * Solves AX = B in O(n²) for each column, and refines until the backward error is about ε or stops falling.
     *
     * @param b n×r, of A's type and in any layout; it is not changed
     * @return X, n×r, in {@code arena}, with its residuals
     * @throws IllegalArgumentException if B does not fit, or holds NaN or infinity
     * @throws NumericalException if X overflows
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public SystemSolution solve(Matrix b, Arena arena) {
        try (Scratch scratch = Scratch.open()) {
            RightHandSides rhs = new RightHandSides(a, b, scratch);
            Convergence convergence = new Convergence(a.type().epsilon(), MAX_REFINEMENTS, RunContext.DEFAULT);
            Matrix x = applyInverse(rhs.b().toDense(scratch));
            Matrix r = Matrix.zeros(a.type(), b.rows(), b.columns(), scratch);
            double[] before = null;
            while (true) {
                double[] norms = rhs.residual(a, x, r);
                convergence.record(rhs.relative(norms));
                if (convergence.isAtLimit() || !canImprove(norms, before, Columns.norms(x))) {
                    return new SystemSolution(
                            new Solution(rhs.result(x, norms, convergence, arena)),
                            norm,
                            Columns.norms(b),
                            method,
                            fallback);
                }
                Blas.add(1, applyInverse(r), 1, x);
                before = norms;
            }
        }
    }

    /** Whether some residual is still falling, and above what rounding X alone would leave. */
    private boolean canImprove(double[] residuals, double @Nullable [] before, double[] solutionNorms) {
        double roundoff = a.type().epsilon() * norm / Math.sqrt(a.rows());
        return IntStream.range(0, residuals.length)
                .anyMatch(j ->
                        residuals[j] > roundoff * solutionNorms[j] && (before == null || residuals[j] < before[j] / 2));
    }

    private Matrix applyInverse(Matrix b) {
        equilibration.scaleRows(b);
        factors.solveInPlace(b);
        equilibration.scaleColumns(b);
        if (!Double.isFinite(b.frobeniusNorm())) {
            throw new NumericalException("the solution is too large for " + b.type());
        }
        return b;
    }
}
