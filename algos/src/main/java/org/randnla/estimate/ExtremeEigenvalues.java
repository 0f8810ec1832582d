package org.randnla.estimate;

import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.Objects;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.ProgressListener;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.DenseEigen;
import org.randnla.support.RunContext;
import org.randnla.support.basis.Orthonormalizer;
import org.randnla.support.basis.SignRule;
import org.randnla.support.krylov.EigenIteration;
import org.randnla.support.krylov.PowerIteration;
import org.randnla.support.krylov.RitzPairs;
import org.randnla.support.krylov.ThickRestartLanczos;
import org.randnla.support.operator.CountingOperator;
import org.randnla.support.operator.Operators;

/**
 * Finds the largest or the smallest eigenvalues of a Hermitian operator, with their vectors and residuals (§6).
 *
 * {@snippet :
 * double least = ExtremeEigenvalues.smallest(1).compute(a, arena).eigenvalues()[0];
 * }
 *
 * <p>"Largest" is by value, not by magnitude. Lanczos holds max(60, 2k + 8b) + b vectors for k pairs in blocks of b,
 * and half as many again at a restart. A matrix whose order is no more than that goes to LAPACK. Settings are immutable
 * and thread-safe; each method returns a new object.
 *
 * <p>An iteration is one product with b vectors, which are then orthogonalized against the basis.
 */
public final class ExtremeEigenvalues {
    private static final int DEFAULT = 0;

    /** The iterations. */
    public enum Method {
        /**
         * Block Lanczos with thick restarts (§6.3), the default. Its iterations grow as 1/√gap, for the relative
         * eigenvalue gap.
         */
        LANCZOS,
        /**
         * The power method (§6.2), or subspace iteration for a block. It holds only four blocks, but its iterations
         * grow as 1/gap.
         */
        POWER
    }

    private final int count;
    private final int sign;
    private final Method method;
    private final int blockSize;
    private final double tolerance;
    private final int maxIterations;
    private final RunContext context;

    private ExtremeEigenvalues(
            int count,
            int sign,
            Method method,
            int blockSize,
            double tolerance,
            int maxIterations,
            RunContext context) {
        this.count = Checks.atLeast("count", count, 1);
        this.sign = sign;
        this.method = method;
        this.blockSize = blockSize;
        this.tolerance = tolerance;
        this.maxIterations = maxIterations;
        this.context = context;
    }

    /**
     * Asks for the algebraically largest eigenvalues.
     *
     * @param count from 1 to n
     */
    public static ExtremeEigenvalues largest(int count) {
        return new ExtremeEigenvalues(count, 1, Method.LANCZOS, DEFAULT, DEFAULT, 20_000, RunContext.DEFAULT);
    }

    /**
     * Asks for the algebraically smallest eigenvalues (§6.4).
     *
     * @param count from 1 to n
     */
    public static ExtremeEigenvalues smallest(int count) {
        return new ExtremeEigenvalues(count, -1, Method.LANCZOS, DEFAULT, DEFAULT, 20_000, RunContext.DEFAULT);
    }

    /** The iteration. The default is {@link Method#LANCZOS}. */
    public ExtremeEigenvalues method(Method method) {
        return new ExtremeEigenvalues(
                count, sign, Objects.requireNonNull(method, "method"), blockSize, tolerance, maxIterations, context);
    }

    /**
     * The number of vectors in each product (§6.5). The default is the count, which finds repeated eigenvalues; a
     * smaller block may miss the copies beyond its size. The power method takes at least the count.
     *
     * @param blockSize at least 1
     */
    public ExtremeEigenvalues blockSize(int blockSize) {
        return new ExtremeEigenvalues(
                count, sign, method, Checks.atLeast("blockSize", blockSize, 1), tolerance, maxIterations, context);
    }

    /**
     * The largest residual ‖Au − λu‖ allowed, as a fraction of ‖A‖₂. The default is 10⁻¹⁰, or 10⁻⁵ in single precision.
     * Since it is not relative to λ, an eigenvalue far smaller than ‖A‖₂ may have fewer correct digits.
     *
     * @param tolerance above 0 and below 1
     */
    public ExtremeEigenvalues tolerance(double tolerance) {
        return new ExtremeEigenvalues(
                count, sign, method, blockSize, Checks.fraction("tolerance", tolerance), maxIterations, context);
    }

