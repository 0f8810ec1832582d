package org.randnla.kernel;

import static org.randnla.ElementType.FLOAT64;

import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.Locale;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.NumericalException;
import org.randnla.ProgressListener;
import org.randnla.estimate.Eigenpairs;
import org.randnla.estimate.ExtremeEigenvalues;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.DenseSvd;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.Selection;
import org.randnla.support.RunContext;
import org.randnla.support.basis.SignRule;
import org.randnla.support.operator.Operators;

/**
 * Kernel PCA (§19.1.5), centred in the feature space.
 *
 * {@snippet :
 * KernelComponents pca = KernelPca.rank(10).landmarks(1000).compute(Kernel.gaussian(3).matrix(points, arena), arena);
 * Matrix scores = pca.transform(points, arena);
 * }
 *
 * <p>The full problem goes to block Lanczos, at O(n²) for each product. With m landmarks it takes one pass of 2nm²
 * operations. Settings are immutable and thread-safe; each method returns a new object.
 *
 * <p>Each eigenvalue is accurate relative to itself, down to {@link KernelComponents#roundingFloor}. Where the last one is
 * near that floor, as with a large mean, a linear or polynomial kernel is decomposed from its own features, within the
 * limits that {@link KernelRidge} states, and any other float32 problem is solved again in float64.
 *
 * <p>Memory is O(nk) for the full problem, and as for {@link KernelRidge} with landmarks.
 */
public final class KernelPca {
    private static final int EXTRA_VECTORS = 8;
    private static final int MAX_ITERATIONS = 500;

    /** The rounding errors of a matrix, in multiples of ε times its norm. */
    static final double ROUNDING_EPSILONS = 16;

    private final int rank;
    private final @Nullable LandmarkSelection selection;
    private final int oversampling;
    private final RunContext context;

    private KernelPca(int rank, @Nullable LandmarkSelection selection, int oversampling, RunContext context) {
        this.rank = Checks.atLeast("rank", rank, 1);
        this.selection = selection;
        this.oversampling = Checks.atLeast("oversampling", oversampling, 0);
        this.context = context;
    }

    /**
     * Asks for this many components k. Those beyond the rank of the data have no variance.
     *
     * @param rank from 1 to n, or to the number of features for a stream
     */
    public static KernelPca rank(int rank) {
        return new KernelPca(rank, null, Math.clamp(10L * rank, 200, Integer.MAX_VALUE), RunContext.DEFAULT);
    }

    /**
     * Makes {@link #compute} restrict the components to the span of at most this many points, chosen as by
     * {@link KernelRidge#landmarks(int)}. By default it solves the full problem.
     *
     * @param count at least 1; components beyond it are zero
     */
    public KernelPca landmarks(int count) {
        return new KernelPca(rank, LandmarkSelection.to(count), oversampling, context);
    }

    /**
     * The number of columns p that the sketch in {@link #open} has beyond the rank k. The default is 10k, and at least
     * 200. With too few, the variances are underestimated.
     *
     * @param oversampling at least 0
     */
    public KernelPca oversampling(int oversampling) {
        return new KernelPca(rank, selection, oversampling, context);
    }

    /** The seed. The default is fixed, so results repeat. */
    public KernelPca seed(long seed) {
        return new KernelPca(rank, selection, oversampling, context.withSeed(seed));
    }

    /** Reports after each product or batch of {@link #compute}. */
    public KernelPca progress(ProgressListener listener) {
        return new KernelPca(rank, selection, oversampling, context.withListener(listener));
    }

    /**
     * Starts a PCA of points that arrive in batches.
     *
     * @param map to D features, for example from {@link RandomFeatures}; the stream and its components keep using it
     * @param arena holds two D×(k + p) matrices, or the D×D covariance if k + p ≥ D, and must stay open while the
     *     stream is in use
     * @throws IllegalArgumentException if the rank exceeds D
     */
    public KernelPcaStream open(FeatureMap map, Arena arena) {
        Checks.between("rank", rank, 1, map.features());
        int samples = (int) Math.min(map.features(), (long) rank + oversampling);
        return new KernelPcaStream(
                map, rank, new StreamingCovariance(map.type(), map.features(), samples, context, arena));
    }

