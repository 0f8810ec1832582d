package org.randnla.solve;

import java.lang.foreign.Arena;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.ProgressListener;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.sketch.EmbeddingKind;
import org.randnla.support.RunContext;
import org.randnla.support.krylov.RightHandSides;
import org.randnla.support.operator.Operators;

/**
 * Randomized Kaczmarz and its relatives (§17.4), which project X onto a few equations at a time. From zero they
 * approach the solution of least norm of a consistent system of any shape, at a rate set by ‖A‖²‖A⁺‖² with the
 * Frobenius norm of A.
 *
 * {@snippet :
 * Solution s = Kaczmarz.tolerance(1e-6).blockSize(64).extended().solve(a, b, arena);
 * }
 *
 * <p>An iteration is a sweep over about as many equations as A has, after which the true residual is tested. A sparse A
 * is copied if it is not compressed by rows, or for the extended method. Settings are immutable and thread-safe; each
 * method returns a new object, or throws {@link IllegalArgumentException} for a value out of range.
 *
 * <p>If the norms of the rows differ by more than a factor of 4, each equation is taken as if divided by its row's norm,
 * and the tolerance must be met for those equations too, as far as rounding allows. An operator's norms are estimated
 * from one product with eight random vectors. The columns are not scaled, since that would change the least norm.
 *
 * <p>Beside that it holds a few blocks like B and X, and the rows of one step.
 */
public final class Kaczmarz {
    private final double tolerance;
    private final int maxIterations;
    private final int blockSize;
    private final boolean extended;
    private final RunContext context;

    private Kaczmarz(double tolerance, int maxIterations, int blockSize, boolean extended, RunContext context) {
        this.tolerance = Checks.fraction("tolerance", tolerance);
        this.maxIterations = Checks.atLeast("maxIterations", maxIterations, 1);
        this.blockSize = Checks.atLeast("blockSize", blockSize, 1);
        this.extended = extended;
        this.context = context;
    }

    /**
     * Takes one row at a time until ‖b − Ax‖ ≤ tolerance·‖b‖ in every column. The rows of a stored matrix are drawn by
     * their squared norms; those of any other operator come in a random order, and cost a product each.
     *
     * @param tolerance above 0 and below 1
     */
    public static Kaczmarz tolerance(double tolerance) {
        return new Kaczmarz(tolerance, 1000, 1, false, RunContext.DEFAULT);
    }

    /** The limit on the sweeps, at least 1. The default is 1,000. */
    public Kaczmarz maxIterations(int maxIterations) {
        return new Kaczmarz(tolerance, maxIterations, blockSize, extended, context);
    }

    /**
     * Projects onto so many equations at once, which are made dense. Each sweep partitions the rows at random. The
     * default is 1, which is the least; a size above m counts as m.
     */
    public Kaczmarz blockSize(int blockSize) {
        return new Kaczmarz(tolerance, maxIterations, blockSize, extended, context);
    }

    /**
     * Sketch-and-project: each step satisfies a new sketch SAX = SB, of {@link #blockSize} rows. By default there is no
     * sketch.
     */
    public Kaczmarz embedding(EmbeddingKind kind) {
        return new Kaczmarz(tolerance, maxIterations, blockSize, extended, context.withEmbedding(kind));
    }

    /**
     * Also sweeps the columns, to remove from B what lies outside the range, and so solves least squares. It then also
     * stops once ‖A*r‖ ≤ tolerance·‖A*b‖, for r = b − Ax. If the rows or the columns differ in norm, that
     * must hold with the columns scaled too, and the sweeps must have converged in the light rows. An inconsistent system
     * with a few very heavy rows meets the limit first, and needs {@link LeastSquares}.
     */
    public Kaczmarz extended() {
        return new Kaczmarz(tolerance, maxIterations, blockSize, true, context);
    }

    /** The seed of all randomness. The default is fixed, so results repeat. */
    public Kaczmarz seed(long seed) {
        return new Kaczmarz(tolerance, maxIterations, blockSize, extended, context.withSeed(seed));
    }

    /** Reports after each sweep, on the calling thread. By default nothing is reported. */
    public Kaczmarz progress(ProgressListener listener) {
        return new Kaczmarz(tolerance, maxIterations, blockSize, extended, context.withListener(listener));
    }

    /**
     * Solves from X = 0.
     *
     * @param a m×n
     * @param b m×r, of A's type and in any layout; it is not changed
     * @return X, n×r, in {@code arena}, with its residuals
     * @throws IllegalArgumentException if shapes or types do not fit, or there is NaN or infinity
     * @throws NotConvergedException with the best {@link Solution}, at the limit, which an inconsistent system meets
     *     unless the method is {@link #extended}
     * @throws org.randnla.NumericalException if X overflows
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public Solution solve(LinearOperator a, Matrix b, Arena arena) {
        context.advance(0);
        Operators.requireFinite(a);
        try (Scratch scratch = Scratch.open()) {
            RightHandSides rhs = new RightHandSides(a, b, scratch);
            Solution solution = new KaczmarzIteration(a, rhs, blockSize, extended, context, scratch)
                    .solve(tolerance, maxIterations, arena);
            context.finish();
            return solution;
        }
    }
}
