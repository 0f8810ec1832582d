package org.randnla.hierarchical;

import java.lang.foreign.Arena;
import java.util.function.IntFunction;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;

/** A test matrix and its image under the matrix of one level, or under its adjoint. */
record LevelSamples(NodeBlocks test, NodeBlocks image) {

    /** One node's rows of both. */
    record NodeRows(Matrix test, Matrix image) {
        /** The image minus D times the test matrix. */
        Matrix without(Matrix d, Arena arena) {
            Matrix rest = image.toDense(arena);
            Blas.gemm(-1, d, test, 1, rest);
            return rest;
        }
    }

    int count() {
        return test.columns();
    }

    NodeRows at(int node) {
        return new NodeRows(test.ofChildren(node), image.ofChildren(node));
    }

    LevelSamples concatenateColumns(LevelSamples more, Arena arena) {
        return new LevelSamples(test.concatenateColumns(more.test, arena), image.concatenateColumns(more.image, arena));
    }

    /** The samples of Ã, the matrix of the level above, given the factors of this level. */
    LevelSamples reduced(int level, IntFunction<NodeFactors<?>> factors, ElementType type, Arena arena) {
        int first = ClusterTree.first(level);
        int end = ClusterTree.first(level + 1);
        NodeBlocks tests =
                NodeBlocks.zeros(first, end, node -> factors.apply(node).v().rank(), type, count(), arena);
        NodeBlocks images =
                NodeBlocks.zeros(first, end, node -> factors.apply(node).u().rank(), type, count(), arena);
        for (int node = first; node < end; node++) {
            try (Scratch scratch = Scratch.open()) {
                NodeFactors<?> own = factors.apply(node);
                NodeRows local = at(node);
                own.v().matrix().applyAdjoint(local.test(), tests.of(node));
                own.u().reduce(local.without(own.d(), scratch), images.of(node));
            }
        }
        return new LevelSamples(tests, images);
    }
}
