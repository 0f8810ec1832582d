package org.randnla.hierarchical;

import static org.randnla.Triangle.LOWER;
import static org.randnla.Triangle.UPPER;

import java.lang.foreign.Arena;
import java.util.function.IntFunction;
import org.randnla.Blas;
import org.randnla.Matrix;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.Reflectors;
import org.randnla.internal.matrix.Dense;

/**
 * The ULV factorization of an HBS matrix, by unitary transforms alone, so that no diagonal block need be invertible.
 *
 * <p>At each node of rank r, a Q zeroes all but r rows of the off-diagonal block row, and a P makes the decoupled rows
 * of the diagonal block triangular: Q*DP = [E D̃; L 0]. Their unknowns are eliminated, and two siblings' D̃ merge into
 * their parent's D.
 */
final class Ulv implements DirectSolver {
    private final Hbs a;
    private final ClusterTree tree;
    private final Step[] steps;
    private final LogDeterminant determinant = new LogDeterminant();

    /**
     * One node's elimination.
     *
     * @param p whose triangle is L*
     * @param e E
     * @param v the rows of P*V that belong to the eliminated unknowns
     * @param coupling from the sibling's outgoing coordinates to the retained rows
     */
    private record Step(Reflectors q, Reflectors p, Matrix e, Matrix v, Matrix coupling) {
        int eliminated() {
            return e.columns();
        }

        Matrix l() {
            return p.v().rowBlock(0, eliminated()).adjoint();
        }
    }

    /** A node's diagonal block and bases, before or after its elimination. */
    private record Reduced(Matrix d, Matrix u, Matrix v) {}

    Ulv(Hbs a, Arena arena) {
        this.a = a;
        tree = a.tree();
        steps = new Step[tree.end()];
        try (Scratch scratch = Scratch.open()) {
            factor(ClusterTree.ROOT, scratch, arena);
        }
    }

    private Reduced factor(int node, Scratch parent, Arena arena) {
        Checks.notInterrupted();
        Hbs.Node own = a.node(node);
        try (Scratch scratch = Scratch.open()) {
            Reduced whole = tree.isLeaf(node)
                    ? new Reduced(
                            own.diagonal().toDense(parent),
                            own.u().toDense(arena),
                            own.v().toDense(parent))
                    : merge(
                            node,
                            factor(2 * node, scratch, arena),
                            factor(2 * node + 1, scratch, arena),
                            parent,
                            arena);
            return eliminate(node, whole, parent, arena);
        }
    }

    private Reduced merge(int node, Reduced left, Reduced right, Scratch parent, Arena arena) {
        int k = left.d().rows();
        int rest = right.d().rows();
        Matrix d = Dense.zeroPadded(left.d(), k + rest, k + rest, parent);
        d.block(k, k, rest, rest).copyFrom(right.d());
        steps[2 * node].coupling().apply(right.v().adjoint(), d.block(0, k, k, rest));
        steps[2 * node + 1].coupling().apply(left.v().adjoint(), d.block(k, 0, rest, k));
        return new Reduced(
                d,
                Dense.blockDiagonalTimes(left.u(), right.u(), a.node(node).u(), arena),
                Dense.blockDiagonalTimes(left.v(), right.v(), a.node(node).v(), parent));
    }

    private Reduced eliminate(int node, Reduced whole, Scratch parent, Arena arena) {
        Matrix d = whole.d();
        int rank = a.rank(node);
        int count = d.rows() - rank;
        Reflectors q = SmallQr.factorInPlace(whole.u(), arena);
        q.applyAdjointInPlace(d);
        Reflectors p = SmallQr.factorInPlace(d.rowBlock(rank, count).adjoint().toDense(arena), arena);
        p.applyOnTheRightInPlace(d.rowBlock(0, rank));
        p.applyAdjointInPlace(whole.v());

        Matrix u = Dense.upperTriangle(whole.u(), parent);
        steps[node] = new Step(
                q,
                p,
                d.block(0, 0, rank, count).toDense(arena),
                whole.v().rowBlock(0, count).toDense(arena),
                u.times(a.node(node).coupling(), arena));
        determinant.multiply(q, false);
        determinant.multiply(p, true);
        determinant.multiplyByDiagonal(steps[node].l());
        // The sign of the permutation that moves the eliminated rows past the others.
        determinant.multiplyPhase(rank % 2 == 1 && count % 2 == 1 ? -1 : 1, 0);
        return new Reduced(d.block(0, count, rank, rank), u, whole.v().rowBlock(count, rank));
    }

