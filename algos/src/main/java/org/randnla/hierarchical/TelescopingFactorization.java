package org.randnla.hierarchical;

import java.lang.foreign.Arena;
import java.util.function.IntFunction;
import org.randnla.Blas;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;

/** Converts a telescoping factorization, given by its {@link NodeFactors}, to the HBS format. */
final class TelescopingFactorization {
    private TelescopingFactorization() {}

    /**
     * The off-diagonal blocks of a node's D are its children's couplings. Its diagonal blocks are expanded in the
     * children's bases and added to their D, in place.
     */
    static Hbs toHbs(ClusterTree tree, boolean hermitian, IntFunction<NodeFactors<?>> factors, Arena arena) {
        Hbs.Node[] nodes = new Hbs.Node[tree.end()];
        Matrix empty = Matrix.zeros(factors.apply(ClusterTree.ROOT).d().type(), 0, 0, arena);
        for (int node = ClusterTree.ROOT; node < tree.end(); node++) {
            NodeFactors<?> own = factors.apply(node);
            Matrix u = own.u().matrix();
            Matrix v = own.v().matrix();
            if (node > ClusterTree.ROOT) {
                passDown(u, block(factors, node, node), v, own.d());
            }
            nodes[node] = new Hbs.Node(
                    u,
                    v,
                    node > ClusterTree.ROOT ? block(factors, node, node ^ 1) : empty,
                    tree.isLeaf(node) ? own.d() : empty);
        }
        return new Hbs(tree, hermitian, nodes);
    }

    /** Of the parent's D, between one child's rows and one's columns. */
    private static Matrix block(IntFunction<NodeFactors<?>> factors, int rows, int columns) {
        NodeFactors<?> left = factors.apply(rows & ~1);
        return factors.apply(rows / 2)
                .d()
                .block(
                        rows % 2 * left.u().rank(),
                        columns % 2 * left.v().rank(),
                        factors.apply(rows).u().rank(),
                        factors.apply(columns).v().rank());
    }

    private static void passDown(Matrix u, Matrix block, Matrix v, Matrix d) {
        if (block.frobeniusNorm() > 0) {
            try (Scratch scratch = Scratch.open()) {
                Blas.gemm(1, u.times(block, scratch), v.adjoint(), 1, d);
            }
        }
    }
}
