package org.randnla.estimate;

import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.randnla.Blas;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.StoredMatrix;
import org.randnla.estimate.ExtremeEigenvalues.Method;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.DenseEigen;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Selection;
import org.randnla.support.RunContext;
import org.randnla.support.basis.Orthonormalizer;
import org.randnla.support.basis.SignRule;
import org.randnla.support.krylov.EigenIteration;
import org.randnla.support.krylov.EigenIteration.Estimates;
import org.randnla.support.krylov.PowerIteration;
import org.randnla.support.krylov.RitzPairs;
import org.randnla.support.krylov.ThickRestartLanczos;
import org.randnla.support.operator.CountingOperator;
import org.randnla.support.operator.Operators;

/** One run of {@link ExtremeEigenvalues}: the iteration, and then double precision or a dense solution if they gain. */
final class EigenSearch {
    /** A dense solution of this order takes most of a gigabyte, and some seconds. */
    private static final int MAX_DENSE_ORDER = 4096;

    /** A copy of so many entries in double precision takes a gigabyte. */
    private static final long MAX_WIDENED_ENTRIES = 1L << 27;

    /** An iteration is slow after a number of steps in this range, or after n products. */
    private static final int MIN_SLOW_STEPS = 1000;

    private static final int MAX_SLOW_STEPS = 10_000;

    /** The scaling sets the floor if a value's own rounding error is less than this fraction of ε‖A‖. */
    private static final double BADLY_SCALED = 1e-3;

    /**
     * What is sought, and how.
     *
     * @param sign as in {@link RitzPairs#order}
     */
    record Plan(int count, int sign, Method method, int block, int maxIterations) {
        long basisSize() {
            return method == Method.POWER ? 2L * block : ThickRestartLanczos.capacity(count, block);
        }

        int limit() {
            return Math.max(maxIterations, Math.ceilDiv(count, block));
        }
    }

    /**
     * The pairs from one attempt, in any order and either precision.
     *
     * @param isClear whether each value is clear of the floor
     * @param hasConverged whether each that is clear meets the tolerance relative to itself
     */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Attempt(
            Matrix u, double[] values, double[] residuals, boolean[] isClear, double norm, boolean hasConverged) {
        IntStream atFloor() {
            return IntStream.range(0, values.length).filter(j -> !isClear[j]);
        }

        double worstResidual() {
            return Arrays.stream(residuals).max().orElseThrow();
        }
    }

    private final Plan plan;
    private final EigenTolerance toleranceIfSlow;
    private final RunContext context;
    private EigenTolerance tolerance;
    private double progress;
    private long widenedProducts;

    /** An iteration that is slow, on a matrix too large to solve densely, changes to the second tolerance. */
    EigenSearch(Plan plan, EigenTolerance tolerance, EigenTolerance toleranceIfSlow, RunContext context) {
        this.plan = plan;
        this.tolerance = tolerance;
        this.toleranceIfSlow = toleranceIfSlow;
        this.context = context;
    }

    Eigenpairs run(LinearOperator matrix, Arena arena) {
        DenseEigen.checkSize((int) Math.min(matrix.rows(), plan.basisSize()));
        context.advance(0);
        CountingOperator a = CountingOperator.hermitian(matrix, context);
        try (Scratch scratch = Scratch.open()) {
            Attempt best = solve(matrix, a, scratch);
            if (best.u.type() != a.type()) {
                Matrix u = best.u.convert(a.type(), scratch);
                double[] residuals = residuals(u, best.values, a.times(u, scratch));
                best = new Attempt(u, best.values, residuals, best.isClear, best.norm, best.hasConverged);
            }
            Eigenpairs pairs = inOrder(best, a.products() + widenedProducts, arena);
            if (!best.hasConverged || !meetsNorm(best)) {
                throw new NotConvergedException("the eigenpairs did not converge: " + shortfall(best), pairs);
            }
            return pairs;
        }
    }

