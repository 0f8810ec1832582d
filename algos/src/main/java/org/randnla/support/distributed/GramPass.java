package org.randnla.support.distributed;

import static org.randnla.ElementType.FLOAT64;

import java.io.Serializable;
import java.lang.foreign.Arena;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.randnla.Blas;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.matrix.Columns;
import org.randnla.support.RunContext;

/**
 * Accumulates A*(AX) and the squared norms of the columns of AX, with both products while a block is in the cache. X is
 * the broadcast operand, or else {@code scale} times a Gaussian test matrix, which each worker draws from the seed.
 */
record GramPass(int width, long seed, double scale) implements Pass<GramPass.Totals> {
    static final class Totals implements Serializable {
        private static final long serialVersionUID = 1;

        /** A*(AX), by columns. */
        final double[] image;

        final double[] squaredNorms;

        Totals(double[] image, double[] squaredNorms) {
            this.image = image;
            this.squaredNorms = squaredNorms;
        }
    }

    @Override
    public Worker<Totals> start(BroadcastData.OffHeap broadcast, Arena arena) {
        Matrix operand = broadcast.operand();
        Matrix x = operand != null ? operand : draw(broadcast.columns(), arena);
        Matrix image = Matrix.zeros(FLOAT64, x.rows(), width, arena);
        double[] squaredNorms = new double[width];
        return new Worker<>() {
            @Override
            public @Nullable Matrix visit(RowBlock block, Arena scratch) {
                LinearOperator a = broadcast.operator(block, scratch);
                Matrix y = a.times(x, scratch);
                if (a instanceof Matrix dense) {
                    Blas.gemm(1, dense.adjoint(), y, 1, image);
                } else {
                    Blas.add(1, a.adjoint().times(y, scratch), 1, image);
                }
                double[] norms = Columns.norms(y);
                Arrays.setAll(squaredNorms, j -> squaredNorms[j] + norms[j] * norms[j]);
                return null;
            }

            @Override
            public Totals totals() {
                return new Totals(WireArrays.of(image), squaredNorms);
            }
        };
    }

    @Override
    public Totals merge(Totals totals, Totals other) {
        WireArrays.add(other.image, totals.image);
        WireArrays.add(other.squaredNorms, totals.squaredNorms);
        return totals;
    }

    private Matrix draw(int rows, Arena arena) {
        Matrix omega = RunContext.DEFAULT
                .withSeed(seed)
                .draw(FLOAT64, width, rows)
                .toDense(arena)
                .adjoint();
        Blas.scale(scale, omega);
        return omega;
    }

    @Override
    public long totalsSize(int columns) {
        return (columns + 1L) * width;
    }
}
