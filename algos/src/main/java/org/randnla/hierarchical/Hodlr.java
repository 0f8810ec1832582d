package org.randnla.hierarchical;

import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;

/** The HODLR format (§20.4): a block of low rank between each two siblings, and a dense block for each leaf. */
final class Hodlr implements CompressedMatrix {
    /** So many rows of a block of vectors stay in the cache. */
    private static final int CACHE_BLOCK_ROWS = 1024;

    private final ClusterTree tree;
    private final ElementType type;
    private final boolean hermitian;

    /** By node, for the levels that are known. A Hermitian matrix has those of even nodes alone. */
    private final Map<Integer, LowRankBlock> blocks = new LinkedHashMap<>();

    private final Map<Integer, Matrix> leaves = new LinkedHashMap<>();

    /** The zero matrix, whose blocks are then set. */
    Hodlr(ClusterTree tree, ElementType type, boolean hermitian) {
        this.tree = tree;
        this.type = type;
        this.hermitian = hermitian;
    }

    @Override
    public ClusterTree tree() {
        return tree;
    }

    @Override
    public ElementType type() {
        return type;
    }

    void setBlock(int node, LowRankBlock block) {
        blocks.put(node, block);
    }

    void setLeaf(int node, Matrix block) {
        leaves.put(node, block);
    }

    /** Between a node's rows and its sibling's columns. */
    LowRankBlock block(int node) {
        return hermitian && node % 2 == 1 ? block(node - 1).adjoint() : Objects.requireNonNull(blocks.get(node));
    }

    Matrix leaf(int node) {
        return Objects.requireNonNull(leaves.get(node));
    }

    @Override
    public int rank(int node) {
        return block(node).rank();
    }

    @Override
    public void addProduct(double alpha, boolean adjoint, Matrix x, Matrix y) {
        int[] all = {ClusterTree.ROOT};
        addProduct(alpha, adjoint, x, all, y, all);
    }

    /**
     * The same for an x that is zero outside the nodes {@code from}. The result is valid only in the nodes {@code to}
     * of y.
     */
    void addProduct(double alpha, boolean adjoint, Matrix x, int[] from, Matrix y, int[] to) {
        try (Scratch scratch = Scratch.open()) {
            IntFunction<LowRankBlock> oriented =
                    node -> adjoint ? block(node ^ 1).adjoint() : block(node);
            NodeBlocks coordinates = NodeBlocks.zeros(
                    ClusterTree.first(1),
                    endOfSetBlocks(),
                    node -> oriented.apply(node).rank(),
                    type,
                    x.columns(),
                    scratch);
            for (int source : from) {
                forEachPiece(
                        source,
                        (node, piece) -> Blas.gemm(
                                1,
                                rows(node, piece, oriented.apply(node ^ 1).w()).adjoint(),
                                tree.rows(piece, x),
                                1,
                                coordinates.of(node ^ 1)));
            }
            for (int target : to) {
                forEachPiece(
                        target,
                        (node, piece) -> Blas.gemm(
                                alpha,
                                rows(node, piece, oriented.apply(node).u()),
                                coordinates.of(node),
                                1,
                                tree.rows(piece, y)));
            }
        }
        leaves.forEach((node, leaf) ->
                Blas.gemm(alpha, adjoint ? leaf.adjoint() : leaf, tree.rows(node, x), 1, tree.rows(node, y)));
    }

    /** One more than the last node whose block is set. */
    private int endOfSetBlocks() {
        return ClusterTree.first(1) + (hermitian ? 2 : 1) * blocks.size();
    }

    /**
     * Calls the action with each node that overlaps the node {@code piece}, and with the node that is their
     * intersection. A long piece is halved first, so that a block of vectors is read from memory once and not once for
     * each level.
     */
    private void forEachPiece(int piece, BiConsumer<Integer, Integer> action) {
        if (tree.length(piece) > CACHE_BLOCK_ROWS && !tree.isLeaf(piece)) {
            forEachPiece(2 * piece, action);
            forEachPiece(2 * piece + 1, action);
            return;
        }
        for (int above = piece; above > ClusterTree.ROOT; above /= 2) {
            if (above < endOfSetBlocks()) {
                action.accept(above, piece);
            }
        }
        for (int width = 2; (long) piece * width < endOfSetBlocks(); width *= 2) {
            for (int below = piece * width; below < (piece + 1) * width; below++) {
                action.accept(below, below);
            }
        }
    }

    private Matrix rows(int node, int piece, Matrix factor) {
        return factor.rowBlock(tree.start(piece) - tree.start(node), tree.length(piece));
    }

    @Override
    public long storedEntries() {
        return blocks.values().stream()
                        .mapToLong(
                                block -> block.u().storedEntries() + block.w().storedEntries())
                        .sum()
                + leaves.values().stream().mapToLong(Matrix::storedEntries).sum();
    }

    @Override
    public Hodlr copy(Arena arena) {
        return map((_, block) -> block.copy(arena), (_, leaf) -> leaf.toDense(arena));
    }

    /** The sum, which overwrites and reuses this matrix's leaves. */
    Hodlr plus(Hodlr other, Arena arena) {
        leaves.forEach((node, leaf) -> Blas.add(1, other.leaf(node), 1, leaf));
        return map((node, block) -> block.plus(other.block(node), arena), (_, leaf) -> leaf);
    }

    /** A view without the smallest terms of all blocks together, up to a Frobenius norm of {@code error}. */
    Hodlr truncated(double error) {
        double[] ascending = blocks.values().stream()
                .flatMapToDouble(block -> Arrays.stream(block.values()))
                .sorted()
                .toArray();
        double[] descending = new double[ascending.length];
        Arrays.setAll(descending, i -> ascending[ascending.length - 1 - i]);
        int kept = LowRankBlock.truncatedRank(descending, hermitian ? error / Math.sqrt(2) : error);
        double threshold = kept == 0 ? Double.POSITIVE_INFINITY : descending[kept - 1];
        return map(
                (_, block) -> block.leading((int) Arrays.stream(block.values())
                        .filter(value -> value >= threshold)
                        .count()),
                (_, leaf) -> leaf);
    }

    /** A view in which no block has more than this rank. */
    Hodlr limited(int maxRank) {
        return map((_, block) -> block.leading(Math.min(maxRank, block.rank())), (_, leaf) -> leaf);
    }

    private Hodlr map(
            BiFunction<Integer, LowRankBlock, LowRankBlock> onBlock, BiFunction<Integer, Matrix, Matrix> onLeaf) {
        Hodlr mapped = new Hodlr(tree, type, hermitian);
        blocks.forEach((node, block) -> mapped.setBlock(node, onBlock.apply(node, block)));
        leaves.forEach((node, leaf) -> mapped.setLeaf(node, onLeaf.apply(node, leaf)));
        return mapped;
    }
}
