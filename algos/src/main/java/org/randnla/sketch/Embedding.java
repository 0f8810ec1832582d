package org.randnla.sketch;

import java.lang.foreign.Arena;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;

/**
 * A drawn random d×n map S with E‖Sx‖² = ‖x‖².
 *
 * {@snippet :
 * Embedding s = EmbeddingKind.sparseSign().draw(a.type(), 4000, a.rows(), seed);
 * Matrix sketch = s.sketchLeft(a, arena);
 * }
 *
 * <p>The library's embeddings need no arena, are thread-safe, and are the same map at every use. Most hold only a seed
 * and regenerate their entries at each use, so apply them to many vectors at once.
 */
public interface Embedding extends LinearOperator {
    /**
     * The sketch SA of an n×k operator, which shortens its columns. The cost is that of {@link #sketchInto}.
     *
     * @return a new column-major d×k matrix in {@code arena}
     * @throws IllegalArgumentException if A has another type, or not n rows
     */
    default Matrix sketchLeft(LinearOperator a, Arena arena) {
        checkSketchable(a, a.rows(), "rows");
        Matrix sketch = Matrix.zeros(type(), rows(), a.columns(), arena);
        sketchInto(a, sketch);
        return sketch;
    }

    /**
     * The sketch AS* of an m×n operator, which shortens its rows.
     *
     * @return a new column-major m×d matrix in {@code arena}
     * @throws IllegalArgumentException if A has another type, or not n columns
     */
    default Matrix sketchRight(LinearOperator a, Arena arena) {
        checkSketchable(a, a.columns(), "columns");
        Matrix sketch = Matrix.zeros(type(), a.rows(), rows(), arena);
        sketchInto(a.adjoint(), sketch.adjoint());
        return sketch;
    }

    /**
     * Overwrites {@code sketch} with SA, for an n×k operator A.
     *
     * <p>S is applied to a dense matrix directly, and the sparse sign and sampling kinds do the same for a sparse one.
     * Any other input takes min(d, k) products: of A* with S* formed densely if d ≤ k, and otherwise of A with unit
     * vectors, a block of columns at a time.
     *
     * @param sketch d×k, in any layout, writable and not overlapping A
     * @throws IllegalArgumentException if shapes or types do not match, or {@code sketch} is read-only
     */
    default void sketchInto(LinearOperator a, Matrix sketch) {
        if (a instanceof Matrix dense) {
            apply(dense, sketch);
            return;
        }
        checkSketchable(a, a.rows(), "rows");
        OperatorSketch.byProducts(this, a, sketch);
    }

    /** S as a new d×n matrix in {@code arena}. It may be row-major and conjugated. */
    default Matrix toDense(Arena arena) {
        try (Scratch scratch = Scratch.open()) {
            return adjoint()
                    .times(Matrix.identity(type(), rows(), rows(), scratch), arena)
                    .adjoint();
        }
    }

    private void checkSketchable(LinearOperator a, int length, String side) {
        if (a.type() != type() || length != columns()) {
            throw new IllegalArgumentException("a " + type() + " embedding of dimension " + columns()
                    + " cannot sketch a " + a.type() + " operator with " + length + " " + side);
        }
    }
}
