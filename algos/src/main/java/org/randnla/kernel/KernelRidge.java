package org.randnla.kernel;

import static org.randnla.ElementType.FLOAT32;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.Triangle.LOWER;
import static org.randnla.Triangle.UPPER;

import java.lang.foreign.Arena;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.NotPositiveDefiniteException;
import org.randnla.ProgressListener;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.Lapack;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.Finite;
import org.randnla.internal.matrix.Selection;
import org.randnla.solve.ConjugateGradient;
import org.randnla.solve.Solution;
import org.randnla.support.RankTarget;
import org.randnla.support.RunContext;
import org.randnla.support.operator.Operators;

/**
 * Kernel ridge regression (§19.1.6): minimizes ‖y − Kα‖²/n + τ·α*Kα, which solves (K + τnI)α = y.
 *
 * {@snippet :
 * KernelModel model = KernelRidge.ridge(1e-6).fit(Kernel.gaussian(3).matrix(points, arena), targets, arena);
 * Matrix predictions = model.predict(others, arena);
 * }
 *
 * <p>The full problem goes to conjugate gradients, preconditioned by randomly pivoted Cholesky: O(n²) time for each
 * iteration, and at most 1 GB for the preconditioner. With m landmarks it takes one pass of 2nm² operations, and memory for
 * m·max(20m, 50,000) entries. Float32 is fitted in float64 where the ridge is too small for it, below about 10⁻³ of the mean
 * diagonal. Settings are immutable and thread-safe; each method returns a new object.
 */
public final class KernelRidge {
    private static final int DEFAULT = 0;

    /** A bound on ε times the condition number, above which float32 data is fitted in float64. */
    private static final double SINGLE_LIMIT = 2e-4;

    /** A preconditioner whose rank is this many times √n costs as much as a few iterations. */
    private static final int RANK_PER_SQRT_N = 20;

    private static final long PRECONDITIONER_BYTES = 1L << 30;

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
        return new KernelRidge(Checks.positive("ridge", ridge), null, DEFAULT, 1000, RunContext.DEFAULT);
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
     * fit in float32, or what rounding allows if that is more. Below 10⁻⁴, float32 data is fitted in float64.
     *
     * @param tolerance above 0 and below 1
     */
    public KernelRidge tolerance(double tolerance) {
        return new KernelRidge(ridge, selection, Checks.fraction("tolerance", tolerance), maxIterations, context);
    }

