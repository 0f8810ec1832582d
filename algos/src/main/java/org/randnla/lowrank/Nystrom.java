package org.randnla.lowrank;

import java.lang.foreign.Arena;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NotPositiveDefiniteException;
import org.randnla.ProgressListener;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.DenseSvd;
import org.randnla.sketch.EmbeddingKind;
import org.randnla.support.RunContext;
import org.randnla.support.basis.NystromCore;
import org.randnla.support.basis.Orthonormalizer;
import org.randnla.support.operator.Operators;

/**
 * The randomized Nyström approximation (§14.3) of a positive semidefinite operator, as an eigendecomposition.
 *
 * {@snippet :
 * Eigendecomposition eig = Nystrom.rank(50).compute(a, arena);
 * }
 *
 * <p>It takes q + 1 products with k + p vectors and one for the error estimate, never A*, and O(n(k + p)) memory. Each
 * eigenvalue is at least 0 and, up to rounding, at most the true one. Nothing tests for convergence, so where the
 * spectrum decays slowly the values may be far too low, and those below about √n·ε‖A‖ have no correct digit; {@code
 * ExtremeEigenvalues} finds them to a tolerance.
 *
 * <p>Settings are immutable and thread-safe; each
 * method returns a new object, or throws {@link IllegalArgumentException} for a value out of range.
 */
public final class Nystrom {
    private static final int MIN_OVERSAMPLING = 10;

    private final int rank;
    private final int oversampling;
    private final int powerSteps;
    private final RunContext context;

    private Nystrom(int rank, int oversampling, int powerSteps, RunContext context) {
        this.rank = Checks.atLeast("rank", rank, 1);
        this.oversampling = Checks.atLeast("oversampling", oversampling, 0);
        this.powerSteps = Checks.atLeast("powerSteps", powerSteps, 0);
        this.context = context;
    }

    /** Asks for the leading {@code rank} eigenpairs, from 1 to n. */
    public static Nystrom rank(int rank) {
        return new Nystrom(rank, Math.max(MIN_OVERSAMPLING, rank / 2), 2, RunContext.DEFAULT);
    }

    /**
     * The samples p beyond the rank. No more than n samples are taken in all.
     *
     * @param oversampling at least 0; the default is the larger of k/2 and 10
     */
    public Nystrom oversampling(int oversampling) {
        return new Nystrom(rank, oversampling, powerSteps, context);
    }

    /**
     * Takes A^q·Ω as the test matrix (§14.5).
     *
     * @param powerSteps q, at least 0; the default is 2. With 0, A is read once, and again only to measure the error.
     */
    public Nystrom powerSteps(int powerSteps) {
        return new Nystrom(rank, oversampling, powerSteps, context);
    }

    /** The kind of Ω. The default is Gaussian. */
    public Nystrom embedding(EmbeddingKind kind) {
        return new Nystrom(rank, oversampling, powerSteps, context.withEmbedding(kind));
    }

    /** The seed of all randomness. The default is fixed, so results repeat. */
    public Nystrom seed(long seed) {
        return new Nystrom(rank, oversampling, powerSteps, context.withSeed(seed));
    }

    /** Reports after each product. */
    public Nystrom progress(ProgressListener listener) {
        return new Nystrom(rank, oversampling, powerSteps, context.withListener(listener));
    }

    /**
     * Decomposes A, which is left unchanged.
     *
     * @param a n×n, with both triangles if it is stored
     * @return k eigenvalues and U of n×k, in {@code arena}
     * @throws IllegalArgumentException if the rank exceeds n, or A is not square or not Hermitian, or holds or returns
     *     NaN or infinity
     * @throws NotPositiveDefiniteException if the samples show an eigenvalue below −√ε·‖AΩ‖, for the orthonormalized Ω.
     *     A negative one that they miss goes unnoticed.
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public Eigendecomposition compute(LinearOperator a, Arena arena) {
        int n = Checks.square("the matrix", a.rows(), a.columns());
        Checks.rankFits(rank, n, n);
        int samples = (int) Math.min(n, (long) rank + oversampling);
        DenseSvd.checkSize(a.type(), n, samples);
        context.advance(0);
        double norm = Operators.normIfStored(a);
        try (Scratch scratch = Scratch.open()) {
            Matrix omega = testMatrix(a, samples, scratch);
            Matrix y = a.times(omega.asReadOnly(), scratch);
            context.advance((powerSteps + 1.0) / (powerSteps + 2.0));
            double[] values = new double[rank];
            Matrix u = NystromCore.decompose(omega, y, values, scratch);
            Eigendecomposition result = Eigendecomposition.of(a, norm, u.toDense(arena), values, context);
            context.finish();
            return result;
        }
    }

    /** An orthonormal basis of A^q·Ω. */
    private Matrix testMatrix(LinearOperator a, int samples, Scratch scratch) {
        Orthonormalizer orthonormalizer = new Orthonormalizer(context);
        Matrix omega = context.draw(a.type(), samples, a.rows())
                .toDense(scratch)
                .adjoint()
                .toDense(scratch);
        orthonormalizer.orthonormalize(omega);
        for (int step = 0; step < powerSteps && samples < a.rows(); step++) {
            try (Scratch product = Scratch.open()) {
                omega.copyFrom(a.times(omega.asReadOnly(), product));
            }
            orthonormalizer.orthonormalize(omega);
            context.advance((step + 1.0) / (powerSteps + 2.0));
        }
        return omega;
    }
}