    /** {@code a} counts the products with {@code matrix}. */
    private Attempt solve(LinearOperator matrix, CountingOperator a, Arena arena) {
        if (a.rows() <= plan.basisSize()) {
            return densely(matrix, a, arena);
        }
        boolean isSmall = a.rows() <= MAX_DENSE_ORDER;
        int slow = slowSteps(matrix);
        Attempt first = iterate(a, isSmall ? Math.min(slow, plan.limit()) : plan.limit(), slow, arena);
        if (!first.hasConverged) {
            return isSmall && (slow < plan.limit() || meetsNorm(first)) ? densely(matrix, a, arena) : first;
        }
        if (meetsNorm(first) && first.atFloor().findAny().isEmpty()) {
            return first;
        }
        if (a.type().isSingle()
                && matrix instanceof StoredMatrix stored
                && stored.storedEntries() <= MAX_WIDENED_ENTRIES) {
            StoredMatrix wide = stored.convert(a.type().toDouble(), arena);
            CountingOperator counted = CountingOperator.square(wide);
            Attempt second = solve(wide, counted, arena);
            widenedProducts = counted.products();
            return second.hasConverged ? second : first;
        }
        return isSmall && (!meetsNorm(first) || gainsDensely(a, first)) ? densely(matrix, a, arena) : first;
    }

    /** The steps that take about as long as a dense solution does, at this order or the largest that is allowed. */
    private int slowSteps(LinearOperator a) {
        double n = a.rows();
        double size = (double) plan.basisSize();
        double entries = a instanceof StoredMatrix stored ? (double) stored.storedEntries() : 0;
        double flopsOfStep = plan.block * (2 * entries + 8 * n * size) + 4 * size * size * size;
        double steps = 2 * Math.pow(Math.min(n, MAX_DENSE_ORDER), 3) / flopsOfStep;
        return (int) Math.clamp(steps, Math.min(Math.ceil(n / plan.block), MIN_SLOW_STEPS), MAX_SLOW_STEPS);
    }

    private Attempt iterate(CountingOperator a, int limit, int slow, Arena arena) {
        double epsilon = a.type().epsilon();
        Matrix u = Matrix.zeros(a.type(), a.rows(), plan.count, arena);
        double[] gaps = new double[plan.count];
        double excess = Double.POSITIVE_INFINITY;
        double norm;
        try (Scratch scratch = Scratch.open()) {
            EigenIteration iteration = plan.method == Method.POWER
                    ? new PowerIteration(a, plan.count, plan.sign, plan.block, context, scratch)
                    : new ThickRestartLanczos(a, plan.count, plan.sign, plan.block, context, scratch);
            for (int step = 0; step < limit && excess > 1; step++) {
                if (step == slow) {
                    tolerance = toleranceIfSlow;
                }
                progress = context.advanceByDigits(excess * tolerance.value(), tolerance.value(), progress);
                Optional<Estimates> estimates = iteration.step();
                if (estimates.isPresent()) {
                    excess = tolerance.excess(estimates.get(), iteration.norm(), epsilon, iteration.floor());
                    gaps = estimates.get().gaps();
                }
            }
            iteration.vectorsInto(u);
            norm = iteration.norm();
        }
        return rayleighRitz(a, u, gaps, norm, excess <= 1);
    }

    /** The Ritz pairs on the span of u, which they overwrite, with their true residuals. It takes one more product. */
    private Attempt rayleighRitz(CountingOperator a, Matrix u, double[] gaps, double norm, boolean hasStopped) {
        try (Scratch scratch = Scratch.open()) {
            Matrix q = u.toDense(scratch);
            new Orthonormalizer(context).orthonormalize(q);
            Matrix y = a.times(q, scratch);
            RitzPairs pairs = new RitzPairs(q.adjoint().times(y, scratch), plan.sign, scratch);
            pairs.lift(q, u);
            Matrix images = y.times(pairs.vectors, scratch);
            // Unlike LAPACK's values, Rayleigh quotients do not share the error of the largest.
            double[] values = rayleighQuotients(u, images);
            double[] residuals = residuals(u, values, images);
            double floor = a.type().epsilon() * norm;
            IntPredicate isClose = j -> residuals[j] <= tolerance.relativeLimit(values[j], gaps[j]);
            boolean hasConverged = hasStopped
                    || IntStream.range(0, plan.count)
                            .allMatch(j -> residuals[j] <= tolerance.value() * norm
                                    && (isClose.test(j) || Math.abs(values[j]) <= floor));
            boolean[] isClear =
                    flags(j -> (isClose.test(j) || !hasConverged) && !tolerance.isSpoiled(values[j], floor));
            return new Attempt(u, values, residuals, isClear, norm, hasConverged);
        }
    }

