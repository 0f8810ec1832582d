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

/**
 * A matrix in the HODLR or the HBS format, as an operator in the caller's order. A product costs about two operations
 * for each stored entry. It lives in the arena of the call that made it, and is as thread-safe as that arena.
 */
public final class HierarchicalMatrix implements LinearOperator {
    private final Format format;
    private final LinearOperator operator;
    private final double norm;
    private final double error;
    private final long seed;

    HierarchicalMatrix(Format format, double norm, double error, long seed) {
        this.format = format;
        this.norm = norm;
        this.error = error;
        this.seed = seed;
        operator = format.tree().toCallersOrder(format.operator());
    }

    /** The tree of its blocks. */
    public ClusterTree tree() {
        return format.tree();
    }

    /** The relative Frobenius error, estimated from 16 probes that had no part in the compression. */
    public double relativeError() {
        return error == 0 ? 0 : error / norm;
    }

    /** How many entries are held. */
    public long storedEntries() {
        return format.storedEntries();
    }

    /** The largest rank of a block off the diagonal. */
    public int maxRank() {
        return IntStream.range(ClusterTree.first(1), tree().end())
                .map(format::rank)
                .max()
                .orElse(0);
    }

    /**
     * The ranks of a level's blocks, from top to bottom in the tree's order. In HBS they are those of the row bases.
     *
     * @param level from 1, which has the two largest blocks, to {@code tree().levels()}
     */
    public int[] ranks(int level) {
        Checks.between("level", level, 1, tree().levels());
        return IntStream.range(ClusterTree.first(level), ClusterTree.first(level + 1))
                .map(format::rank)
                .toArray();
    }

    /**
     * Factors the matrix for solves: HBS by ULV in O(nk²), and HODLR by Woodbury's formula in O(nk²L²). That formula needs
     * sound diagonal blocks; where probes find it unstable, the matrix is nested and factored by ULV.
     *
     * @throws SingularMatrixException if the least singular value is within the error of compression or of rounding. In
     *     the first case it carries the {@link HierarchicalFactorization}.
     */
    public HierarchicalFactorization factor(Arena arena) {
        HierarchicalFactorization factors = factorAsCompressed(arena);
        // The typical effect of the error on a unit vector.
        if (factors.leastSingularValue() <= error / Math.sqrt(rows())) {
            throw new SingularMatrixException(
                    String.format(
                            Locale.ROOT,
                            "the matrix is singular to the accuracy of its compression, %.2e: its least singular value is about %.2e",
                            relativeError(),
                            factors.leastSingularValue()),
                    factors);
        }
        return factors;
    }

    /**
     * The inverse of the compressed matrix, however loosely that was compressed, for {@code Gmres} or {@code
     * ConjugateGradient}. It costs what {@link #factor} does.
     *
     * @throws SingularMatrixException if the compressed matrix is singular to working precision
     */
    public LinearOperator preconditioner(Arena arena) {
        return factorAsCompressed(arena).inverse();
    }

    private HierarchicalFactorization factorAsCompressed(Arena arena) {
        return Factoring.factor(format, norm, error, RunContext.DEFAULT.withSeed(seed), new SlabAllocator(arena));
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
        return format.type();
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
        return (format instanceof Hodlr ? "HODLR " : "HBS ") + rows() + "x" + columns() + " " + type() + " of rank "
                + maxRank() + ", relative error " + (float) relativeError();
    }
}
