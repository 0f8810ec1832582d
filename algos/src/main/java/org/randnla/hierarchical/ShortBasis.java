package org.randnla.hierarchical;

import org.randnla.Matrix;
import org.randnla.internal.matrix.Selection;

/** A node's short basis (§20.6), with the map that takes a block in its range to coordinates in it. */
sealed interface ShortBasis {
    Matrix matrix();

    /** Sets {@code coordinates} to C, where the block is about the basis times C. */
    void reduce(Matrix block, Matrix coordinates);

    default int rank() {
        return matrix().columns();
    }

    /** Coordinates are inner products. */
    record Orthonormal(Matrix matrix) implements ShortBasis {
        @Override
        public void reduce(Matrix block, Matrix coordinates) {
            matrix.applyAdjoint(block, coordinates);
        }
    }

    /**
     * Coordinates are some of the rows (§13).
     *
     * @param rows those rows
     * @param positions their indices in the whole matrix, in the tree's order
     * @param gram the Gram matrix of the long basis
     */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Interpolative(Matrix matrix, int[] rows, int[] positions, Matrix gram) implements ShortBasis {
        @Override
        public void reduce(Matrix block, Matrix coordinates) {
            Selection.gather(block, rows, coordinates);
        }
    }
}