    /**
     * Whether some value at the floor stands above its own rounding error. In double precision that must also be far
     * below ε‖A‖, or the iteration has done nearly as well.
     */
    private boolean gainsDensely(CountingOperator a, Attempt attempt) {
        double epsilon = a.type().epsilon();
        double[] errors = RoundingErrors.of(a, attempt.u, epsilon, context);
        double limit = a.type().isSingle() ? Double.POSITIVE_INFINITY : BADLY_SCALED * epsilon * attempt.norm;
        return attempt.atFloor().anyMatch(j -> errors[j] < Math.min(Math.abs(attempt.values[j]), limit));
    }

    private Attempt densely(LinearOperator matrix, CountingOperator counted, Arena arena) {
        boolean isStored = matrix instanceof StoredMatrix;
        Matrix u = Matrix.zeros(matrix.type().toDouble(), matrix.rows(), plan.count, arena);
        try (Scratch scratch = Scratch.open()) {
            Matrix a = Matrix.zeros(u.type(), u.rows(), u.rows(), scratch);
            try (Scratch entries = Scratch.open()) {
                a.copyFrom(Operators.entriesOf(isStored ? matrix : counted, entries)
                        .convert(u.type(), entries));
            }
            double scale = Columns.powerOfTwoScale(a.frobeniusNorm());
            Blas.scale(scale, a);
            GradedEigen eigen = new GradedEigen(a, context, scratch);
            int unresolved = eigen.vectorsInto(plan.sign, u);
            double[] scaled = rayleighQuotients(u, a.times(u, scratch));
            // An operator's entries carry the rounding errors of its own type.
            double[] errors =
                    RoundingErrors.of(a, u, (isStored ? a : matrix).type().epsilon(), context);
            double[] asymmetry = RoundingErrors.ofAsymmetry(a, u);
            double[] values = Arrays.stream(scaled).map(value -> value / scale).toArray();
            return new Attempt(
                    u,
                    values,
                    u.type() == counted.type()
                            ? residuals(u, values, counted.times(u, scratch))
                            : new double[plan.count],
                    flags(j -> j >= unresolved && !tolerance.isSpoiled(scaled[j], errors[j] + asymmetry[j])),
                    eigen.norm() / scale,
                    true);
        }
    }

    private static double[] rayleighQuotients(Matrix u, Matrix images) {
        double[] quotients = Columns.dots(u, images);
        double[] squares = Columns.dots(u, u);
        Arrays.setAll(quotients, j -> quotients[j] / squares[j]);
        return quotients;
    }

    /** ‖Au − λu‖, from the images Au, which are overwritten. */
    private static double[] residuals(Matrix u, double[] values, Matrix images) {
        Columns.combine(j -> -values[j], u, _ -> 1, images);
        return Columns.norms(images);
    }

    private boolean meetsNorm(Attempt attempt) {
        return attempt.worstResidual() <= tolerance.value() * attempt.norm;
    }

    private boolean[] flags(IntPredicate holds) {
        boolean[] flags = new boolean[plan.count];
        IntStream.range(0, plan.count).forEach(j -> flags[j] = holds.test(j));
        return flags;
    }

    private Eigenpairs inOrder(Attempt attempt, long products, Arena arena) {
        int[] order = RitzPairs.order(attempt.values, plan.sign);
        Matrix u = Selection.columns(attempt.u, order, arena);
        SignRule.apply(u, u.rowBlock(0, 0));
        return new Eigenpairs(
                Arrays.stream(order).mapToDouble(j -> attempt.values[j]).toArray(),
                u,
                Arrays.stream(order).mapToDouble(j -> attempt.residuals[j]).toArray(),
                flags(j -> !attempt.isClear[order[j]]),
                products,
                context.seed());
    }

    /** The limit that was passed, and what to try. */
    private String shortfall(Attempt attempt) {
        float ofNorm = (float) (attempt.worstResidual() / attempt.norm);
        if (attempt.hasConverged) {
            return "rounding or a lack of symmetry leaves a residual of " + ofNorm
                    + " of the norm, above the tolerance "
                    + tolerance.value() + "; raise the tolerance above that"
                    + (attempt.u.type().isSingle() ? ", or use double precision" : "");
        }
        double ofValue = IntStream.range(0, plan.count)
                .mapToDouble(j -> attempt.residuals[j]
                        / Math.max(Math.abs(attempt.values[j]), attempt.u.type().epsilon() * attempt.norm))
                .max()
                .orElseThrow();
        return "at the limit of " + plan.limit() + " iterations the residuals reach " + ofNorm + " of the norm and "
                + (float) ofValue + " of their eigenvalues, too much for the tolerance " + tolerance.value()
                + "; raise the limit on iterations, or the tolerance";
    }
}
