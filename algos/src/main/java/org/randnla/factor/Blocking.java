package org.randnla.factor;

import org.randnla.Matrix;
import org.randnla.internal.Checks;

/**
 * The sizes of a blocked factorization.
 *
 * @param size the columns in a block, or 0 to choose by shape
 * @param oversampling the samples beyond those
 */
record Blocking(int size, int oversampling) {
    Blocking withSize(int blockSize) {
        return new Blocking(Checks.atLeast("blockSize", blockSize, 1), oversampling);
    }

    Blocking withOversampling(int extra) {
        return new Blocking(size, Checks.atLeast("oversampling", extra, 0));
    }

    /** Wide blocks speed up the trailing update and slow down the panels. A tolerance may need only a narrow one. */
    int sizeFor(Matrix a, Extent extent) {
        int order = Math.min(a.rows(), a.columns());
        return size > 0 ? size : order < 1500 || extent.tolerance() > 0 ? 64 : order < 3500 ? 128 : 192;
    }
}
