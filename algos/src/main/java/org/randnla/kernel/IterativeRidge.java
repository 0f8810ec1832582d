package org.randnla.kernel;

import static org.randnla.ElementType.FLOAT64;
import static org.randnla.Triangle.UPPER;

import java.lang.foreign.Arena;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.randnla.Blas;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.NotPositiveDefiniteException;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.Selection;
import org.randnla.solve.ConjugateGradient;
import org.randnla.solve.Solution;
import org.randnla.support.RankTarget;
import org.randnla.support.RunContext;
import org.randnla.support.krylov.ScaledResidual;
import org.randnla.support.operator.OperatorWithDiagonal;
import org.randnla.support.operator.Operators;

/**
 * The full problem, by preconditioned conjugate gradients. They converge in a norm, which a few large targets can
 * dominate. Iterative refinement then brings down the residual of each equation by itself.
 */
final class IterativeRidge {
    /** A preconditioner whose rank is this many times √n costs as much as a few iterations. */
    private static final int RANK_PER_SQRT_N = 20;

    /** A trial at n over this rank costs a few percent of a dense factorization. */
    private static final int ROWS_PER_TRIAL_RANK = 16;

    /** A trace error within this multiple of the shift leaves few iterations, once the rank is raised further. */
    private static final double NEARLY_THE_SHIFT = 100;

    private static final long PRECONDITIONER_BYTES = 1L << 30;

    /** This quantile of the targets' magnitudes stands for the small ones. */
    private static final double SMALL_QUANTILE = 0.1;

    /** Targets whose root mean square is within this multiple of the small ones are of like size. */
    static final double MAX_EVEN_SPREAD = 30;

    /** Small targets that are sure to be fitted to this relative residual need no refinement. */
    private static final double SUFFICIENT = 1e-6;

    /** A residual within this multiple of ε times the magnitudes of its terms is due to rounding. */
    private static final double ROUNDING_EPSILONS = 16;

    /** Enough at the default tolerance for targets whose sizes span 1/ε². */
    private static final int MAX_REFINEMENTS = 5;

    private final RidgeProblem problem;
    private final double tolerance;
    private final int maxIterations;
    private final RunContext context;
    private final KernelMatrix k;
    /** K, from memory if it is held there. */
    private final LinearOperator products;

    private final LinearOperator preconditioner;

    /** The square roots of the system's diagonal, which are the scales of its equations. */
    private final double[] scales;

    private final List<Double> history = new ArrayList<>(List.of(0.0));

    /** The relative residual of the equations divided by their scales, once refinement has computed it. */
    private double scaledResidual = Double.POSITIVE_INFINITY;

    IterativeRidge(
            RidgeProblem problem,
            double tolerance,
            int maxIterations,
            boolean mayFactor,
            RunContext context,
            Scratch scratch) {
        this.problem = problem;
        this.tolerance = tolerance;
        this.maxIterations = maxIterations;
        this.context = context;
        k = new KernelMatrix(problem.points());
        scales = scales(problem);
        DenseRidgeSystem dense = mayFactor && DenseRidgeSystem.fits(problem) && !hasLowRank()
                ? DenseRidgeSystem.tryFactor(problem, scales, context.within(0, 0), scratch)
                        .orElse(null)
                : null;
        products = dense == null ? k : dense.k();
        preconditioner = dense == null ? preconditioner(scratch) : dense.inverse();
    }

    /** Whether a few columns all but bring the trace error down to the shift, so that a partial factorization is the faster. */
    private boolean hasLowRank() {
        int rank = k.rows() / ROWS_PER_TRIAL_RANK;
        if (rank < KernelNystrom.BLOCK / 2) {
            return false;
        }
        try (Scratch scratch = Scratch.open()) {
            return partialCholesky(rank, context.within(0, 0), scratch).relativeError() * problem.condition()
                    <= NEARLY_THE_SHIFT;
        }
    }

    private PartialCholesky partialCholesky(int rank, RunContext part, Arena arena) {
        PartialCholesky cholesky = new PartialCholesky(k.points, rank, arena);
        PivotRule.run(
                new RandomPivots(cholesky, context),
                cholesky,
                new RankTarget.Tolerance(Math.clamp(1 / problem.condition(), Double.MIN_NORMAL, 0.5), rank),
                KernelNystrom.BLOCK,
                part);
        return cholesky;
    }

    private static double[] scales(RidgeProblem problem) {
        return Arrays.stream(problem.points().diagonal())
                .map(entry -> Math.sqrt(Math.abs(entry) + problem.shift()))
                .toArray();
    }

