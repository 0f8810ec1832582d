package org.randnla.support.qr;

import org.randnla.Matrix;
import org.randnla.internal.Checks;
import org.randnla.support.RankTarget;

/**
 * The sizes of a blocked factorization.
 *
 * @param size the columns in a block, or 0 to choose by shape
 * @param oversampling the columns of a sketch beyond those
 */
public record Blocking(int size, int oversampling) {
    public static final Blocking DEFAULT = new Blocking(0, 8);

    public Blocking withSize(int blockSize) {
        return new Blocking(Checks.atLeast("blockSize", blockSize, 1), oversampling);
    }

    public Blocking withOversampling(int extra) {
        return new Blocking(size, Checks.atLeast("oversampling", extra, 0));
    }

    /** Wide blocks speed up the trailing update and slow down the panels. A tolerance may need only a narrow one. */
    public int sizeFor(Matrix a, RankTarget target) {
        int order = Math.min(a.rows(), a.columns());
        return size > 0 ? size : order < 1500 || target instanceof RankTarget.Tolerance ? 64 : order < 3500 ? 128 : 192;
    }
}
