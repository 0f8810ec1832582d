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
 * Stages from entries (§20.7). The bases are interpolative, so the block between two siblings' skeletons is a block of A
 * itself, and can be read and subtracted from the samples.
 */
final class Skeletonization implements HbsCompressor.Method<Basis.Interpolative> {
    private final ProbedOperator subject;
    private final ClusterTree tree;
    private final EntrySource entries;
    private final Arena kept;

    /** They are the same in every attempt. */
    private final Map<Integer, Matrix> leaves = new HashMap<>();

    Skeletonization(ProbedOperator subject, EntrySource entries, Arena kept) {
        this.subject = subject;
        this.entries = entries;
        this.kept = kept;
        tree = subject.tree;
    }

    @Override
    public int overhead(int rows) {
        return 0;
    }

    @Override
    public Optional<Stage<Basis.Interpolative>> stage(
            int node,
            Samples.Local forward,
            Samples.Local backward,
            IntFunction<Stage<Basis.Interpolative>> below,
            RankRule rule,
            Arena arena) {
        List<Stage<Basis.Interpolative>> children =
                tree.isLeaf(node) ? List.of() : List.of(below.apply(2 * node), below.apply(2 * node + 1));
        Matrix d = tree.isLeaf(node)
                ? leaves.computeIfAbsent(node, this::leaf)
                : couplings(children.getFirst(), children.getLast(), arena);
        Optional<Basis.Interpolative> rows =
                basis(node, forward, d, children.stream().map(Stage::u).toList(), rule, arena);
        return rows.flatMap(u -> (subject.hermitian
                        ? rows
                        : basis(
                                node,
                                backward,
                                d.adjoint(),
                                children.stream().map(Stage::v).toList(),
                                rule,
                                arena))
                .map(v -> new Stage<>(u, v, d)));
    }

    private Matrix leaf(int node) {
        int[] places = places(node, List.of());
        return subject.read(entries, places, places, kept);
    }

    private int[] places(int node, List<Basis.Interpolative> children) {
        return children.isEmpty()
                ? Selection.range(tree.start(node), tree.length(node))
                : children.stream()
                        .flatMapToInt(child -> Arrays.stream(child.places()))
                        .toArray();
    }

    private Matrix couplings(Stage<Basis.Interpolative> left, Stage<Basis.Interpolative> right, Arena arena) {
        Matrix d = Matrix.zeros(
                subject.type,
                left.u().rank() + right.u().rank(),
                left.v().rank() + right.v().rank(),
                arena);
        try (Scratch scratch = Scratch.open()) {
            Matrix upper = subject.read(entries, left.u().places(), right.v().places(), scratch);
            Matrix lower = subject.hermitian
                    ? upper.adjoint()
                    : subject.read(entries, right.u().places(), left.v().places(), scratch);
            d.block(0, lower.columns(), upper.rows(), upper.columns()).copyFrom(upper);
            d.block(upper.rows(), 0, lower.rows(), lower.columns()).copyFrom(lower);
        }
        return d;
    }

    /** A row ID of the node's sample. A skeleton row stands for many, so it counts with the norm of its long basis vector. */
    private Optional<Basis.Interpolative> basis(
            int node, Samples.Local samples, Matrix d, List<Basis.Interpolative> children, RankRule rule, Arena arena) {
        int rows = d.rows();
        if (node == ClusterTree.ROOT) {
            Matrix none = Matrix.zeros(subject.type, rows, 0, arena);
            return Optional.of(new Basis.Interpolative(none, new int[0], new int[0], none.rowBlock(0, 0)));
        }
        try (Scratch scratch = Scratch.open()) {
            Matrix r = samples.image().adjoint().toDense(scratch);
            Blas.gemm(-1, samples.test().adjoint(), d.adjoint(), 1, r);
            double[] weights = weights(rows, children);
            Columns.scale(weights, r);
            int[] pivots = Pivoting.qrInPlace(r, scratch).pivots;
            OptionalInt rank = rule.rank(r, rows, r.rows());
            if (rank.isEmpty()) {
                return Optional.empty();
            }
            Matrix u = interpolation(r.rowBlock(0, rank.getAsInt()), pivots, weights, arena);
            Matrix weighted = children.isEmpty()
                    ? u
                    : Dense.blockDiagonalTimes(
                            children.getFirst().gram(), children.getLast().gram(), u, scratch);
            int[] skeleton = Arrays.copyOf(pivots, u.columns());
            int[] places = places(node, children);
            return Optional.of(new Basis.Interpolative(
                    u,
                    skeleton,
                    Arrays.stream(skeleton).map(row -> places[row]).toArray(),
                    u.adjoint().times(weighted, arena)));
        }
    }

    private static double[] weights(int rows, List<Basis.Interpolative> children) {
        double[] weights = new double[rows];
        Arrays.fill(weights, 1);
        int row = 0;
        for (Basis.Interpolative child : children) {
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
