package org.randnla.support.distributed;

import static org.randnla.ElementType.FLOAT64;

import java.lang.foreign.Arena;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.randnla.Blas;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.matrix.Columns;
import org.randnla.support.RunContext;

/**
 * Gathers A*(AX) and the squared norms of the columns of AX, both products while a block is in the cache. X is shipped,
 * or else it is {@code scale} times a Gaussian test matrix, which each worker draws from the seed.
 */
record GramPass(int width, long seed, double scale) implements Pass {
    static final int IMAGE = 0;
    static final int SQUARES = 1;

    @Override
    public Worker start(BroadcastData.Opened shipment, Arena arena) {
        Matrix x = shipment.matrices().isEmpty()
                ? draw(shipment.columns(), arena)
                : shipment.matrices().getFirst();
        Matrix image = Matrix.zeros(FLOAT64, x.rows(), width, arena);
        double[] squares = new double[width];
        return new Worker() {
            @Override
            public @Nullable Matrix visit(RowBlock block, Arena scratch) {
                LinearOperator a = shipment.operator(block, scratch);
                Matrix y = a.times(x, scratch);
                if (a instanceof Matrix dense) {
                    Blas.gemm(1, dense.adjoint(), y, 1, image);
                } else {
                    Blas.add(1, a.adjoint().times(y, scratch), 1, image);
                }
                double[] more = Columns.norms(y);
                Arrays.setAll(squares, j -> squares[j] + more[j] * more[j]);
                return null;
            }

            @Override
            public double[][] totals() {
                return new double[][] {WireArrays.of(image), squares};
            }
        };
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
