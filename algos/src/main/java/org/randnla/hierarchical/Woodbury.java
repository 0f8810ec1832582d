package org.randnla.hierarchical;

import static org.randnla.Triangle.LOWER;
import static org.randnla.Triangle.UPPER;

import java.lang.foreign.Arena;
import org.randnla.Blas;
import org.randnla.Matrix;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.Reflectors;

/**
 * Factors a HODLR matrix by Woodbury's formula. With D for its two diagonal blocks, a node's matrix is D(I + ŨW*), where
 * Ũ = D⁻¹U, and the inverse of the bracket is I − ŨK⁻¹W* for the small K = I + W*Ũ. It is stable if every D is well
 * conditioned.
 */
final class Woodbury implements DirectSolver {
    private final Hodlr a;
    private final ClusterTree tree;
    private final LogDeterminant determinant = new LogDeterminant();

    /** The QR of each leaf's block, and of each other node's K. */
    private final Reflectors[] cores;

    /** Ũ by node. */
    private final Matrix[] solved;

    Woodbury(Hodlr a, Arena arena) {
        this.a = a;
        tree = a.tree();
        cores = new Reflectors[tree.end()];
        solved = new Matrix[tree.end()];
        factor(ClusterTree.ROOT, Matrix.zeros(a.type(), tree.size(), width(ClusterTree.ROOT), arena), 0, arena);
    }

    /** The largest sum of ranks on a path down from a node. */
    private int width(int node) {
        return tree.isLeaf(node)
                ? 0
                : Math.max(a.rank(2 * node) + width(2 * node), a.rank(2 * node + 1) + width(2 * node + 1));
    }

    /** The first {@code used} columns of {@code bases} hold the U of the node and its ancestors, which it solves for at once. */
    private void factor(int node, Matrix bases, int used, Arena arena) {
        Checks.notInterrupted();
        Matrix core;
        if (tree.isLeaf(node)) {
            core = a.leaf(node).toDense(arena);
        } else {
            for (int child = 2 * node; child <= 2 * node + 1; child++) {
                solved[child] = tree.rows(child, bases).columnBlock(used, a.rank(child));
                solved[child].copyFrom(a.block(child).u());
                factor(child, bases, used + a.rank(child), arena);
            }
            int order = a.rank(2 * node) + a.rank(2 * node + 1);
            core = Matrix.identity(a.type(), order, order, arena);
            for (int child = 2 * node; child <= 2 * node + 1; child++) {
                a.block(child)
                        .w()
                        .applyAdjoint(
                                solved[child ^ 1],
                                part(child ^ 1, part(child, core).transpose()).transpose());
            }
        }
        cores[node] = SmallQr.factorInPlace(core, arena);
        determinant.multiply(cores[node], false);
        determinant.multiplyByDiagonal(core);
        applyInverseFactor(node, false, bases.columnBlock(0, used));
    }

    /** A child's rows of a block with as many as its parent's K. */
    private Matrix part(int child, Matrix block) {
        return block.rowBlock(child % 2 == 0 ? 0 : a.rank(child - 1), a.rank(child));
    }

    @Override
    public void solveInPlace(boolean adjoint, Matrix b) {
        solve(ClusterTree.ROOT, adjoint, b);
    }

    private void solve(int node, boolean adjoint, Matrix b) {
        if (adjoint) {
            applyInverseFactor(node, true, b);
        }
        if (!tree.isLeaf(node)) {
            solve(2 * node, adjoint, b);
            solve(2 * node + 1, adjoint, b);
        }
        if (!adjoint) {
            applyInverseFactor(node, false, b);
        }
    }

    /** Applies to a node's rows of B the inverse of its leaf or of its bracket, or the adjoint of that. */
    private void applyInverseFactor(int node, boolean adjoint, Matrix b) {
        if (tree.isLeaf(node)) {
            solveByQr(cores[node], adjoint, tree.rows(node, b));
            return;
        }
        try (Scratch scratch = Scratch.open()) {
            Matrix small = Matrix.zeros(a.type(), cores[node].v().rows(), b.columns(), scratch);
            for (int child = 2 * node; child <= 2 * node + 1; child++) {
                (adjoint ? solved[child] : a.block(child).w())
                        .applyAdjoint(tree.rows(adjoint ? child : child ^ 1, b), part(child, small));
            }
            solveByQr(cores[node], adjoint, small);
            for (int child = 2 * node; child <= 2 * node + 1; child++) {
                Blas.gemm(
                        -1,
                        adjoint ? a.block(child).w() : solved[child],
                        part(child, small),
                        1,
                        tree.rows(adjoint ? child ^ 1 : child, b));
            }
        }
    }

    private static void solveByQr(Reflectors qr, boolean adjoint, Matrix b) {
        if (adjoint) {
            Blas.solveTriangularInPlace(LOWER, qr.v().adjoint(), b);
            qr.applyInPlace(b);
        } else {
            qr.applyAdjointInPlace(b);
            Blas.solveTriangularInPlace(UPPER, qr.v(), b);
        }
    }

    @Override
    public LogDeterminant determinant() {
        return determinant;
    }
}
