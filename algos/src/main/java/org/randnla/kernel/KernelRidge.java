package org.randnla.kernel;

import static org.randnla.ElementType.FLOAT32;
import static org.randnla.ElementType.FLOAT64;

import java.lang.foreign.Arena;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.NotPositiveDefiniteException;
import org.randnla.ProgressListener;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Finite;
import org.randnla.support.RunContext;
import org.randnla.support.operator.Operators;
import org.randnla.support.operator.RowScales;

/**
 * Kernel ridge regression (§19.1.6): minimizes ‖y − Kα‖²/n + τ·α*Kα, which solves (K + τnI)α = y.
 *
 * {@snippet :
 * KernelModel model = KernelRidge.ridge(1e-6).fit(Kernel.gaussian(3).matrix(points, arena), targets, arena);
 * Matrix predictions = model.predict(others, arena);
 * }
 *
 * <p>Up to 30,000 points, if 12n² bytes are a third of the available memory at most and K is not of low rank, K is stored and
 * factored by Cholesky, and conjugate gradients take a few steps. Otherwise, and for a caller's formula, they are preconditioned by randomly pivoted Cholesky: O(n²) time for each
 * iteration, and at most 1 GB for the preconditioner. With m landmarks it takes one pass of 2nm² operations, and memory for
 * m·max(20m, 50,000) entries. Float32 is fitted in float64 where the ridge is too small for it, below about 10⁻³ of the mean
 * diagonal, or where the targets differ widely in size.
 *
 * <p>With a ridge below about 2·10⁻¹⁰ of the mean diagonal, as on features near 10⁶, a linear or polynomial kernel is fitted by
 * QR of its own D features, with no iteration. That needs min(n, D) ≤ 2,048, and nD ≤ 2²⁷ if the degree is above 1. Settings are immutable and thread-safe; each method returns a new object.
 */
public final class KernelRidge {
    private static final int DEFAULT = 0;
    private static final int DEFAULT_ITERATIONS = 1000;

    /** A bound on ε times the condition number, above which float32 data is fitted in float64. */
    private static final double SINGLE_LIMIT = 2e-4;

    /** A bound on ε times the condition number in float64, above which QR is used where it can be. */
    private static final double QR_LIMIT = 1e-6;

    private final double ridge;
    private final @Nullable LandmarkSelection selection;
    private final double tolerance;
    private final int maxIterations;
    private final RunContext context;

    private KernelRidge(
            double ridge,
            @Nullable LandmarkSelection selection,
            double tolerance,
            int maxIterations,
            RunContext context) {
        this.ridge = ridge;
        this.selection = selection;
        this.tolerance = tolerance;
        this.maxIterations = maxIterations;
        this.context = context;
    }

    /**
     * Sets the penalty τ. The system's shift is τn, which is what scikit-learn calls {@code alpha}.
     *
     * @param ridge τ, positive and finite
     */
    public static KernelRidge ridge(double ridge) {
        return new KernelRidge(Checks.positive("ridge", ridge), null, DEFAULT, DEFAULT, RunContext.DEFAULT);
    }

    /**
     * Restricts α to at most this many points m. They are chosen as {@link KernelNystrom} does by default, among
     * max(20m, 50,000) points that are drawn uniformly, or all if there are fewer. By default the full problem is
     * solved.
     *
     * @param count at least 1; it may exceed n
     */
    public KernelRidge landmarks(int count) {
        return new KernelRidge(ridge, LandmarkSelection.to(count), tolerance, maxIterations, context);
    }

    /**
     * Restricts α to these points, except any that depend linearly on the others in the feature space.
     * {@link KernelModel#landmarks} gives those that were kept, in another order.
     *
     * @param indices at least one, each from 0 to n − 1, which {@link #fit} checks; the array is copied
     */
    public KernelRidge landmarks(int[] indices) {
        return new KernelRidge(ridge, LandmarkSelection.to(indices), tolerance, maxIterations, context);
    }

