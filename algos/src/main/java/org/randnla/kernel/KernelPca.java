package org.randnla.kernel;

import java.lang.foreign.Arena;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.randnla.Blas;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.NumericalException;
import org.randnla.ProgressListener;
import org.randnla.estimate.Eigenpairs;
import org.randnla.estimate.ExtremeEigenvalues;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.Selection;
import org.randnla.support.RunContext;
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
 * <p>Memory is O(nk) for the full problem, and as for {@link KernelRidge} with landmarks.
 */
public final class KernelPca {
    private static final int EXTRA_VECTORS = 8;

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
        KernelComponents components = selection == null ? full(k, arena) : restricted(k, selection, arena);
        context.finish();
        return components;
    }

    private KernelComponents restricted(KernelMatrix k, LandmarkSelection chosen, Arena arena) {
        Landmarks landmarks = chosen.choose(k.points, context.within(0, 0.1), arena).landmarks;
        try (Scratch scratch = Scratch.open()) {
            StreamingCovariance covariance =
                    new StreamingCovariance(k.type(), landmarks.features(), landmarks.features(), context, scratch);
            landmarks.forEachBatch(k.points, context.within(0.1, 1), (z, _) -> covariance.add(z));
            return covariance.components(
                    rank,
                    (v, offset) -> {
                        landmarks.toCoefficients(v);
                        return BasisExpansion.ofKernel(k.type(), landmarks.points(), v, offset);
                    },
                    arena);
        }
    }

    /** From CKC = UΛU*, where C removes the mean: the scores of x are (k(x, X) − its mean over X)·CUΛ^(−1/2). */
    private KernelComponents full(KernelMatrix k, Arena arena) {
        int n = k.rows();
        double epsilon = k.type().epsilon();
        double shift = k.meanDiagonal();
        try (Scratch scratch = Scratch.open()) {
            Matrix ones = Dense.ones(k.type(), n, scratch);
            Eigenpairs pairs = eigenpairs(centred(k, ones, shift), arena);
            double[] values = Arrays.stream(pairs.eigenvalues())
                    .map(value -> value - shift > 16 * epsilon * n * shift ? value - shift : 0)
                    .toArray();
            Matrix weights = pairs.u();
            removeMean(ones, weights);
            Columns.scale(
                    Arrays.stream(values)
                            .map(value -> value == 0 ? 0 : 1 / Math.sqrt(value))
                            .toArray(),
                    weights);
            Matrix sums = k.times(ones, scratch);
            Matrix offset = Matrix.zeros(k.type(), 1, rank, arena);
            Blas.gemm(-1.0 / n, sums.adjoint(), weights, 0, offset);
            double trace = n * shift - Columns.dots(ones, sums)[0] / n;
            Points centres = k.points.select(Selection.range(0, n), arena);
            return new KernelComponents(
                    BasisExpansion.ofKernel(k.type(), centres, weights, offset), values, n, values[0] == 0 ? 0 : trace);
        }
    }

    private Eigenpairs eigenpairs(LinearOperator centred, Arena arena) {
        try {
            // A product costs about the same for any narrow block, since it evaluates the kernel.
            return ExtremeEigenvalues.largest(rank)
                    .blockSize(rank + EXTRA_VECTORS)
                    .tolerance(Math.sqrt(centred.type().epsilon()))
                    .maxIterations(500)
                    .seed(context.seed())
                    .progress(context.listener())
                    .compute(centred, arena);
        } catch (NotConvergedException e) {
            throw new NumericalException(String.valueOf(e.getMessage()));
        }
    }

    /** CKC + shift·I. CKC alone may consist only of rounding errors, and then no relative tolerance could be met. */
    private static LinearOperator centred(KernelMatrix k, Matrix ones, double shift) {
        return Operators.hermitian(k.type(), k.rows(), (x, y) -> {
            try (Scratch scratch = Scratch.open()) {
                Matrix inner = x.toDense(scratch);
                removeMean(ones, inner);
                k.apply(inner, y);
                removeMean(ones, y);
                Blas.add(shift, x, 1, y);
            }
        });
    }

    private static void removeMean(Matrix ones, Matrix block) {
        try (Scratch scratch = Scratch.open()) {
            Blas.gemm(-1.0 / ones.rows(), ones, ones.adjoint().times(block, scratch), 1, block);
        }
    }
}
