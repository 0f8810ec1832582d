package org.randnla.hierarchical;

import java.lang.foreign.Arena;
import java.util.Locale;
import java.util.stream.IntStream;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.SingularMatrixException;
import org.randnla.internal.Checks;
import org.randnla.internal.SlabAllocator;
import org.randnla.support.RunContext;
import org.randnla.support.operator.TwoSidedScaling;

/**
 * A matrix in the HODLR or the HBS format, as an operator in the caller's order. A product costs about two operations
 * for each stored entry. It lives in the arena of the call that made it, and is as thread-safe as that arena.
 */
public final class HierarchicalMatrix implements LinearOperator {
    private final CompressedMatrix compressed;
    private final LinearOperator operator;
    private final TwoSidedScaling scaling;
    private final Accuracy accuracy;
    private final long seed;

    /**
     * How good a compression is.
     *
     * @param norm the Frobenius norm of the scaled matrix
     * @param error that of its error
     * @param relativeError for the matrix as it was given
     * @param maxSolutionError the relative error of a solution at which {@link #factor} refuses
     */
    record Accuracy(double norm, double error, double relativeError, double maxSolutionError) {}

    /** {@code compressed} stands for the scaled matrix. */
    HierarchicalMatrix(CompressedMatrix compressed, TwoSidedScaling scaling, Accuracy accuracy, long seed) {
        this.compressed = compressed;
        this.scaling = scaling;
        this.accuracy = accuracy;
        this.seed = seed;
        operator = scaling.unscaled(compressed.tree().toCallersOrder(compressed.operator()));
    }

    /** The tree that it was compressed with. */
    public ClusterTree tree() {
        return compressed.tree();
    }

    /**
     * The relative Frobenius error against the original matrix, estimated from 16 Gaussian probes that are independent
     * of the samples. It is not a bound.
     */
    public double relativeError() {
        return accuracy.relativeError();
    }

    /** The number of entries in all bases and blocks. What a Hermitian matrix stores once is counted once. */
    public long storedEntries() {
        return compressed.storedEntries();
    }

    /** The largest of the {@link #ranks} of all levels, or 0 if the tree is a single leaf. */
    public int maxRank() {
        return IntStream.range(ClusterTree.first(1), tree().end())
                .map(compressed::rank)
                .max()
                .orElse(0);
    }

    /**
     * The ranks of a level's off-diagonal blocks, from top to bottom in the tree's order. In HBS they are those of the
     * bases of the block rows.
     *
     * @param level from 1, which has the two largest blocks, to {@code tree().levels()}
     * @return a new array of length 2<sup>level</sup>
     * @throws IllegalArgumentException if the tree has no such level
     */
    public int[] ranks(int level) {
        Checks.between("level", level, 1, tree().levels());
        return IntStream.range(ClusterTree.first(level), ClusterTree.first(level + 1))
                .map(compressed::rank)
                .toArray();
    }

    /**
     * Factors the matrix for solves: HBS by ULV in O(nk²) time, and HODLR by Woodbury's formula in O(nk²L²), for rank k
     * and L levels. That formula needs well-conditioned diagonal blocks; where probes find it unstable, the matrix is
     * converted to HBS and factored by ULV.
     *
     * @param arena owns the factors, which also read this matrix, so that it must stay alive
     * @throws SingularMatrixException if the estimate of the least singular value is at most ε‖A‖, or at most ‖E‖/√n
     *     for the error of compression E, both in the Frobenius norm and after any equilibration. If only the second
     *     holds, it carries the {@link HierarchicalFactorization}. For a badly scaled matrix that did not compress when
     *     equilibrated, the second limit is divided by the square root of the tolerance, or by 0.1 at a fixed rank.
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public HierarchicalFactorization factor(Arena arena) {
        HierarchicalFactorization factors = factorAsCompressed(arena);
        // The typical effect of the error on a unit vector.
        double limit = accuracy.error() / Math.sqrt(rows()) / accuracy.maxSolutionError();
        if (factors.leastSingularValue() <= limit) {
            throw new SingularMatrixException(
                    String.format(
                            Locale.ROOT,
                            "the matrix is singular to the accuracy of its compression, %.2e: its least singular value is"
                                    + " about %.2e%s, and must exceed %.2e; compress it to a smaller tolerance or a higher"
                                    + " rank%s, or add a multiple of the identity",
                            relativeError(),
                            factors.leastSingularValue(),
                            scaling.isIdentity() ? "" : " after equilibration",
                            limit,
                            type().isSingle() ? ", in double precision" : ""),
                    unscaled(factors));
        }
        return unscaled(factors);
    }

    /**
     * The inverse of the compressed matrix, however loosely that was compressed, for {@code Gmres} or
     * {@code ConjugateGradient}. It costs what {@link #factor} does. Loose compression may make a positive definite
     * matrix indefinite.
     *
     * @param arena owns the factors, which also read this matrix, so that it must stay alive
     * @throws SingularMatrixException if the compressed matrix is singular to working precision
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public LinearOperator preconditioner(Arena arena) {
        return scaling.unscaledInverse(factorAsCompressed(arena).inverse());
    }

    private HierarchicalFactorization factorAsCompressed(Arena arena) {
        return FactorizationChoice.factor(
                compressed, accuracy.norm(), accuracy.error(), context(), new SlabAllocator(arena));
    }

    private HierarchicalFactorization unscaled(HierarchicalFactorization factors) {
        return scaling.isIdentity() ? factors : factors.unscaled(scaling, accuracy.error(), context());
    }

    private RunContext context() {
        return RunContext.DEFAULT.withSeed(seed);
    }

    @Override
    public int rows() {
        return tree().size();
    }

    @Override
    public int columns() {
        return tree().size();
    }

    @Override
    public ElementType type() {
        return compressed.type();
    }

    @Override
    public void apply(Matrix x, Matrix y) {
        operator.apply(x, y);
    }

    @Override
    public void applyAdjoint(Matrix x, Matrix y) {
        operator.applyAdjoint(x, y);
    }

    /** The format, shape, rank and error. */
    @Override
    public String toString() {
        return (compressed instanceof Hodlr ? "HODLR " : "HBS ") + rows() + "x" + columns() + " " + type() + " of rank "
                + maxRank() + ", relative error " + (float) relativeError();
    }
}
