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
 * Finds the largest or the least eigenvalues of a Hermitian operator, with their vectors and residuals (§6).
 *
 * {@snippet :
 * double least = ExtremeEigenvalues.smallest(1).compute(a, arena).eigenvalues()[0];
 * }
 *
 * <p>"Largest" is by value, not by magnitude. Lanczos holds max(60, 2k + 8b) + b vectors for k pairs in blocks of b, and
 * half as many again at a restart. A matrix whose order is no more than that goes to LAPACK. Settings are immutable and
 * thread-safe; each method returns a new object.
 *
 * <p>An iteration is one product with b vectors, which are then orthogonalized against the basis.
 */
public final class ExtremeEigenvalues {
    private static final int DEFAULT = 0;

    /** The iterations. */
    public enum Method {
        /** The default (§6.3). Its steps grow with the root of the inverse gap. */
        LANCZOS,
        /** The power method (§6.2), or subspace iteration. It holds four blocks, but its steps grow with the inverse gap. */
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

    /** Asks for the {@code count} largest. */
    public static ExtremeEigenvalues largest(int count) {
        return new ExtremeEigenvalues(count, 1, Method.LANCZOS, DEFAULT, DEFAULT, 20_000, RunContext.DEFAULT);
    }

    /** Asks for the {@code count} least (§6.4). */
    public static ExtremeEigenvalues smallest(int count) {
        return new ExtremeEigenvalues(count, -1, Method.LANCZOS, DEFAULT, DEFAULT, 20_000, RunContext.DEFAULT);
    }

    /** The iteration. */
    public ExtremeEigenvalues method(Method method) {
        return new ExtremeEigenvalues(
                count, sign, Objects.requireNonNull(method, "method"), blockSize, tolerance, maxIterations, context);
    }

    /**
     * The vectors in a product (§6.5). The default is the count, which finds repeated eigenvalues; a smaller block may
     * miss copies beyond its size. The power method takes at least the count.
     */
    public ExtremeEigenvalues blockSize(int blockSize) {
        return new ExtremeEigenvalues(
                count, sign, method, Checks.atLeast("blockSize", blockSize, 1), tolerance, maxIterations, context);
    }

    /** The largest residual, as a share of ‖A‖₂. The default is 10⁻¹⁰, or 10⁻⁵ in single precision. */
    public ExtremeEigenvalues tolerance(double tolerance) {
        return new ExtremeEigenvalues(
                count, sign, method, blockSize, Checks.fraction("tolerance", tolerance), maxIterations, context);
    }

    /** Gives up after so many products with a block, or once it has as many vectors as the count. The default is 20,000. */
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
     * Finds the pairs, into {@code arena}.
     *
     * @throws IllegalArgumentException if the count exceeds n, or A is not Hermitian, or holds or returns NaN or infinity
     * @throws NotConvergedException with the {@link Eigenpairs} so far, at the limit or if rounding rules out the tolerance
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public Eigenpairs compute(LinearOperator matrix, Arena arena) {
        int n = Checks.square("the matrix", matrix.rows(), matrix.columns());
        Checks.between("count", count, 1, n);
        int block = blockSize == DEFAULT || (method == Method.POWER && blockSize < count) ? count : blockSize;
        long room = method == Method.POWER ? 2L * block : ThickRestartLanczos.capacity(count, block);
        DenseEigen.checkSize((int) Math.min(n, room));
        double allowed = tolerance != DEFAULT ? tolerance : matrix.type().isSingle() ? 1e-5 : 1e-10;
        context.advance(0);
        CountingOperator a = CountingOperator.hermitian(matrix, context);
        Matrix u = Matrix.zeros(a.type(), n, count, arena);
        double norm;
        try (Scratch scratch = Scratch.open()) {
            if (n <= room) {
                RitzPairs all = new RitzPairs(Operators.entriesOf(a, scratch), sign, scratch);
                u.copyFrom(all.vectors.columnBlock(0, count));
                norm = all.norm();
            } else {
                EigenIteration iteration = method == Method.POWER
                        ? new PowerIteration(a, count, sign, block, context, scratch)
                        : new ThickRestartLanczos(a, count, sign, block, context, scratch);
                // Half, since the residual that an iteration sees leaves out rounding.
                iterate(
                        iteration,
                        Math.max(allowed / 2, a.type().epsilon()),
                        Math.max(maxIterations, Math.ceilDiv(count, block)));
                iteration.vectorsInto(u);
                norm = iteration.norm();
            }
        }
        Eigenpairs pairs = measure(a, u);
        double worst = Arrays.stream(pairs.residualNorms()).max().orElseThrow();
        if (worst > allowed * norm) {
            throw new NotConvergedException(
                    "the eigenpairs did not converge: after " + a.products() + " products a residual is "
                            + (float) (worst / norm) + " of the norm, above the tolerance " + allowed,
                    pairs);
        }
        context.finish();
        return pairs;
    }

    private void iterate(EigenIteration iteration, double aim, int limit) {
        double least = 1;
        for (int step = 0; step < limit && least > aim; step++) {
            context.advanceByDigits(least, aim, 0);
            least = Math.min(least, iteration.step());
        }
    }

    /** The values and true residuals of the vectors, from one more product. */
    private Eigenpairs measure(CountingOperator a, Matrix u) {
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