    /**
     * The limit on the products with a block. The default is 20,000. A limit too low to generate as many vectors as the
     * count is raised to that.
     *
     * @param maxIterations at least 1
     */
    public ExtremeEigenvalues maxIterations(int maxIterations) {
        return new ExtremeEigenvalues(
                count, sign, method, blockSize, tolerance, Checks.atLeast("maxIterations", maxIterations, 1), context);
    }

    /** The seed. The default is fixed, so results repeat. */
    public ExtremeEigenvalues seed(long seed) {
        return new ExtremeEigenvalues(count, sign, method, blockSize, tolerance, maxIterations, context.withSeed(seed));
    }

    /** Reports after each iteration. */
    public ExtremeEigenvalues progress(ProgressListener listener) {
        return new ExtremeEigenvalues(
                count, sign, method, blockSize, tolerance, maxIterations, context.withListener(listener));
    }

    /**
     * Finds the eigenpairs.
     *
     * @param matrix n×n and Hermitian, which is tested with four random vectors
     * @return the pairs, whose n×k vectors are in {@code arena}
     * @throws IllegalArgumentException if the count exceeds n, or A is not Hermitian, or holds or returns NaN or
     *     infinity
     * @throws NotConvergedException with the {@link Eigenpairs} so far, at the limit or if rounding rules out the
     *     tolerance
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public Eigenpairs compute(LinearOperator matrix, Arena arena) {
        int n = Checks.square("the matrix", matrix.rows(), matrix.columns());
        Checks.between("count", count, 1, n);
        int block = blockSize == DEFAULT || (method == Method.POWER && blockSize < count) ? count : blockSize;
        long basisSize = method == Method.POWER ? 2L * block : ThickRestartLanczos.capacity(count, block);
        DenseEigen.checkSize((int) Math.min(n, basisSize));
        double relativeTolerance =
                tolerance != DEFAULT ? tolerance : matrix.type().isSingle() ? 1e-5 : 1e-10;
        context.advance(0);
        CountingOperator a = CountingOperator.hermitian(matrix, context);
        Matrix u = Matrix.zeros(a.type(), n, count, arena);
        double norm;
        try (Scratch scratch = Scratch.open()) {
            if (n <= basisSize) {
                RitzPairs all = new RitzPairs(Operators.entriesOf(a, scratch), sign, scratch);
                u.copyFrom(all.vectors.columnBlock(0, count));
                norm = all.norm();
            } else {
                EigenIteration iteration = method == Method.POWER
                        ? new PowerIteration(a, count, sign, block, context, scratch)
                        : new ThickRestartLanczos(a, count, sign, block, context, scratch);
                // Half the tolerance, since an iteration's own estimate of the residual leaves out rounding errors.
                iterate(
                        iteration,
                        Math.max(relativeTolerance / 2, a.type().epsilon()),
                        Math.max(maxIterations, Math.ceilDiv(count, block)));
                iteration.vectorsInto(u);
                norm = iteration.norm();
            }
        }
        Eigenpairs pairs = rayleighRitz(a, u);
        double worst = Arrays.stream(pairs.residualNorms()).max().orElseThrow();
        if (worst > relativeTolerance * norm) {
            throw new NotConvergedException(
                    "the eigenpairs did not converge: after " + a.products() + " products a residual is "
                            + (float) (worst / norm) + " of the norm, above the tolerance " + relativeTolerance,
                    pairs);
        }
        context.finish();
        return pairs;
    }

    private void iterate(EigenIteration iteration, double target, int limit) {
        double smallestResidual = 1;
        for (int step = 0; step < limit && smallestResidual > target; step++) {
            context.advanceByDigits(smallestResidual, target, 0);
            smallestResidual = Math.min(smallestResidual, iteration.step());
        }
    }

    /** The Ritz pairs on the span of u, which they overwrite, with their true residuals. It takes one more product. */
    private Eigenpairs rayleighRitz(CountingOperator a, Matrix u) {
        try (Scratch scratch = Scratch.open()) {
            Matrix q = u.toDense(scratch);
            new Orthonormalizer(context).orthonormalize(q);
            Matrix y = a.times(q, scratch);
            RitzPairs pairs = new RitzPairs(q.adjoint().times(y, scratch), sign, scratch);
            pairs.lift(q, u);
            double[] residuals = pairs.residuals(u, y.times(pairs.vectors, scratch));
            SignRule.apply(u, u.rowBlock(0, 0));
            return new Eigenpairs(pairs.values, u, residuals, a.products());
        }
    }
}
