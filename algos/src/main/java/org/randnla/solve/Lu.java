package org.randnla.solve;

import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.NumericalException;
import org.randnla.SingularMatrixException;
import org.randnla.StoredMatrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.Selection;
import org.randnla.support.RunContext;
import org.randnla.support.krylov.Convergence;
import org.randnla.support.krylov.RightHandSides;
import org.randnla.support.krylov.ScaledResidual;
import org.randnla.support.operator.RowScales;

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

    private static final int POWER_STEPS = 4;

    /** A second scaling must bring the condition number this far below 1/ε, lest a singular matrix pass by chance. */
    private static final double RESCALING_MARGIN = 16;

    /** Whether elimination was backward stable, whether refinement converges, and the scaled condition number. */
    private record Diagnosis(boolean stable, boolean contracts, double condition) {
        boolean isSound(double maxCondition) {
            return stable && contracts && condition <= maxCondition;
        }
    }

    private final SquareMatrix matrix;
    private final StoredMatrix a;
    private final Equilibration equilibration;

    /** The Frobenius norm of the scaled matrix. */
    private final double scaledNorm;

    private final LuFactors factors;
    private final Diagnosis diagnosis;
    private final LinearSystem.Method method;
    private final @Nullable String fallback;

    private Lu(
            SquareMatrix matrix,
            Equilibration equilibration,
            Matrix work,
            LinearSystem.Method method,
            @Nullable String fallback,
            RunContext context,
            Arena arena) {
        this.matrix = matrix;
        this.a = matrix.entries;
        this.equilibration = equilibration;
        this.method = method;
        this.fallback = fallback;
        Selection.columnsInto(a, work);
        equilibration.scaleRows(work);
        equilibration.scaleColumns(work.transpose());
        scaledNorm = work.frobeniusNorm();
        context.advance(0.1);
        factors = method == LinearSystem.Method.PIVOTED_LU
                ? LuFactors.pivoted(work)
                : LuFactors.pivotFree(work, context, arena);
        diagnosis = diagnose(context);
    }

    /**
     * Tries one kind of elimination, the other if that is unstable, and another scaling if the matrix seems singular.
     * {@code fallback} is why this was called.
     */
    static Lu factor(SquareMatrix matrix, boolean pivot, @Nullable String fallback, RunContext context, Arena arena) {
        StoredMatrix a = matrix.entries;
        double maxCondition = 1 / a.type().epsilon();
        Matrix work = Matrix.zeros(a.type(), a.rows(), a.columns(), arena);
        Equilibration scaling = Equilibration.of(a, matrix.rowNorms);
        Lu lu = new Lu(matrix, scaling, work, kind(pivot), fallback, context.within(0, 0.8), arena);
        if (!lu.diagnosis.stable() || (!pivot && !lu.diagnosis.isSound(maxCondition))) {
            String reason = "elimination " + (pivot ? "with" : "without") + " pivoting was unstable";
            lu = new Lu(matrix, scaling, work, kind(!pivot), reason, context.within(0.8, 0.9), arena);
        }
        Diagnosis diagnosis = lu.diagnosis;
        if (diagnosis.isSound(maxCondition)) {
            return lu;
        }
        Equilibration better = lu.optimalScaling(context);
        if (better != null) {
            lu = new Lu(matrix, better, work, lu.method, lu.fallback, context.within(0.9, 1), arena);
            if (lu.diagnosis.isSound(maxCondition / RESCALING_MARGIN)) {
                return lu;
            }
        }
        throw singular(a.type(), diagnosis.condition());
    }

    private static SingularMatrixException singular(ElementType type, double condition) {
        double limit = 1 / type.epsilon();
        return new SingularMatrixException("the matrix is singular to the precision of " + type
                + ": its condition number after scaling is "
                + (Double.isFinite(condition) ? "about " + Convergence.format(condition) : "infinite")
                + ", and refinement needs one well below " + Convergence.format(limit) + "; use "
                + (type.isSingle() ? "double precision, or " : "") + "least squares");
    }

    private static LinearSystem.Method kind(boolean pivot) {
        return pivot ? LinearSystem.Method.PIVOTED_LU : LinearSystem.Method.PIVOT_FREE_LU;
    }

    /** Judges the factors by solving the scaled system for random right-hand sides, with one step of refinement. */
    private Diagnosis diagnose(RunContext context) {
        if (factors.hasZeroPivot()) {
            return new Diagnosis(true, false, Double.POSITIVE_INFINITY);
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
            double condition = solutionNorm == 0 ? 0 : scaledNorm * solutionNorm / b.frobeniusNorm();
            if (!(r.frobeniusNorm() <= Math.sqrt(a.type().epsilon()) * scaledNorm * solutionNorm)) {
                return new Diagnosis(false, false, condition);
            }
            factors.solveInPlace(r);
            return new Diagnosis(true, r.frobeniusNorm() <= CONTRACTION * solutionNorm, condition);
        }
    }

    /**
     * Rows and columns of like norms can still be badly scaled, as in a graded band matrix. Bauer's scaling has the least
     * condition number, and scales the columns by the Perron vector of |A⁻¹||A|. This estimates it by power steps, with
     * random sums for the absolute values. It is null if the factors give none, or much the same scaling as their own.
     */
    private @Nullable Equilibration optimalScaling(RunContext context) {
        if (factors.hasZeroPivot()) {
            return null;
        }
        Equilibration scaling = equilibration;
        for (int step = 0; step < POWER_STEPS; step++) {
            try (Scratch scratch = Scratch.open()) {
                Matrix x = context.stream("scaling").child(step).gaussian(a.type(), a.rows(), 2 * PROBES, scratch);
                Dense.scaleRows(ratios(equilibration.rows, scaling.rows), x);
                factors.solveInPlace(x);
                if (!Double.isFinite(x.frobeniusNorm())) {
                    return null;
                }
                double[] sizes = Columns.norms(x.transpose());
                Arrays.setAll(sizes, j -> sizes[j] * equilibration.columns[j]);
                scaling = Equilibration.forUnknowns(a, sizes);
            }
        }
        return RowScales.spread(ratios(scaling.columns, equilibration.columns)) > RESCALING_MARGIN ? scaling : null;
    }

    /** The quotients, divided by the largest of them. */
    private static double[] ratios(double[] numerators, double[] denominators) {
        double[] ratios = new double[numerators.length];
        Arrays.setAll(ratios, i -> numerators[i] / denominators[i]);
        double largest = Arrays.stream(ratios).max().orElse(1);
        return Arrays.stream(ratios).map(ratio -> ratio / largest).toArray();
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
     * Solves AX = B in O(n²) for each column, and refines until the backward error is about ε or stops falling. If
     * A is badly scaled, that must also hold for the equilibrated system, and each entry of X must have settled.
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
            double[] scaledBefore = null;
            double change = Double.POSITIVE_INFINITY;
            boolean settling = !equilibration.isUniform();
            while (true) {
                double[] norms = rhs.residual(a, x, r);
                convergence.record(rhs.relative(norms));
                boolean improving = settling || canImprove(norms, before, matrix.norm, Columns.norms(x));
                before = norms;
                if (!equilibration.isUniform()) {
                    double[] scaledNorms = ScaledResidual.norms(equilibration.rows, r);
                    double[] solutionNorms = ScaledResidual.norms(Columns.reciprocals(equilibration.columns), x);
                    improving |= canImprove(scaledNorms, scaledBefore, scaledNorm, solutionNorms);
                    scaledBefore = scaledNorms;
                }
                if (convergence.isAtLimit() || !improving) {
                    Solution solution = new Solution(rhs.result(x, norms, convergence, arena));
                    return new SystemSolution(solution, matrix, b, diagnosis.condition(), method, fallback);
                }
                Blas.add(1, applyInverse(r), 1, x);
                if (settling) {
                    double previous = change;
                    change = largestRatio(r, x);
                    settling = change > Math.sqrt(a.type().epsilon()) && change < previous / 2;
                }
            }
        }
    }

    /** Whether some residual is still falling, and above what rounding X alone would leave. */
    private boolean canImprove(double[] residuals, double @Nullable [] before, double norm, double[] solutionNorms) {
        double roundoff = a.type().epsilon() * norm / Math.sqrt(a.rows());
        return IntStream.range(0, residuals.length)
                .anyMatch(j ->
                        residuals[j] > roundoff * solutionNorms[j] && (before == null || residuals[j] < before[j] / 2));
    }

    /** The largest change of an entry of X relative to itself. */
    private static double largestRatio(Matrix correction, Matrix x) {
        double largest = 0;
        for (int j = 0; j < x.columns(); j++) {
            for (int i = 0; i < x.rows(); i++) {
                double size = Dense.magnitude(x, i, j);
                largest = size == 0 ? largest : Math.max(largest, Dense.magnitude(correction, i, j) / size);
            }
        }
        return largest;
    }

    private Matrix applyInverse(Matrix b) {
        equilibration.scaleRows(b);
        factors.solveInPlace(b);
        equilibration.scaleColumns(b);
        if (!Double.isFinite(b.frobeniusNorm())) {
            throw RightHandSides.overflow(b.type());
        }
        return b;
    }
}