    /**
     * The limit on the iterations of conjugate gradients for the full problem. The default is 1,000.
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
     *     landmark is out of range; or if the ridge is lost to rounding, or overflows
     * @throws NotPositiveDefiniteException if K proves indefinite
     * @throws NotConvergedException with the {@link KernelModel} so far, at the limit or if the iteration stagnates
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public KernelModel fit(KernelMatrix k, Matrix targets, Arena arena) {
        Operators.checkBlock("targets", targets, k.type(), k.rows());
        double meanDiagonal = k.meanDiagonal();
        double condition = meanDiagonal / ridge;
        if (condition * FLOAT64.epsilon() > 0.1 || ridge * k.rows() > Finite.maxSafeNorm(FLOAT64)) {
            throw new IllegalArgumentException(
                    "ridge " + ridge + " is out of range for a kernel whose diagonal is about " + (float) meanDiagonal);
        }
        context.advance(0);
        try (Scratch scratch = Scratch.open()) {
            boolean promote = k.type().isSingle()
                    && (condition * FLOAT32.epsilon() > SINGLE_LIMIT
                            || ridge > 1e10
                            || (tolerance != DEFAULT && tolerance < 1e-4));
            Points points = promote ? k.points.inDouble(scratch) : k.points;
            Matrix y = promote ? targets.convert(FLOAT64, scratch) : targets;
            KernelModel model = selection == null
                    ? fitFull(k.type(), points, y, condition, arena)
                    : fitRestricted(k.type(), points, y, selection, arena);
            context.finish();
            return model;
        }
    }

    private KernelModel fitFull(ElementType type, Points points, Matrix y, double condition, Arena arena) {
        int[] all = Selection.range(0, points.size());
        Function<Solution, KernelModel> model = solution -> new KernelModel(
                type,
                points.select(all, arena),
                all,
                solution.x(),
                solution.relativeResidual(),
                solution.history(),
                arena);
        double target = tolerance != DEFAULT ? tolerance : points.type().isSingle() ? 1e-4 : 1e-9;
        try (Scratch scratch = Scratch.open()) {
            return model.apply(ConjugateGradient.tolerance(target)
                    .shift(ridge * points.size())
                    .maxIterations(maxIterations)
                    .preconditioner(preconditioner(points, condition, scratch))
                    .progress(context.within(0.3, 1).listener())
                    .solve(new KernelMatrix(points), y, arena));
        } catch (NotConvergedException e) {
            KernelModel reached = model.apply(e.reached(Solution.class));
            boolean atRounding = reached.relativeResidual()
                    <= Math.min(1e-3, 4 * points.type().epsilon() * condition);
            if (tolerance == DEFAULT && atRounding && reached.iterations() < maxIterations) {
                return reached;
            }
            throw new NotConvergedException(String.valueOf(e.getMessage()), reached);
        }
    }

    /** A multiple of (FF* + μI)⁻¹ by Woodbury's formula, for an F whose trace error is near μ if that is affordable. */
    private LinearOperator preconditioner(Points points, double condition, Arena arena) {
        int n = points.size();
        int rank = Math.clamp(
                Math.min(
                        (long) (RANK_PER_SQRT_N * Math.sqrt(n)),
                        PRECONDITIONER_BYTES / n / points.type().bytes()),
                1,
                n);
        PartialCholesky cholesky = new PartialCholesky(points, rank, arena);
        PivotRule.run(
                new RandomPivots(cholesky, context),
                cholesky,
                new RankTarget.Tolerance(1 / Math.max(2, condition), rank),
                KernelNystrom.BLOCK,
                context.within(0, 0.3));
        Matrix f = cholesky.factor();
        // The formula subtracts, so its shift must be well above the rounding errors of F*F.
        double shift = ridge * n * Math.max(1, 100 * points.type().epsilon() * condition) + cholesky.meanResidual();
        Matrix r = Matrix.identity(f.type(), f.columns(), f.columns(), arena);
        Blas.gram(1, f, shift, UPPER, r);
        factorInPlace(r);
        return Operators.hermitian(f.type(), n, (x, y) -> {
            try (Scratch scratch = Scratch.open()) {
                Matrix weights = f.adjoint().times(x, scratch);
                solveInPlace(r, weights);
                y.copyFrom(x);
                Blas.gemm(-1, f, weights, 1, y);
            }
        });
    }

    /**
     * Ridge regression on the landmarks' features Z. Unlike K's own columns, they keep the condition number of Z*Z +
     * τnI below about 1/τ, for a unit diagonal.
     */
    private KernelModel fitRestricted(
            ElementType type, Points points, Matrix y, LandmarkSelection chosen, Arena arena) {
        LandmarkSelection.Choice choice = chosen.choose(points, context.within(0, 0.1), arena);
        Landmarks landmarks = choice.landmarks;
        int m = landmarks.features();
        try (Scratch scratch = Scratch.open()) {
            Matrix gram = Matrix.identity(y.type(), m, m, scratch);
            Blas.scale(ridge * points.size(), gram);
            Matrix rhs = Matrix.zeros(y.type(), m, y.columns(), scratch);
            landmarks.forEachBatch(points, context.within(0.1, 1), (z, first) -> {
                Blas.gram(1, z, 1, UPPER, gram);
                Blas.gemm(1, z.adjoint(), y.rowBlock(first, z.rows()), 1, rhs);
            });
            Dense.mirrorUpper(gram);
            Matrix r = gram.toDense(scratch);
            factorInPlace(r);
            Matrix weights = rhs.toDense(arena);
            solveInPlace(r, weights);
            double[] rhsNorms = Columns.norms(rhs);
            Blas.gemm(-1, gram, weights, 1, rhs);
            double[] residualNorms = Columns.norms(rhs);
            double residual = IntStream.range(0, residualNorms.length)
                    .mapToDouble(j -> residualNorms[j] == 0 ? 0 : residualNorms[j] / rhsNorms[j])
                    .max()
                    .orElse(0);
            landmarks.toCoefficients(weights);
            return new KernelModel(
                    type, landmarks.points(), choice.indices, weights, residual, new double[] {residual}, arena);
        }
    }

    private void factorInPlace(Matrix gram) {
        if (!Lapack.tryCholeskyInPlace(gram)) {
            throw new IllegalArgumentException("ridge " + ridge + " is lost to rounding beside this kernel");
        }
    }

    private static void solveInPlace(Matrix r, Matrix b) {
        Blas.solveTriangularInPlace(LOWER, r.adjoint(), b);
        Blas.solveTriangularInPlace(UPPER, r, b);
    }
}
