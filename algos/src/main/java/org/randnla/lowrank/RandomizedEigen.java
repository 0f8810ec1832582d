package org.randnla.lowrank;

import java.lang.foreign.Arena;
import java.util.Arrays;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.ProgressListener;
import org.randnla.StoredMatrix;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.DenseEigen;
import org.randnla.internal.matrix.Selection;
import org.randnla.sketch.EmbeddingKind;
import org.randnla.support.RunContext;
import org.randnla.support.basis.Orthonormalizer;
import org.randnla.support.krylov.RitzPairs;
import org.randnla.support.operator.Operators;

/**
 * The eigenpairs of largest magnitude of a Hermitian operator, which may be indefinite. It finds the range as {@link
 * RandomizedSvd} does (§11.7), and applies Rayleigh–Ritz on it.
 *
 * {@snippet :
 * Eigendecomposition eig = RandomizedEigen.rank(50).compute(a, arena);
 * }
 *
 * <p>It seeks a good approximation of A, so the values have as few as three digits by default, and those below a few times
 * ε‖A‖₂ have none. {@code ExtremeEigenvalues.largestMagnitude} finds each to a tolerance.
 *
 * <p>It costs that SVD and one product with 2k vectors, in O(nk) memory. For a semidefinite operator {@link Nystrom}
 * takes fewer products. Settings are immutable and thread-safe; each method returns a new object, or throws {@link
 * IllegalArgumentException} for a value out of range.
 */
public final class RandomizedEigen {
    private final int rank;
    private final RandomizedSvd range;
    private final RunContext context;

    private RandomizedEigen(int rank, RandomizedSvd range, RunContext context) {
        this.rank = rank;
        this.range = range;
        this.context = context;
    }

    /** Asks for {@code rank} eigenpairs, from 1 to n. */
    public static RandomizedEigen rank(int rank) {
        return new RandomizedEigen(rank, RandomizedSvd.rank(rank), RunContext.DEFAULT);
    }

    /** As {@link RandomizedSvd#accuracy}: above 0 and below 1, and by default 2·10⁻⁴. */
    public RandomizedEigen accuracy(double accuracy) {
        return new RandomizedEigen(rank, range.accuracy(accuracy), context);
    }

    /** As {@link RandomizedSvd#maxPasses}: at least 2, and by default 1,000. */
    public RandomizedEigen maxPasses(int maxPasses) {
        return new RandomizedEigen(rank, range.maxPasses(maxPasses), context);
    }

    /** The kind of the first test matrix. The default is Gaussian. */
    public RandomizedEigen embedding(EmbeddingKind kind) {
        return new RandomizedEigen(rank, range.embedding(kind), context);
    }

    /** The seed of all randomness. The default is fixed, so results repeat. */
    public RandomizedEigen seed(long seed) {
        return new RandomizedEigen(rank, range.seed(seed), context.withSeed(seed));
    }

    /** Reports after each pass. */
    public RandomizedEigen progress(ProgressListener listener) {
        return new RandomizedEigen(rank, range, context.withListener(listener));
    }

    /**
     * Decomposes A, which is left unchanged. An operator is never asked for a product with A*.
     *
     * @param a n×n, with both triangles if it is stored
     * @return k eigenvalues and U of n×k, in {@code arena}
     * @throws IllegalArgumentException if the rank exceeds n, or A is not square or not Hermitian, or holds or returns
     *     NaN or infinity
     * @throws NotConvergedException with the {@link Eigendecomposition} so far, if {@link #maxPasses} is reached
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public Eigendecomposition compute(LinearOperator a, Arena arena) {
        int n = Checks.square("the matrix", a.rows(), a.columns());
        Checks.rankFits(rank, n, n);
        DenseEigen.checkSize((int) Math.min(n, 2L * rank));
        double norm = Operators.normIfStored(a);
        Operators.checkHermitian(a, context);
        Callbacks callbacks = new Callbacks();
        LinearOperator hermitian = a instanceof StoredMatrix
                ? a
                : Operators.hermitian(a.type(), n, (x, y) -> callbacks.run(() -> a.apply(x, y)));
        ProgressListener listener = context.within(0, 0.9).listener();
        try (Scratch scratch = Scratch.open()) {
            Svd svd;
            try {
                svd = range.progress(fraction -> callbacks.run(() -> listener.advanced(fraction)))
                        .compute(hermitian, scratch);
            } catch (NotConvergedException e) {
                if (callbacks.hasFailed) {
                    throw e;
                }
                throw new NotConvergedException(
                        String.valueOf(e.getMessage()), rayleighRitz(hermitian, norm, e.reached(Svd.class), arena));
            }
            Eigendecomposition result = rayleighRitz(hermitian, norm, svd, arena);
            context.finish();
            return result;
        }
    }

    /** Tells an exception of the caller's operator or listener from one of the SVD. */
    private static final class Callbacks {
        private boolean hasFailed;

        void run(Runnable callback) {
            hasFailed = true;
            callback.run();
            hasFailed = false;
        }
    }

    /** Rayleigh–Ritz on U and V together, since a singular vector may mix the eigenvectors of λ and −λ. */
    private Eigendecomposition rayleighRitz(LinearOperator a, double norm, Svd svd, Arena arena) {
        try (Scratch scratch = Scratch.open()) {
            Matrix q = Matrix.identity(a.type(), a.rows(), (int) Math.min(a.rows(), 2L * rank), scratch);
            if (q.columns() < a.rows()) {
                q.columnBlock(0, rank).copyFrom(svd.u());
                q.columnBlock(rank, rank).copyFrom(svd.v());
                new Orthonormalizer(context).orthonormalize(q.columnBlock(0, rank), q.columnBlock(rank, rank));
            }
            DenseEigen small = DenseEigen.of(q.adjoint().times(a.times(q.asReadOnly(), scratch), scratch), scratch);
            double[] all = small.values();
            int[] leading = Arrays.copyOf(RitzPairs.order(all, RitzPairs.BY_MAGNITUDE), rank);
            Matrix u = q.times(Selection.columns(small.vectors(), leading, scratch), arena);
            return Eigendecomposition.of(
                    a, norm, u, Arrays.stream(leading).mapToDouble(j -> all[j]).toArray(), context.forStep(0));
        }
    }
}