    private static Matrix scaled(Matrix block, double[] scales, Arena arena) {
        Matrix copy = block.convert(FLOAT64, arena);
        Dense.scaleRows(Columns.reciprocals(scales), copy);
        return copy;
    }

    /** The size of the small targets of each output, in units of their equations' scales. */
    private static double[] smallTargets(RidgeProblem problem) {
        try (Scratch scratch = Scratch.open()) {
            Matrix y = scaled(problem.y(), scales(problem), scratch);
            double[] norms = Columns.norms(y);
            return IntStream.range(0, y.columns())
                    .mapToDouble(j -> Math.max(
                            RidgeProblem.quantile(y, j, SMALL_QUANTILE), Math.pow(FLOAT64.epsilon(), 2) * norms[j]))
                    .toArray();
        }
    }

    /** The largest ratio of an output's root mean square to its small targets. */
    static double targetSpread(RidgeProblem problem) {
        double[] small = smallTargets(problem);
        double[] norms = ScaledResidual.norms(Columns.reciprocals(scales(problem)), problem.y());
        return IntStream.range(0, small.length)
                .mapToDouble(j -> norms[j] == 0
                        ? 1
                        : norms[j] / small[j] / Math.sqrt(problem.y().rows()))
                .max()
                .orElse(1);
    }

    /** With {@code mayStall}, a residual that rounding keeps above the tolerance is accepted if it is small. */
    KernelModel fit(boolean mayStall, Arena arena) {
        Matrix alpha = Matrix.zeros(k.type(), k.rows(), problem.y().columns(), arena);
        boolean converged = correct(alpha, problem.y(), 1, context.within(0.3, 0.9));
        boolean even = targetSpread(problem) <= Math.max(MAX_EVEN_SPREAD, SUFFICIENT / tolerance);
        boolean refined = (converged && even) || refine(alpha);

        int[] all = Selection.range(0, k.rows());
        double residual = history.getLast();
        KernelModel model = problem.model(
                k.points.select(all, arena),
                all,
                alpha,
                residual,
                history.stream().mapToDouble(error -> error).toArray(),
                arena);
        double allowed = mayStall && !isAtLimit() ? RidgeProblem.MAX_ROUNDING : tolerance;
        // Rounding alone can leave a large residual in a heavy equation.
        boolean small = residual <= allowed || (mayStall && scaledResidual <= allowed);
        if (!refined || !small) {
            throw failure(model, allowed);
        }
        return model;
    }

    private boolean isAtLimit() {
        return history.size() > maxIterations;
    }

    /** Adds the solution for a residual of this relative norm to α, and returns whether CG met its tolerance. */
    private boolean correct(Matrix alpha, Matrix residual, double relativeNorm, RunContext part) {
        try (Scratch scratch = Scratch.open()) {
            Solution solution;
            boolean converged = true;
            try {
                solution = ConjugateGradient.tolerance(tolerance)
                        .shift(problem.shift())
                        .maxIterations(maxIterations + 1 - history.size())
                        .preconditioner(preconditioner)
                        .progress(part.listener())
                        .solve(new OperatorWithDiagonal(products, k.diagonal()), residual, scratch);
            } catch (NotConvergedException e) {
                solution = e.reached(Solution.class);
                converged = false;
            } catch (NotPositiveDefiniteException e) {
                if (problem.condition() * k.type().epsilon() > RidgeProblem.MAX_ROUNDING) {
                    throw problem.ridgeIsLost();
                }
                throw new NotPositiveDefiniteException("the kernel matrix is indefinite or not symmetric, even with "
                        + (float) problem.shift() + " on its diagonal; raise the ridge, or use a semidefinite kernel");
            }
            Blas.add(1, solution.x(), 1, alpha);
            history.removeLast();
            Arrays.stream(solution.history()).forEach(error -> history.add(relativeNorm * error));
            history.set(history.size() - 1, relativeNorm * solution.relativeResidual());
            return converged;
        }
    }

    /**
     * Corrects α until each residual is within the tolerance of its own target or of the small ones, or is due to
     * rounding. Returns whether that was reached, or nearly so.
     */
    private boolean refine(Matrix alpha) {
        double previous = Double.POSITIVE_INFINITY;
        for (int step = 0; ; step++) {
            try (Scratch scratch = Scratch.open()) {
                Matrix r = problem.y().toDense(scratch);
                Blas.add(-1, Operators.shifted(products, problem.shift()).times(alpha, scratch), 1, r);
                double relativeNorm = RidgeProblem.relative(r, problem.y());
                history.set(history.size() - 1, relativeNorm);
                scaledResidual =
                        RidgeProblem.relative(scaled(r, scales, scratch), scaled(problem.y(), scales, scratch));
                double worst = discardRounding(r, alpha);
                if (worst <= tolerance || !(worst < previous / 2) || isAtLimit() || step == MAX_REFINEMENTS) {
                    return worst <= Math.max(tolerance, RidgeProblem.MAX_ROUNDING);
                }
                previous = worst;
                correct(alpha, r, relativeNorm, context.within(0.9, 0.9));
            }
        }
    }