    /**
     * The relative residual at which conjugate gradients stop on the full problem. The default is 10⁻⁹, or 10⁻⁴ for a
     * fit in float32, or what rounding allows if that is more. Below 10⁻⁴, float32 data is fitted in float64. The residual
     * scaled by the diagonal must meet it too. Where the targets differ widely in size, so must each equation, relative to
     * its own target or to the smallest tenth of them.
     *
     * @param tolerance above 0 and below 1
     */
    public KernelRidge tolerance(double tolerance) {
        return new KernelRidge(ridge, selection, Checks.fraction("tolerance", tolerance), maxIterations, context);
    }

    /**
     * The limit on the iterations of conjugate gradients for the full problem. The default is 1,000. Setting it rules out
     * the dense factorization.
     *
     * @param maxIterations at least 1
     */
    public KernelRidge maxIterations(int maxIterations) {
        return new KernelRidge(ridge, selection, tolerance, Checks.atLeast("maxIterations", maxIterations, 1), context);
    }

    /** The seed. The default is fixed, so results repeat. */
    public KernelRidge seed(long seed) {
        return new KernelRidge(ridge, selection, tolerance, maxIterations, context.withSeed(seed));
    }

    /** Reports after each block, batch and iteration. */
    public KernelRidge progress(ProgressListener listener) {
        return new KernelRidge(ridge, selection, tolerance, maxIterations, context.withListener(listener));
    }

    /**
     * Fits a model, which has no intercept.
     *
     * @param targets of K's type, with a row for each point and a column for each output
     * @return a model in {@code arena}, which does not depend on the memory of K or the targets
     * @throws IllegalArgumentException if the targets have another type or number of rows, or are not finite; if a
     *     landmark is out of range; or if the ridge overflows, or is lost to rounding, as it is below 10ε of every diagonal
     *     entry of a kernel that is not fitted from its own features
     * @throws NotPositiveDefiniteException if K proves indefinite
     * @throws NotConvergedException with the {@link KernelModel} so far, at the limit or if the iteration stagnates
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public KernelModel fit(KernelMatrix k, Matrix targets, Arena arena) {
        Operators.checkBlock("targets", targets, k.type(), k.rows());
        double maxRidge = Finite.maxSafeNorm(FLOAT64) / k.rows();
        if (ridge > maxRidge) {
            throw new IllegalArgumentException(
                    "ridge " + ridge + " overflows float64 for " + k.rows() + " points; lower it to " + maxRidge);
        }
        context.advance(0);
        try (Scratch scratch = Scratch.open()) {
            RidgeProblem given = new RidgeProblem(k.type(), k.points, targets, ridge);
            KernelModel model = solve(needsDouble(given) ? given.inDouble(scratch) : given, arena);
            context.finish();
            return model;
        }
    }

    private boolean needsDouble(RidgeProblem problem) {
        return problem.type().isSingle()
                && (problem.condition() * FLOAT32.epsilon() > SINGLE_LIMIT
                        || ridge > 1e10
                        || (tolerance != DEFAULT && tolerance < 1e-4)
                        || IterativeRidge.targetSpread(problem) > IterativeRidge.MAX_EVEN_SPREAD);
    }

    private KernelModel solve(RidgeProblem problem, Arena arena) {
        boolean illConditioned = problem.condition() * FLOAT64.epsilon() > QR_LIMIT;
        PolynomialFeatures features = illConditioned ? PolynomialFeatures.of(problem.points()) : null;
        if (features != null) {
            return FeatureRidge.fit(problem, features, selection, context, arena);
        }
        double[] diagonal = problem.points().diagonal();
        if (Arrays.stream(diagonal).allMatch(entry -> entry * FLOAT64.epsilon() > 0.1 * ridge)) {
            throw problem.ridgeIsLost();
        }
        if (selection != null) {
            return LandmarkRidge.fit(
                    problem, selection, illConditioned && !RowScales.areUniform(diagonal), context, arena);
        }
        double target = tolerance != DEFAULT ? tolerance : problem.y().type().isSingle() ? 1e-4 : 1e-9;
        try (Scratch scratch = Scratch.open()) {
            return new IterativeRidge(
                            problem,
                            target,
                            maxIterations == DEFAULT ? DEFAULT_ITERATIONS : maxIterations,
                            maxIterations == DEFAULT,
                            context,
                            scratch)
                    .fit(tolerance == DEFAULT, arena);
        }
    }
}
