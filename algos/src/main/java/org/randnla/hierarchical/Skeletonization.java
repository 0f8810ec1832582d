package org.randnla.hierarchical;

import static org.randnla.Triangle.UPPER;

import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.IntFunction;
import org.randnla.Blas;
import org.randnla.EntrySource;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.Pivoting;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.Selection;

/**
 * Finds each node's factors with the help of entries (§20.7). The bases are interpolative, so the block between two
 * siblings' skeletons is a block of A itself, and can be read and subtracted from the samples.
 */
final class Skeletonization implements HbsCompressor.Method<ShortBasis.Interpolative> {
    private final ProbedOperator probed;
    private final ClusterTree tree;
    private final EntrySource entries;
    private final Arena persistent;

    /** The leaves' diagonal blocks, which are the same in every attempt. */
    private final Map<Integer, Matrix> leaves = new HashMap<>();

    Skeletonization(ProbedOperator probed, EntrySource entries, Arena persistent) {
        this.probed = probed;
        this.entries = entries;
        this.persistent = persistent;
        tree = probed.tree;
    }

    @Override
    public int overhead(int rows) {
        return 0;
    }

    @Override
    public Optional<NodeFactors<ShortBasis.Interpolative>> factorsOf(
            int node,
            LevelSamples.NodeRows forward,
            LevelSamples.NodeRows backward,
            IntFunction<NodeFactors<ShortBasis.Interpolative>> below,
            RankEstimator estimator,
            Arena arena) {
        List<NodeFactors<ShortBasis.Interpolative>> children =
                tree.isLeaf(node) ? List.of() : List.of(below.apply(2 * node), below.apply(2 * node + 1));
        Matrix d = tree.isLeaf(node)
                ? leaves.computeIfAbsent(node, this::leaf)
                : couplings(children.getFirst(), children.getLast(), arena);
        Optional<ShortBasis.Interpolative> rows =
                basis(node, forward, d, children.stream().map(NodeFactors::u).toList(), estimator, arena);
        return rows.flatMap(u -> (probed.hermitian
                        ? rows
                        : basis(
                                node,
                                backward,
                                d.adjoint(),
                                children.stream().map(NodeFactors::v).toList(),
                                estimator,
                                arena))
                .map(v -> new NodeFactors<>(u, v, d)));
    }

    private Matrix leaf(int node) {
        int[] positions = positions(node, List.of());
        return probed.read(entries, positions, positions, persistent);
    }

    private int[] positions(int node, List<ShortBasis.Interpolative> children) {
        return children.isEmpty()
                ? Selection.range(tree.start(node), tree.length(node))
                : children.stream()
                        .flatMapToInt(child -> Arrays.stream(child.positions()))
                        .toArray();
    }

    private Matrix couplings(
            NodeFactors<ShortBasis.Interpolative> left, NodeFactors<ShortBasis.Interpolative> right, Arena arena) {
        Matrix d = Matrix.zeros(
                probed.type,
                left.u().rank() + right.u().rank(),
                left.v().rank() + right.v().rank(),
                arena);
        try (Scratch scratch = Scratch.open()) {
            Matrix upper = probed.read(entries, left.u().positions(), right.v().positions(), scratch);
            Matrix lower = probed.hermitian
                    ? upper.adjoint()
                    : probed.read(entries, right.u().positions(), left.v().positions(), scratch);
            d.block(0, lower.columns(), upper.rows(), upper.columns()).copyFrom(upper);
            d.block(upper.rows(), 0, lower.rows(), lower.columns()).copyFrom(lower);
        }
        return d;
    }

    /**
     * A row ID of the node's sample. A skeleton row represents many rows of A, so it is weighted by the norm of its
     * long basis vector.
     */
    private Optional<ShortBasis.Interpolative> basis(
            int node,
            LevelSamples.NodeRows samples,
            Matrix d,
            List<ShortBasis.Interpolative> children,
            RankEstimator estimator,
            Arena arena) {
        int rows = d.rows();
        if (node == ClusterTree.ROOT) {
            Matrix none = Matrix.zeros(probed.type, rows, 0, arena);
            return Optional.of(new ShortBasis.Interpolative(none, new int[0], new int[0], none.rowBlock(0, 0)));
        }
        try (Scratch scratch = Scratch.open()) {
            Matrix r = samples.image().adjoint().toDense(scratch);
            Blas.gemm(-1, samples.test().adjoint(), d.adjoint(), 1, r);
            double[] weights = weights(rows, children);
            Columns.scale(weights, r);
            int[] pivots = Pivoting.qrInPlace(r, scratch).pivots;
            OptionalInt rank = estimator.rank(r, rows, r.rows());
            if (rank.isEmpty()) {
                return Optional.empty();
            }
            Matrix u = interpolation(r.rowBlock(0, rank.getAsInt()), pivots, weights, arena);
            Matrix weighted = children.isEmpty()
                    ? u
                    : Dense.blockDiagonalTimes(
                            children.getFirst().gram(), children.getLast().gram(), u, scratch);
            int[] skeleton = Arrays.copyOf(pivots, u.columns());
            int[] positions = positions(node, children);
            return Optional.of(new ShortBasis.Interpolative(
                    u,
                    skeleton,
                    Arrays.stream(skeleton).map(row -> positions[row]).toArray(),
                    u.adjoint().times(weighted, arena)));
        }
    }

    private static double[] weights(int rows, List<ShortBasis.Interpolative> children) {
        double[] weights = new double[rows];
        Arrays.fill(weights, 1);
        int row = 0;
        for (ShortBasis.Interpolative child : children) {
            for (int i = 0; i < child.rank(); i++) {
                weights[row++] = Math.sqrt(child.gram().getReal(i, i));
            }
        }
        return weights;
    }

    /** From the leading rows of R, which it destroys: the identity in the skeleton's rows, and (R₁₁⁻¹R₁₂)* in the others. */
    private static Matrix interpolation(Matrix r, int[] pivots, double[] weights, Arena arena) {
        int rank = r.rows();
        Columns.scale(Arrays.stream(pivots).mapToDouble(row -> 1 / weights[row]).toArray(), r);
        Matrix rest = r.columnBlock(rank, pivots.length - rank);
        Blas.solveTriangularInPlace(UPPER, r.columnBlock(0, rank), rest);
        Matrix u = Matrix.zeros(r.type(), pivots.length, rank, arena);
        Selection.scatter(rest.adjoint(), Arrays.copyOfRange(pivots, rank, pivots.length), u);
        for (int j = 0; j < rank; j++) {
            u.set(pivots[j], j, 1);
        }
        return u;
    }
}