    @Override
    public void solveInPlace(boolean adjoint, Matrix b) {
        try (Scratch scratch = Scratch.open()) {
            NodeBlocks retained =
                    NodeBlocks.zeros(ClusterTree.ROOT, tree.end(), a::rank, a.type(), b.columns(), scratch);
            NodeBlocks eliminated = NodeBlocks.zeros(
                    ClusterTree.ROOT, tree.end(), node -> steps[node].eliminated(), a.type(), b.columns(), scratch);
            NodeBlocks outgoing = NodeBlocks.zeros(
                    ClusterTree.ROOT, tree.end(), node -> a.node(node).v().columns(), a.type(), b.columns(), scratch);
            IntFunction<Matrix> own = node -> tree.isLeaf(node) ? tree.rows(node, b) : retained.ofChildren(node);
            if (adjoint) {
                solveAdjoint(own, retained, eliminated, outgoing);
            } else {
                solve(own, retained, eliminated, outgoing);
            }
        }
    }

    private void solve(IntFunction<Matrix> own, NodeBlocks retained, NodeBlocks eliminated, NodeBlocks outgoing) {
        for (int node = tree.end() - 1; node >= ClusterTree.ROOT; node--) {
            Step step = steps[node];
            Matrix z = eliminated.of(node);
            if (!tree.isLeaf(node)) {
                for (int child = 2 * node; child <= 2 * node + 1; child++) {
                    Blas.gemm(-1, steps[child].coupling(), outgoing.of(child ^ 1), 1, retained.of(child));
                }
                a.node(node).v().applyAdjoint(outgoing.ofChildren(node), outgoing.of(node));
            }
            step.q().applyAdjointInPlace(own.apply(node));
            split(own.apply(node), retained.of(node), z);
            Blas.solveTriangularInPlace(LOWER, step.l(), z);
            Blas.gemm(-1, step.e(), z, 1, retained.of(node));
            Blas.gemm(1, step.v().adjoint(), z, 1, outgoing.of(node));
        }
        for (int node = ClusterTree.ROOT; node < tree.end(); node++) {
            steps[node].p().applyInPlace(join(eliminated.of(node), retained.of(node), own.apply(node)));
        }
    }

    /** The adjoint of each step of {@link #solve}, in the opposite order. */
    private void solveAdjoint(
            IntFunction<Matrix> own, NodeBlocks retained, NodeBlocks eliminated, NodeBlocks outgoing) {
        for (int node = tree.end() - 1; node >= ClusterTree.ROOT; node--) {
            steps[node].p().applyAdjointInPlace(own.apply(node));
            split(own.apply(node), eliminated.of(node), retained.of(node));
        }
        for (int node = ClusterTree.ROOT; node < tree.end(); node++) {
            Step step = steps[node];
            Matrix z = eliminated.of(node);
            Blas.gemm(1, step.v(), outgoing.of(node), 1, z);
            Blas.gemm(-1, step.e().adjoint(), retained.of(node), 1, z);
            Blas.solveTriangularInPlace(UPPER, step.l().adjoint(), z);
            step.q().applyInPlace(join(retained.of(node), z, own.apply(node)));
            if (!tree.isLeaf(node)) {
                a.node(node).v().apply(outgoing.of(node), outgoing.ofChildren(node));
                for (int child = 2 * node; child <= 2 * node + 1; child++) {
                    Blas.gemm(-1, steps[child].coupling().adjoint(), retained.of(child), 1, outgoing.of(child ^ 1));
                }
            }
        }
    }

    private static void split(Matrix whole, Matrix top, Matrix bottom) {
        top.copyFrom(whole.rowBlock(0, top.rows()));
        bottom.copyFrom(whole.rowBlock(top.rows(), bottom.rows()));
    }

    private static Matrix join(Matrix top, Matrix bottom, Matrix whole) {
        whole.rowBlock(0, top.rows()).copyFrom(top);
        whole.rowBlock(top.rows(), bottom.rows()).copyFrom(bottom);
        return whole;
    }

    @Override
    public LogDeterminant determinant() {
        return determinant;
    }
}
