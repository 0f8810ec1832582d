package org.randnla.support.distributed;

import static org.randnla.ElementType.FLOAT64;

import java.io.Serializable;
import java.lang.foreign.Arena;
import java.util.Objects;
import java.util.stream.IntStream;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.Lapack;
import org.randnla.internal.matrix.Dense;

/**
 * Adds to the totals of a pass the triangle R of a QR factorization of the rows that it yields. Stacking triangles and
 * factoring them again is as stable as one Householder QR (Demmel, Grigori, Hoemmen and Langou, arXiv:0808.2664).
 *
 * @param order the number of columns that the inner pass yields
 */
public record TsqrPass<T extends Serializable>(Pass<T> inner, int order) implements Pass<TsqrPass.Totals<T>> {
    public static final class Totals<T extends Serializable> implements Serializable {
        private static final long serialVersionUID = 1;

        final T inner;

        /** R, by columns. */
        final double[] r;

        Totals(T inner, double[] r) {
            this.inner = inner;
            this.r = r;
        }
    }

    /** R, with no negative entry on its diagonal. */
    Matrix triangle(Totals<T> totals, Arena arena) {
        Matrix r = WireArrays.matrix(totals.r, order, arena);
        Dense.scaleRows(
                IntStream.range(0, order)
                        .mapToDouble(j -> r.get(j, j) < 0 ? -1 : 1)
                        .toArray(),
                r);
        return r;
    }

    @Override
    public Worker<Totals<T>> start(BroadcastData.OffHeap broadcast, Arena arena) {
        Worker<T> worker = inner.start(broadcast, arena);
        Matrix r = Matrix.zeros(FLOAT64, order, order, arena);
        return new Worker<>() {
            @Override
            public Matrix visit(RowBlock block, Arena scratch) {
                Matrix y = Objects.requireNonNull(worker.visit(block, scratch));
                updateTriangle(y, r);
                return y;
            }

            @Override
            public Totals<T> totals() {
                return new Totals<>(worker.totals(), WireArrays.of(r));
            }
        };
    }

    @Override
    public Totals<T> merge(Totals<T> totals, Totals<T> other) {
        try (Scratch scratch = Scratch.open()) {
            Matrix r = WireArrays.matrix(totals.r, order, scratch);
            updateTriangle(WireArrays.matrix(other.r, order, scratch), r);
            return new Totals<>(inner.merge(totals.inner, other.inner), WireArrays.of(r));
        }
    }

    /** Overwrites R with the triangular factor of [R; rows]. */
    static void updateTriangle(Matrix rows, Matrix r) {
        int order = r.rows();
        try (Scratch scratch = Scratch.open()) {
            Matrix stack = Dense.zeroPadded(r, order + rows.rows(), order, scratch);
            stack.rowBlock(order, rows.rows()).copyFrom(rows);
            Lapack.qrInPlace(stack, scratch);
            r.copyFrom(Dense.upperTriangle(stack, scratch));
        }
    }

    @Override
    public int width() {
        return inner.width();
    }

    @Override
    public long totalsSize(int columns) {
        return inner.totalsSize(columns) + (long) order * order;
    }
}