    /**
     * Finds the components.
     *
     * @return the components in {@code arena}, with a copy of the points or landmarks that they need
     * @throws IllegalArgumentException if the rank exceeds n, or a formula is not symmetric or not finite
     * @throws NumericalException if Lanczos does not converge, or the landmarks show K to be indefinite
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public KernelComponents compute(KernelMatrix k, Arena arena) {
        Checks.rankFits(rank, k.rows(), k.rows());
        context.advance(0);
        KernelComponents components = solve(k.type(), k, context.within(0, 0.8), arena);
        if (isNearFloor(components, k.type())) {
            PolynomialFeatures features = PolynomialFeatures.of(k.points);
            if (features != null) {
                components = fromFeatures(k, features, context.within(0.8, 1), arena);
            } else if (k.type().isSingle()) {
                try (Scratch scratch = Scratch.open()) {
                    KernelMatrix precise = new KernelMatrix(k.points.inDouble(scratch));
                    components = solve(k.type(), precise, context.within(0.8, 1), arena);
                }
            }
        }
        context.finish();
        return components;
    }

    /** The relative accuracy that each eigenpair should have. */
    private static double accuracy(ElementType type) {
        return Math.cbrt(type.epsilon());
    }

    private boolean isNearFloor(KernelComponents components, ElementType type) {
        int last = selection == null ? rank : Math.min(rank, selection.count());
        return components.roundingFloor() > accuracy(type) * components.eigenvalues()[last - 1];
    }

    /** For a caller whose points are of {@code type}. */
    private KernelComponents solve(ElementType type, KernelMatrix k, RunContext part, Arena arena) {
        return selection == null ? full(type, k, part, arena) : restricted(type, k, selection, part, arena);
    }

    private KernelComponents restricted(
            ElementType type, KernelMatrix k, LandmarkSelection chosen, RunContext part, Arena arena) {
        Landmarks landmarks = chosen.choose(k.points, part.within(0, 0.1), arena).landmarks;
        // The choice ends early only if what is left of each point is negligible.
        double lost = landmarks.features() < Math.min(chosen.count(), k.rows())
                ? PartialCholesky.negligible(k.type()) * k.rows()
                : ROUNDING_EPSILONS * k.type().epsilon() * Math.sqrt(k.rows());
        try (Scratch scratch = Scratch.open()) {
            StreamingCovariance covariance =
                    new StreamingCovariance(k.type(), landmarks.features(), landmarks.features(), context, scratch);
            landmarks.forEachBatch(k.points, part.within(0.1, 1), (z, _) -> covariance.add(z));
            return covariance.components(
                    rank,
                    lost * k.meanDiagonal(),
                    (v, offset) -> {
                        landmarks.toCoefficients(v);
                        return BasisExpansion.ofKernel(type, landmarks.points(), v, offset);
                    },
                    arena);
        }
    }

    /** From the SVD of the centred features, whose floor is the square of that of K. */
    private KernelComponents fromFeatures(KernelMatrix k, PolynomialFeatures plain, RunContext part, Arena arena) {
        int n = k.rows();
        PolynomialFeatures features = plain.centredOn(k.points);
        try (Scratch scratch = Scratch.open()) {
            LandmarkSpan span = selection == null
                    ? null
                    : LandmarkSpan.of(
                            selection, k.points.inDouble(scratch), plain.of(k.points, scratch), part, scratch);
            Matrix phi = features.of(k.points, scratch);
            double floor = Math.pow(ROUNDING_EPSILONS * FLOAT64.epsilon() * phi.frobeniusNorm(), 2);
            Matrix z = span == null ? phi : span.restrict(phi, scratch);
            Matrix ones = Dense.ones(FLOAT64, n, scratch);
            Matrix mean = removeMean(ones, z, scratch);
            Blas.add(1, removeMean(ones, z, scratch), 1, mean);

            DenseSvd svd = DenseSvd.of(z, scratch);
            double[] values = Arrays.stream(Arrays.copyOf(svd.values(), rank))
                    .map(sigma -> sigma * sigma > floor ? sigma * sigma : 0)
                    .toArray();
            int found = (int) Arrays.stream(values).filter(value -> value > 0).count();
            SignRule.apply(svd.u().columnBlock(0, found), svd.v().columnBlock(0, found));
            Matrix v = Dense.zeroPadded(svd.v().columnBlock(0, found), z.columns(), rank, arena);
            Matrix offset = mean.times(v, arena);
            Blas.scale(-1, offset);
            return new KernelComponents(
                    features.expansion(k.type(), span == null ? v : span.extend(v, arena), offset),
                    values,
                    n,
                    found == 0 ? 0 : Math.pow(z.frobeniusNorm(), 2),
                    floor);
        }
    }

