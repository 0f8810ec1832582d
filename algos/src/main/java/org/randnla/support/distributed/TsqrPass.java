package org.randnla.support.distributed;

import static org.randnla.ElementType.FLOAT64;

import java.lang.foreign.Arena;
import java.util.Arrays;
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
record TsqrPass(Pass inner, int order) implements Pass {
    /** R, with no negative entry on its diagonal. */
    Matrix triangle(Partitions.Totals totals, Arena arena) {
        Matrix r = WireArrays.matrix(totals.arrays[totals.arrays.length - 1], order, arena);
        Dense.scaleRows(
                IntStream.range(0, order)
                        .mapToDouble(j -> r.get(j, j) < 0 ? -1 : 1)
                        .toArray(),
                r);
        return r;
    }

    @Override
    public Worker start(BroadcastData.Opened shipment, Arena arena) {
        Worker worker = inner.start(shipment, arena);
        Matrix r = Matrix.zeros(FLOAT64, order, order, arena);
        return new Worker() {
            @Override
            public Matrix visit(RowBlock block, Arena scratch) {
                Matrix y = Objects.requireNonNull(worker.visit(block, scratch));
                absorb(y, r);
                return y;
            }

            @Override
            public double[][] totals() {
                return WireArrays.join(worker.totals(), WireArrays.of(r));
            }
        };
    }

    @Override
    public double[][] merge(double[][] totals, double[][] more) {
        int last = totals.length - 1;
        try (Scratch scratch = Scratch.open()) {
            Matrix r = WireArrays.matrix(totals[last], order, scratch);
            absorb(WireArrays.matrix(more[last], order, scratch), r);
            return WireArrays.join(
                    inner.merge(Arrays.copyOf(totals, last), Arrays.copyOf(more, last)), WireArrays.of(r));
        }
    }

    private void absorb(Matrix rows, Matrix r) {
        try (Scratch scratch = Scratch.open()) {
            Matrix stack = Dense.enlarged(r, order + rows.rows(), order, scratch);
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
