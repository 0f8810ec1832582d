package org.randnla.hierarchical;

import java.lang.foreign.Arena;
import org.randnla.Matrix;
import org.randnla.internal.lapack.Lapack;
import org.randnla.internal.lapack.Reflectors;

/** Householder QR of the small and the thin matrices that a tree's nodes have. */
final class SmallQr {
    private static final int BLOCK = 16;

    private SmallQr() {}

    static Reflectors factorInPlace(Matrix a, Arena arena) {
        int count = Math.min(a.rows(), a.columns());
        return Lapack.qrInPlace(a, Matrix.zeros(a.type(), Math.clamp(count, 1, BLOCK), count, arena));
    }
}
