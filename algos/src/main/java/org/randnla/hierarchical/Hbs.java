package org.randnla.hierarchical;

import java.lang.foreign.Arena;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;

/**
 * The HBS format (§20.6). The block between siblings α and β is Uα·Bα·Vβ* in the long bases, and a long basis is those of
 * the node's children times a short one.
 */
final class Hbs implements CompressedMatrix {
    private final ClusterTree tree;
    private final boolean hermitian;
    private final Node[] nodes;

    /**
     * One node's matrices.
     *
     * @param u the short basis of its rows, which has no columns at the root
     * @param v likewise of its columns
     * @param coupling B, between it and its sibling
     * @param diagonal its dense block if it is a leaf, and otherwise empty
     */
    record Node(Matrix u, Matrix v, Matrix coupling, Matrix diagonal) {}

    /** If the matrix is Hermitian, each V is its U, and an odd node's coupling is the adjoint of its sibling's. */
    Hbs(ClusterTree tree, boolean hermitian, Node[] nodes) {
        this.tree = tree;
        this.hermitian = hermitian;
        this.nodes = nodes;
    }

    @Override
    public ClusterTree tree() {
        return tree;
    }

    @Override
    public ElementType type() {
        return nodes[ClusterTree.ROOT].u().type();
    }

    Node node(int node) {
        return nodes[node];
    }

    @Override
    public int rank(int node) {
        return nodes[node].u().columns();
    }

    /** The node as the adjoint matrix has it. */
    private Node node(int node, boolean adjoint) {
        Node own = nodes[node];
        return adjoint
                ? new Node(
                        own.v(),
                        own.u(),
                        nodes[Math.max(ClusterTree.ROOT, node ^ 1)].coupling().adjoint(),
                        own.diagonal().adjoint())
                : own;
    }

    @Override
    public void addProduct(double alpha, boolean adjoint, Matrix x, Matrix y) {
        try (Scratch scratch = Scratch.open()) {
            NodeBlocks outgoing = NodeBlocks.zeros(
                    ClusterTree.ROOT,
                    tree.end(),
                    node -> node(node, adjoint).v().columns(),
                    type(),
                    x.columns(),
                    scratch);
            NodeBlocks incoming = NodeBlocks.zeros(
                    ClusterTree.ROOT,
                    tree.end(),
                    node -> node(node, adjoint).u().columns(),
                    type(),
                    x.columns(),
                    scratch);
            for (int node = tree.end() - 1; node > ClusterTree.ROOT; node--) {
                node(node, adjoint)
                        .v()
                        .applyAdjoint(
                                tree.isLeaf(node) ? tree.rows(node, x) : outgoing.ofChildren(node), outgoing.of(node));
            }
            for (int node = ClusterTree.ROOT; node < tree.end(); node++) {
                Node own = node(node, adjoint);
                if (node > ClusterTree.ROOT) {
                    Blas.gemm(1, own.coupling(), outgoing.of(node ^ 1), 1, incoming.of(node));
                }
                if (tree.isLeaf(node)) {
                    Blas.gemm(alpha, own.u(), incoming.of(node), 1, tree.rows(node, y));
                    Blas.gemm(alpha, own.diagonal(), tree.rows(node, x), 1, tree.rows(node, y));
                } else {
                    own.u().apply(incoming.of(node), incoming.ofChildren(node));
                }
            }
        }
    }

    @Override
    public long storedEntries() {
        long entries = 0;
        for (int node = ClusterTree.ROOT; node < tree.end(); node++) {
            Node own = nodes[node];
            entries += own.u().storedEntries() + own.diagonal().storedEntries();
            entries += hermitian ? 0 : own.v().storedEntries();
            entries += storesAdjointOfSibling(node) ? 0 : own.coupling().storedEntries();
        }
        return entries;
    }

    private boolean storesAdjointOfSibling(int node) {
        return hermitian && node % 2 == 1 && node > ClusterTree.ROOT;
    }

    @Override
    public Hbs copy(Arena arena) {
        Node[] copies = new Node[nodes.length];
        for (int node = ClusterTree.ROOT; node < tree.end(); node++) {
            Node own = nodes[node];
            Matrix u = own.u().toDense(arena);
            copies[node] = new Node(
                    u,
                    hermitian ? u : own.v().toDense(arena),
                    storesAdjointOfSibling(node)
                            ? copies[node - 1].coupling().adjoint()
                            : own.coupling().toDense(arena),
                    own.diagonal().toDense(arena));
        }
        return new Hbs(tree, hermitian, copies);
    }
}