    /**
     * Zeroes the residuals that are due to rounding, which would otherwise dominate the next correction. Returns the
     * largest of the others, relative to its target or the small ones.
     */
    private double discardRounding(Matrix r, Matrix alpha) {
        double[] small = smallTargets(problem);
        try (Scratch scratch = Scratch.open()) {
            Matrix magnitudes = RidgeProblem.toMagnitudes(alpha.toDense(scratch));
            Matrix terms = Matrix.zeros(r.type(), r.rows(), r.columns(), scratch);
            TiledEvaluation.multiply(k.points, k.points, RidgeProblem::toMagnitudes, magnitudes, terms);
            Blas.add(problem.shift(), magnitudes, 1, terms);
            double worst = 0;
            for (int j = 0; j < r.columns(); j++) {
                for (int i = 0; i < r.rows(); i++) {
                    double error = Math.abs(r.get(i, j));
                    if (error <= ROUNDING_EPSILONS * r.type().epsilon() * terms.get(i, j)) {
                        r.set(i, j, 0);
                    } else {
                        worst = Math.max(
                                worst, error / Math.max(Math.abs(problem.y().get(i, j)), small[j] * scales[i]));
                    }
                }
            }
            return worst;
        }
    }

    private NotConvergedException failure(KernelModel reached, double allowed) {
        double residual = reached.relativeResidual();
        return new NotConvergedException(
                String.format(
                        Locale.ROOT,
                        "conjugate gradients %s %d iterations at a relative residual of %.2e, %s %.2e; %s",
                        isAtLimit() ? "met their limit of" : "stalled after",
                        reached.iterations(),
                        residual,
                        residual <= allowed ? "with the equations of the small targets still above" : "above",
                        allowed,
                        isAtLimit()
                                ? "raise the limit on the iterations or the ridge, or use landmarks"
                                : residual > allowed && residual <= RidgeProblem.MAX_ROUNDING
                                        ? "raise the tolerance or the ridge"
                                        : problem.remedy()),
                reached);
    }

    /**
     * A multiple of (FF* + E)⁻¹ by Woodbury's formula, for an F whose trace error is near the shift if that is
     * affordable. The diagonal E stands for the shift and for what F leaves out.
     */
    private LinearOperator preconditioner(Arena arena) {
        int n = k.rows();
        int rank = Math.clamp(
                Math.min(
                        (long) (RANK_PER_SQRT_N * Math.sqrt(n)),
                        PRECONDITIONER_BYTES / n / k.type().bytes()),
                1,
                n);
        PartialCholesky cholesky = partialCholesky(rank, context.within(0, 0.3), arena);
        double leftOut = IntStream.range(0, n)
                .mapToDouble(i -> cholesky.relativeResidual(i, cholesky.residual()[i]) / n)
                .sum();
        // The formula subtracts, so E must be well above the rounding errors of FF*.
        double[] e = Arrays.stream(k.diagonal())
                .map(entry ->
                        Math.max(problem.shift(), 100 * k.type().epsilon() * n * entry) + leftOut * Math.abs(entry))
                .toArray();
        double least = Arrays.stream(e).min().orElseThrow();
        double[] weights =
                Arrays.stream(e).map(entry -> Math.sqrt(least / entry)).toArray();
        Matrix g = cholesky.factor();
        if (Arrays.stream(weights).anyMatch(weight -> weight != 1)) {
            Dense.scaleRows(weights, g);
        }
        Matrix gram = Matrix.identity(g.type(), g.columns(), g.columns(), arena);
        Blas.gram(1, g, least, UPPER, gram);
        Matrix r = problem.cholesky(gram);
        return Operators.hermitian(g.type(), n, (x, y) -> {
            try (Scratch scratch = Scratch.open()) {
                y.copyFrom(x);
                Dense.scaleRows(weights, y);
                Matrix coordinates = g.adjoint().times(y, scratch);
                RidgeProblem.solveInPlace(r, coordinates);
                Blas.gemm(-1, g, coordinates, 1, y);
                Dense.scaleRows(weights, y);
            }
        });
    }
}
