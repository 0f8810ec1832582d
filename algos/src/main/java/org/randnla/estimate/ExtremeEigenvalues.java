package org.randnla.estimate;

import java.lang.foreign.Arena;
import java.util.Objects;
import org.randnla.LinearOperator;
import org.randnla.NotConvergedException;
import org.randnla.ProgressListener;
import org.randnla.internal.Checks;
import org.randnla.support.RunContext;
import org.randnla.support.krylov.RitzPairs;

/**
 * Finds the largest or the smallest eigenvalues of a Hermitian operator, with their vectors and residuals (§6).
 *
 * {@snippet :
 * double least = ExtremeEigenvalues.smallest(1).compute(a, arena).eigenvalues()[0];
 * }
 *
 * <p>Each eigenvalue is accurate relative to itself, or else {@linkplain Eigenpairs#atRoundingFloor at the floor} that
 * rounding sets. For an iteration that is about ε‖A‖₂, and two things lower it:
 *
 * <ul>
 *   <li>A stored matrix in single precision, of up to 2²⁷ entries, is solved again as a copy in double precision.
 *   <li>A matrix or operator of order up to 4,096 is solved densely, in about 6n² numbers of double precision, if its
 *       scaling or precision sets the floor, or once the iteration has cost as much as that will.
 * </ul>
 *
 * <p>Lanczos holds max(60, 2k + 8b) + b vectors for k pairs in blocks of b, and half as many again at a restart. A
 * matrix whose order is no more than that is solved densely at once. Settings are immutable and thread-safe; each
 * method returns a new object.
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

    /**
     * Asks for the eigenvalues of largest magnitude, of either sign. If no {@link #tolerance} is set and the order is
     * above 4,096, a slow iteration settles for 10⁻⁴ after 1,000 to 10,000 steps, the fewer the more they cost.
     *
     * @param count from 1 to n
     */
    public static ExtremeEigenvalues largestMagnitude(int count) {
        return new ExtremeEigenvalues(
                count, RitzPairs.BY_MAGNITUDE, Method.LANCZOS, DEFAULT, DEFAULT, 20_000, RunContext.DEFAULT);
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
     * It is also the error allowed in each eigenvalue, as a fraction of that value. That error is estimated from the
     * residual and the gap to the other Ritz values; the residual alone, which is a bound, is held to √tolerance·|λ|.
     *
     * @param tolerance above 0 and below 1
     */
    public ExtremeEigenvalues tolerance(double tolerance) {
        return new ExtremeEigenvalues(
                count, sign, method, blockSize, Checks.fraction("tolerance", tolerance), maxIterations, context);
    }

    /**
     * The limit on the products with a block. The default is 20,000. A limit too low to generate as many vectors as the
     * count is raised to that. It applies to each precision that is tried.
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
     *     tolerance even as a fraction of ‖A‖₂
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public Eigenpairs compute(LinearOperator matrix, Arena arena) {
        int n = Checks.square("the matrix", matrix.rows(), matrix.columns());
        Checks.between("count", count, 1, n);
        EigenTolerance goal = new EigenTolerance(
                tolerance != DEFAULT ? tolerance : matrix.type().isSingle() ? 1e-5 : 1e-10);
        boolean maySettle = tolerance == DEFAULT && sign == RitzPairs.BY_MAGNITUDE;
        EigenSearch.Plan plan = new EigenSearch.Plan(count, sign, method, block(), maxIterations);
        Eigenpairs pairs =
                new EigenSearch(plan, goal, maySettle ? new EigenTolerance(1e-4) : goal, context).run(matrix, arena);
        context.finish();
        return pairs;
    }

    private int block() {
        if (method == Method.LANCZOS) {
            return blockSize == DEFAULT ? count : blockSize;
        }
        // Powers cannot part λ from −λ, so the block must hold both.
        return Math.max(blockSize, sign == RitzPairs.BY_MAGNITUDE ? count + 1 : count);
    }
}
