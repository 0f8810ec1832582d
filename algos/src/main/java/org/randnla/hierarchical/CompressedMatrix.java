package org.randnla.hierarchical;

import java.lang.foreign.Arena;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;

/** A compressed matrix in its tree's order. */
sealed interface CompressedMatrix permits Hodlr, Hbs {
    ClusterTree tree();

    ElementType type();

    /** Adds αAx, or αA*x, to y. */
    void addProduct(double alpha, boolean adjoint, Matrix x, Matrix y);

    /** The rank of the block between a node's rows and its sibling's columns. */
    int rank(int node);

    long storedEntries();

    CompressedMatrix copy(Arena arena);

    default LinearOperator operator() {
        int n = tree().size();
        return LinearOperator.of(
                type(), n, n, (x, y) -> addProduct(1, false, x, y), (x, y) -> addProduct(1, true, x, y));
    }
}