    /** From CKC = UΛU*, where C removes the mean: the scores of x are (k(x, X) − its mean over X)·CUΛ^(−1/2). */
    private KernelComponents full(ElementType type, KernelMatrix k, RunContext part, Arena arena) {
        int n = k.rows();
        double epsilon = k.type().epsilon();
        double shift = k.meanDiagonal();
        try (Scratch scratch = Scratch.open()) {
            Matrix ones = Dense.ones(k.type(), n, scratch);
            Matrix sums = k.times(ones, scratch);
            double alongMean = Columns.dots(ones, sums)[0] / n;
            LinearOperator centred = centred(k, ones, shift);

            Eigenpairs pairs = eigenpairs(centred, Math.sqrt(epsilon), part.within(0, 0.7), arena);
            double norm = pairs.eigenvalues()[0];
            // The errors of a product follow ‖K‖, and those of the entries add up like random numbers.
            double rounding = ROUNDING_EPSILONS * epsilon * (norm + Math.abs(alongMean) + Math.sqrt(n) * shift);
            DoubleUnaryOperator allowed = value -> Math.max(rounding, accuracy(k.type()) * (value - shift));
            if (unconverged(pairs, allowed) > 0) {
                double tolerance = allowed.applyAsDouble(pairs.eigenvalues()[rank - 1]) / norm;
                pairs = eigenpairs(centred, Math.min(Math.sqrt(epsilon), tolerance), part.within(0.7, 1), arena);
            }
            double floor = Math.max(rounding, unconverged(pairs, allowed));
            if (floor > ROUNDING_EPSILONS * rounding) {
                throw new NumericalException(String.format(
                        Locale.ROOT,
                        "Lanczos left a residual of %.1e of the largest eigenvalue within its limit of %d iterations;"
                                + " ask for another rank, or use landmarks",
                        floor / norm,
                        MAX_ITERATIONS));
            }
            double[] values = Arrays.stream(pairs.eigenvalues())
                    .map(value -> value - shift > floor ? value - shift : 0)
                    .toArray();

            Matrix weights = pairs.u();
            removeMean(ones, weights, scratch);
            Columns.scale(
                    Arrays.stream(values)
                            .map(value -> value == 0 ? 0 : 1 / Math.sqrt(value))
                            .toArray(),
                    weights);
            Matrix offset = Matrix.zeros(k.type(), 1, rank, arena);
            Blas.gemm(-1.0 / n, sums.adjoint(), weights, 0, offset);
            Points centres = k.points.select(Selection.range(0, n), arena);
            return new KernelComponents(
                    BasisExpansion.ofKernel(type, centres, weights, offset),
                    values,
                    n,
                    values[0] == 0 ? 0 : n * shift - alongMean,
                    floor);
        }
    }

    /** The largest residual that is above what its eigenvalue allows, or 0. */
    private static double unconverged(Eigenpairs pairs, DoubleUnaryOperator allowed) {
        double[] values = pairs.eigenvalues();
        double[] residuals = pairs.residualNorms();
        return IntStream.range(0, values.length)
                .mapToDouble(j -> residuals[j] > allowed.applyAsDouble(values[j]) ? residuals[j] : 0)
                .max()
                .orElse(0);
    }

    /** The pairs that Lanczos reaches. It cannot see the rounding errors that centring leaves, so the caller judges them. */
    private Eigenpairs eigenpairs(LinearOperator centred, double tolerance, RunContext part, Arena arena) {
        try {
            // A product costs about the same for any narrow block, since it evaluates the kernel.
            return ExtremeEigenvalues.largest(rank)
                    .blockSize(rank + EXTRA_VECTORS)
                    .tolerance(tolerance)
                    .maxIterations(MAX_ITERATIONS)
                    .seed(context.seed())
                    .progress(part.listener())
                    .compute(centred, arena);
        } catch (NotConvergedException e) {
            return e.reached(Eigenpairs.class);
        }
    }

    /** CKC + shift·I. CKC alone may consist only of rounding errors, and then no relative tolerance could be met. */
    private static LinearOperator centred(KernelMatrix k, Matrix ones, double shift) {
        return Operators.hermitian(k.type(), k.rows(), (x, y) -> {
            try (Scratch scratch = Scratch.open()) {
                Matrix inner = x.toDense(scratch);
                removeMean(ones, inner, scratch);
                k.apply(inner, y);
                removeMean(ones, y, scratch);
                Blas.add(shift, x, 1, y);
            }
        });
    }

    /** Subtracts the mean of the rows from each, and returns it. */
    private static Matrix removeMean(Matrix ones, Matrix block, Arena arena) {
        Matrix mean = ones.adjoint().times(block, arena);
        Blas.scale(1.0 / ones.rows(), mean);
        Blas.gemm(-1, ones, mean, 1, block);
        return mean;
    }
}
