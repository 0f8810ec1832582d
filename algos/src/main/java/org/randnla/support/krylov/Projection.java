package org.randnla.support.krylov;

import java.lang.foreign.Arena;
import java.util.List;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.support.operator.Product;

/** An orthogonal projection PBV* of A, with orthonormal bases P and V that grow. */
public interface Projection {
    /** P. */
    Matrix leftBasis();

    /** V. */
    Matrix rightBasis();

    /** B. */
    Matrix core();

    /** The block products with A or A* so far. */
    int passes();

    /** Adds a block to a basis, or to both, and enlarges them in {@code arena} if they are full. */
    void grow(Arena arena);

    /** ‖A − PBV*‖ in the Frobenius norm, or NaN unless the residual is stored. */
    default double exactError() {
        return Double.NaN;
    }

    /** The projection as an operator, which is valid until it grows. */
    default LinearOperator operator() {
        return new Product(List.of(leftBasis(), core(), rightBasis().adjoint()));
    }
}
