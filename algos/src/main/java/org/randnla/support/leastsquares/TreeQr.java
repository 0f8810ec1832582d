package org.randnla.support.leastsquares;

import java.lang.foreign.Arena;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.Lapack;
import org.randnla.internal.lapack.Reflectors;
import org.randnla.internal.matrix.Dense;

/**
 * Householder QR of blocks of rows, and then of their stacked triangles (arXiv:0808.2664). No sum is longer than a
 * block, so rounding errors hardly grow with the number of rows, even if rows repeat.
 */
final class TreeQr {
    private static final int MIN_BLOCK_ROWS = 512;

    /** With this many rows in a block for each column, the triangles add a few percent to the work. */
    private static final int ROWS_PER_COLUMN = 16;

    private final List<Reflectors> blocks = new ArrayList<>();
    private final @Nullable TreeQr ofTriangles;
    private final int rows;
    private final int order;
    private final Matrix r;

    /** Overwrites a column-major A with the reflectors. */
    TreeQr(Matrix a, Arena arena) {
        rows = a.rows();
        order = Math.min(rows, a.columns());
        int count = (int) Math.max(1, rows / Math.max(MIN_BLOCK_ROWS, (long) ROWS_PER_COLUMN * a.columns()));
        Matrix triangles = Matrix.zeros(a.type(), count * order, a.columns(), arena);
        for (int i = 0; i < count; i++) {
            Matrix block = block(a, i, count);
            blocks.add(Lapack.qrInPlace(block, arena));
            Matrix triangle = triangles.rowBlock(i * order, order);
            triangle.copyFrom(block.rowBlock(0, order));
            Dense.clearBelowDiagonal(triangle);
        }
        ofTriangles = count == 1 ? null : new TreeQr(triangles, arena);
        r = ofTriangles == null ? triangles : ofTriangles.r;
    }

    private Matrix block(Matrix a, long index, int count) {
        int first = (int) (index * rows / count);
        return a.rowBlock(first, (int) ((index + 1) * rows / count) - first);
    }

    /** R, of min(m, n) rows, which the caller may overwrite. */
    Matrix r() {
        return r;
    }

    /** Q*B for the min(m, n) leading columns of Q. It overwrites the column-major B. */
    Matrix applyAdjoint(Matrix b, Scratch scratch) {
        Matrix leading = Matrix.zeros(b.type(), blocks.size() * order, b.columns(), scratch);
        for (int i = 0; i < blocks.size(); i++) {
            Matrix block = block(b, i, blocks.size());
            blocks.get(i).applyAdjointInPlace(block);
            leading.rowBlock(i * order, order).copyFrom(block.rowBlock(0, order));
        }
        return ofTriangles == null ? leading : ofTriangles.applyAdjoint(leading, scratch);
    }

    /** Those columns of Q, times Z. */
    Matrix apply(Matrix z, Scratch scratch) {
        Matrix leading = ofTriangles == null ? z : ofTriangles.apply(z, scratch);
        Matrix result = Matrix.zeros(z.type(), rows, z.columns(), scratch);
        for (int i = 0; i < blocks.size(); i++) {
            Matrix block = block(result, i, blocks.size());
            block.rowBlock(0, order).copyFrom(leading.rowBlock(i * order, order));
            blocks.get(i).applyInPlace(block);
        }
        return result;
    }
}
